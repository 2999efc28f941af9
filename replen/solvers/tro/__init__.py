"""Lim and Wang (2017): target-oriented robust optimisation."""
