"""Queries on what users load: items, master data, demand and stock."""
