"""The planning step, the supplier rules, statuses and reasons."""
