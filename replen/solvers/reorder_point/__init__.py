"""What the reorder-point models share: demand over a window, lots, service targets and the order itself."""
