"""The blocks of the loop. `seahold.stack.table` lists them."""
