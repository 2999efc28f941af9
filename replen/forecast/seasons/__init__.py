"""Weekdays, special days and the yearly season: first the whole catalogue's, then each item's own."""
