"""What every forecaster takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from replen.arrays import Floats, Ints, Notes, PerItem, Texts
from replen.forecast.seasonality import SharedSeasonality
from replen.periods import Calendar
from replen.settings.forecasting import Forecasting

# The columns of `Estimate.traits`. All are per period and free of seasons.
TRAITS = (
    "rate",  # the forecast
    "level",  # the mean over the time in which `noise` was measured
    "noise",  # the variance of one period's demand
    "recent_noise",
    "drift",  # how much the level has wandered, as a variance
    "periods",  # with known demand
    "sales",  # periods with demand
    "silence",  # how unlikely the latest run of periods without demand is, as -log(chance)
)
RATE, LEVEL, NOISE, RECENT_NOISE, DRIFT, PERIODS, SALES, SILENCE = range(len(TRAITS))


@dataclass(frozen=True, slots=True)
class Series(PerItem):
    """Cleaned history."""

    demand: Floats  # (items, periods), never negative; NaN where it is not known
    first_period: int
    calendar: Calendar
    settings: Forecasting
    seasonality: SharedSeasonality

    @property
    def periods(self) -> Ints:
        return self.first_period + np.arange(self.demand.shape[1])


def named(method: str, size: int) -> Texts:
    return np.full(size, method, dtype=object)


@dataclass(frozen=True, slots=True)
class Estimate(PerItem):
    mean: Floats  # (items, periods asked for)
    traits: Floats  # (items, TRAITS): what the spread is calibrated on
    method: Texts
    sigma: Floats | None = None  # where the method has a σ of its own
    notes: Notes = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Trials:
    """Forecasts made at past origins, each summed over the spans of `origins.spans_for`."""

    mean: Floats  # (items, origins, spans)
    volume: Floats  # the same sum of mean ** 1.5, with which one period's variance grows
    traits: Floats  # (items, origins, TRAITS)


@dataclass(frozen=True, slots=True)
class Forecaster:
    # From history, the periods to forecast and what `learn` returned.
    estimate: Callable[[Series, Ints, Any], Estimate]
    # From the catalogue's sample and some origins: what all items share, and how it did. Left out, nothing is
    # shared, and the trials come from `estimate` on the history before each origin.
    learn: Callable[[Series, Ints], tuple[Any, Trials]] | None = None
