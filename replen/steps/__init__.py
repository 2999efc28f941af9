"""Plain functions that join the database to planning."""
