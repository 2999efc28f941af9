"""Items with several suppliers."""
