"""The forecasting half of the planning step."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Forecast, History
from replen.periods import Calendar
from replen.planning.context import Chunk, Context, Policy

POOL_SIZE = 2000


@dataclass(frozen=True, slots=True)
class Pool:
    """What all items learn from each other."""


def history_periods(calendar: Calendar) -> int:
    """The most periods of history that any forecast reads."""
    return round((4 if calendar.period == "day" else 10) * calendar.periods_per_year)


def fit_pool(sample: Chunk, context: Context) -> Pool:
    """`sample` is a seeded sample of the whole catalogue, with no history from `context.period` on."""
    return Pool()


def forecast_chunk(chunk: Chunk, policies: list[Policy], horizon: int, pool: Pool, context: Context) -> Forecast:
    """Forecasts `horizon` periods from `context.period`, which may lie well after the end of the history."""
    history: History = chunk.history
    recent = np.ma.masked_invalid(history.demand[:, -13:])
    mean = np.maximum(recent.mean(axis=1).filled(0), 0)[:, None].repeat(horizon, axis=1)
    return Forecast.of(mean, recent.std(axis=1).filled(0)[:, None])
