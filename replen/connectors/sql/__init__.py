"""The user's own databases."""
