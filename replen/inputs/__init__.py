"""From the tables to the arrays of one chunk."""
