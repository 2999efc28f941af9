"""Speed, memory and the papers' experiments. Each module prints its own table."""
