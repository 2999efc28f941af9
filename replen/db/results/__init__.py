"""Queries on what replen works out: runs, recommendations, backtests and tunings."""
