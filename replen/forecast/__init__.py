"""From demand history to mean, spread and bounds."""
