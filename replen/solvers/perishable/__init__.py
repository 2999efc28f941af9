"""The solver for stock with a short shelf life."""
