"""Prefect tasks: each step of a job becomes one, and its result an artifact."""
