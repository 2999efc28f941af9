"""Supplier rules: when an item can be ordered, and what its order must look like."""
