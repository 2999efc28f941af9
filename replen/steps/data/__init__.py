"""Data in and out: import, ingest, export and check."""
