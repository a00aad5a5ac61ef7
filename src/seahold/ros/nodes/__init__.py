"""A node for each part of the loop. Each converts messages and calls one plain class."""
