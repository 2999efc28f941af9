"""What SQLite, PostgreSQL and their drivers each need."""
