"""Chooses each segment's solver and parameters by simulating its history."""

from replen.simulation.tuning.search import TUNING_SIZE, TuningResult, tune

__all__ = ["TUNING_SIZE", "TuningResult", "tune"]
