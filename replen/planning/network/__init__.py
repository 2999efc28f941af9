"""Locations that supply each other."""
