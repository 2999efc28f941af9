"""What all items learn from a sample of the catalogue, and the cleaned series that it is learnt on and applied to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from replen.arrays import Floats, History, Notes
from replen.forecast.cleaning import cut_spikes, without_returns_and_stock_outs, without_season
from replen.forecast.interface import Forecaster, Series
from replen.forecast.lifts.baseline import Separated, separate
from replen.forecast.lifts.effects import Effects
from replen.forecast.lifts.spread import calibrate_lifts, quiet_share, uncalibrated
from replen.forecast.registry import forecaster_named
from replen.forecast.seasons.shared import SharedSeasonality, fit_seasonality
from replen.forecast.spread import calibrate, trial_variance
from replen.forecast.trials import origins_for, outcomes, rolling_trials, trial_weights
from replen.periods import Calendar
from replen.settings.forecasting import Forecasting

_WEEKS_BETWEEN_FITS = 2


@dataclass(frozen=True, slots=True)
class FittedMethod:
    """What one forecaster's trials on the sample gave."""

    parameters: Any  # as `Forecaster.fit` returned them
    spread_coefficients: Floats
    lift_coefficients: Floats


@dataclass(frozen=True, slots=True)
class Pool:
    """What all items learn from each other."""

    seasonality: SharedSeasonality
    methods: dict[str, FittedMethod]
    trained_until: int  # the methods were fitted on the history before this period
    effects: Effects  # and so were these

    @classmethod
    def fit(
        cls, sample: History, methods: Sequence[str], calendar: Calendar, settings: Forecasting, earlier: "Pool | None"
    ) -> "Pool":
        """`earlier` is a pool of the same sample and methods. It saves time, and never changes the result."""
        training = _training_history(sample, calendar)
        if earlier is not None and earlier.trained_until == training.end_period:
            return replace(earlier, seasonality=_fitted_series(sample, earlier.effects)[0].seasonality)
        effects, unseen = Effects.fit(_with_sales(training), calendar, settings)
        series, separated = _fitted_series(sample, effects)
        seasonality = series.seasonality
        if training.demand.shape != sample.demand.shape:
            series, separated = _fitted_series(training, effects)
        if separated:  # A lift that had seen the demand under it would make its errors look too small.
            separated = replace(separated, past=separated.past.replace(factor=separated.past.factor * unseen))
        fitted = {method: _fit_method(forecaster_named(method), series, separated) for method in methods}
        return cls(seasonality, fitted, training.end_period, effects)

    def series(self, history: History, season: Floats | None = None) -> tuple[Series, Notes]:
        """The history as forecasters get it, with notes on what was taken out.

        A `season` for each item and period is divided out, in place of the catalogue's.
        """
        seasonality = self.seasonality
        demand, notes = without_returns_and_stock_outs(history, seasonality.calendar)
        if season is not None:
            demand, seasonality = without_season(demand, season), replace(seasonality, by_phase=np.ones(1))
        series, spikes = _open_and_without_spikes(demand, history.first_period, seasonality)
        return series, notes | spikes

    def fitted_method(self, method: str) -> FittedMethod:
        """A method that was not tried borrows the spread of the first that was."""
        return self.methods.get(method) or replace(next(iter(self.methods.values())), parameters=None)


def since(history: History, column: int) -> History:
    """The history from that column on."""
    return history.replace(
        first_period=history.first_period + column,
        demand=history.demand[:, column:],
        in_stock=history.in_stock[:, column:],
    )


def history_periods(calendar: Calendar) -> int:
    """The most periods of history that any forecast reads."""
    return round((4 if calendar.period == "day" else 10) * calendar.periods_per_year)


def _training_history(sample: History, calendar: Calendar) -> History:
    """A day adds little to months of trials, so daily data is fitted on fixed dates, which a simulation can share."""
    stride = _WEEKS_BETWEEN_FITS * len(calendar.working_days)
    until = sample.end_period - sample.end_period % stride
    if calendar.period != "day" or np.count_nonzero(~np.isnan(sample.before(until).demand).all(axis=0)) < 4 * stride:
        return sample
    # The window starts where the last plan that shares this fit can still see it.
    return since(sample.before(until), max(until + stride - history_periods(calendar) - sample.first_period, 0))


def _with_sales(sample: History) -> History:
    """Without the items, and the first periods, that have no rows yet."""
    known = ~np.isnan(sample.demand)
    start = int(np.count_nonzero(np.cumsum(known.any(axis=0)) == 0))
    return since(sample, start).take(np.flatnonzero(known.any(axis=1)))


def _fitted_series(sample: History, effects: Effects) -> tuple[Series, Separated | None]:
    sample, calendar, settings = _with_sales(sample), effects.seasonality.calendar, effects.seasonality.settings
    separated = separate(sample, np.arange(0), effects)
    demand, _ = without_returns_and_stock_outs(separated.baseline if separated else sample, calendar)
    seasonality = fit_seasonality(demand, sample.first_period, calendar, settings)
    return _open_and_without_spikes(demand, sample.first_period, seasonality)[0], separated


def _open_and_without_spikes(demand: Floats, first_period: int, seasonality: SharedSeasonality) -> tuple[Series, Notes]:
    series = Series(demand, first_period, seasonality.calendar, seasonality.settings, seasonality)
    opened = seasonality.open_share(series.periods)
    demand[:, opened < 1] /= np.where(opened > 0, opened, np.nan)[opened < 1]
    return series, cut_spikes(
        demand, seasonality.yearly(series.periods), seasonality.settings.spike_ratio, seasonality.calendar
    )


def _fit_method(forecaster: Forecaster, series: Series, separated: Separated | None) -> FittedMethod:
    origins = origins_for(series, forecaster)
    parameters, trials = (
        forecaster.fit(series, origins) if forecaster.fit else (None, rolling_trials(forecaster, series, origins))
    )
    actual, counts = outcomes(series, origins), trial_weights(series, origins)
    if separated is None:
        return FittedMethod(
            parameters, calibrate(trials, actual, counts, series.calendar), uncalibrated(series.calendar)
        )
    coefficients = calibrate(
        trials, actual, counts * quiet_share(separated.past, origins, series.calendar), series.calendar
    )
    variance = trial_variance(trials, coefficients, series.calendar)
    lifted = outcomes(series.replace(demand=np.where(np.isnan(series.demand), np.nan, separated.demand)), origins)
    of_lifts = calibrate_lifts(trials.mean, variance, lifted, counts, separated.past, origins, series.calendar)
    return FittedMethod(parameters, coefficients, of_lifts)
