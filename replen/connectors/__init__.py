"""The user's own systems: SQL sources and the write-back table."""
