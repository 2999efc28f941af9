"""Prefect flows and their schedule."""
