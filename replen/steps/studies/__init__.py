"""What changes no plan: backtests and tuning."""
