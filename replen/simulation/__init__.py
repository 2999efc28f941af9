"""The planning step run period by period against given demand, with its accounts."""
