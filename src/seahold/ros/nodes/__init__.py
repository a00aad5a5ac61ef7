"""The nodes that are more than a block in a `BlockNode`."""
