"""Prefect tasks: thin wrappers round the steps."""
