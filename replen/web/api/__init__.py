"""The routes under /api/v1. Each parses, calls a step, and returns its records."""
