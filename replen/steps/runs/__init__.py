"""A run: plan, stage, publish and deliver."""
