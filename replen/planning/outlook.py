"""The forecasting half of the planning step."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Forecast
from replen.forecast.interface import Question
from replen.forecast.registry import FORECASTERS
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
    history, calendar = chunk.history, context.calendar
    skipped = max(history.demand.shape[1] - history_periods(calendar), 0)
    parts = []
    for policy in policies:
        rows = policy.selection(len(chunk.items))
        demand = np.maximum(history.demand[rows, skipped:], 0)
        question = Question(
            demand, history.first_period + skipped, context.period, horizon, calendar, policy.settings.forecast
        )
        parts.append((rows, FORECASTERS[policy.forecast](question)))
    return parts[0][1] if len(parts) == 1 else Forecast.gather(parts, len(chunk.items))
