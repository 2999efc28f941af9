"""The solver for an item with a cheap supplier and a fast one."""
