"""What every step may need: a runner, retries, progress, alerts, the schedule and retention."""
