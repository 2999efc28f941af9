"""What all items learn from a sample of the catalogue, and the cleaned series that it is learnt on and applied to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from replen.arrays import Floats, History, Notes
from replen.forecast.cleaning import cut_spikes, without_returns_and_stock_outs
from replen.forecast.interface import Forecaster, Series
from replen.forecast.origins import origins_for, outcomes, replayed, trial_weights
from replen.forecast.registry import forecaster_named
from replen.forecast.seasonality import SharedSeasonality, fit_seasonality
from replen.forecast.spread import calibrate
from replen.periods import Calendar
from replen.settings.forecasting import Forecasting

_WEEKS_BETWEEN_LESSONS = 2


@dataclass(frozen=True, slots=True)
class FittedMethod:
    """What one forecaster's trials taught."""

    learned: Any
    spread: Floats


@dataclass(frozen=True, slots=True)
class Pool:
    """What all items learn from each other."""

    seasonality: SharedSeasonality
    lessons: dict[str, FittedMethod]
    taught_until: int  # the lessons come from the history before this period

    @classmethod
    def fit(
        cls, sample: History, methods: Sequence[str], calendar: Calendar, settings: Forecasting, earlier: "Pool | None"
    ) -> "Pool":
        """`earlier` is a pool of the same sample and methods. It saves time, and never changes the result."""
        series, taught = _fitted_series(sample, calendar, settings), _teaching_history(sample, calendar)
        if earlier is not None and earlier.taught_until == taught.end_period:
            return cls(series.seasonality, earlier.lessons, earlier.taught_until)
        tried = series if taught.demand.shape == sample.demand.shape else _fitted_series(taught, calendar, settings)
        lessons = {method: _lessons(forecaster_named(method), tried) for method in methods}
        return cls(series.seasonality, lessons, taught.end_period)

    def series(self, history: History) -> tuple[Series, Notes]:
        demand, notes = without_returns_and_stock_outs(history, self.seasonality.calendar)
        series, spikes = _finished(demand, history.first_period, self.seasonality)
        return series, notes | spikes

    def lessons_for(self, method: str) -> FittedMethod:
        """A method that was not tried borrows the spread of the first that was."""
        return self.lessons.get(method) or FittedMethod(None, next(iter(self.lessons.values())).spread)


def since(history: History, column: int) -> History:
    return History(history.first_period + column, history.demand[:, column:], history.in_stock[:, column:])


def history_periods(calendar: Calendar) -> int:
    """The most periods of history that any forecast reads."""
    return round((4 if calendar.period == "day" else 10) * calendar.periods_per_year)


def _teaching_history(sample: History, calendar: Calendar) -> History:
    """A day adds little to months of trials, so daily lessons are drawn on fixed dates, which a replay can share."""
    stride = _WEEKS_BETWEEN_LESSONS * len(calendar.working_days)
    until = sample.end_period - sample.end_period % stride
    if calendar.period != "day" or np.count_nonzero(~np.isnan(sample.before(until).demand).all(axis=0)) < 4 * stride:
        return sample
    # The window starts where the last plan that shares these lessons can still see it.
    return since(sample.before(until), max(until + stride - history_periods(calendar) - sample.first_period, 0))


def _fitted_series(sample: History, calendar: Calendar, settings: Forecasting) -> Series:
    known = ~np.isnan(sample.demand)
    start = int(np.count_nonzero(np.cumsum(known.any(axis=0)) == 0))
    sample = since(sample, start).take(np.flatnonzero(known.any(axis=1)))
    demand, _ = without_returns_and_stock_outs(sample, calendar)
    return _finished(demand, sample.first_period, fit_seasonality(demand, sample.first_period, calendar, settings))[0]


def _finished(demand: Floats, first_period: int, seasonality: SharedSeasonality) -> tuple[Series, Notes]:
    series = Series(demand, first_period, seasonality.calendar, seasonality.settings, seasonality)
    opened = seasonality.open_share(series.periods)
    demand[:, opened < 1] /= np.where(opened > 0, opened, np.nan)[opened < 1]
    return series, cut_spikes(
        demand, seasonality.yearly(series.periods), seasonality.settings.spike_ratio, seasonality.calendar
    )


def _lessons(forecaster: Forecaster, series: Series) -> FittedMethod:
    origins = origins_for(series, forecaster)
    learned, trials = (
        forecaster.learn(series, origins) if forecaster.learn else (None, replayed(forecaster, series, origins))
    )
    actual, counts = outcomes(series, origins), trial_weights(series, origins)
    return FittedMethod(learned, calibrate(trials, actual, counts, series.calendar))
