"""Makes a whole forecaster of a function that gives only means."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.errors import ReplenError
from replen.forecast.interface import Estimate, Forecaster, MeanFunction, Series, named
from replen.forecast.methods.averages import moving_average_instead
from replen.forecast.methods.levels import track_levels
from replen.kinds import MAX_AMOUNT
from replen.messages import Message, forecast_notes

_FAILED = Message("forecast-failed", "The forecast {name!r} failed: {cause}. Mend it, or choose another forecast.")
_WRONG_SHAPE = Message(
    "forecast-shape",
    "The forecast {name!r} gave the shape {given}. It must give {wanted}: a row per item and a column per period.",
)


def from_means(name: str, function: MeanFunction) -> Forecaster:
    """The traits come from the history alone. An item with no usable means gets a moving average, and a note."""

    def estimate(series: Series, periods: Ints, parameters: None) -> Estimate:
        mean = np.zeros((len(series.demand), len(periods)))
        rows = np.flatnonzero(~np.isnan(series.demand).all(axis=1))
        if rows.size:
            # Copies, so that a function which fills gaps in place changes nothing of ours.
            mean[rows] = _checked_call(name, function, series.take(rows), periods.copy())
        unusable = np.flatnonzero(~((mean >= 0) & (mean <= MAX_AMOUNT)).all(axis=1))
        mean[unusable] = 0
        whole = _with_traits(name, mean, series)
        if unusable.size == 0:
            return whole
        notes = {forecast_notes.UNUSABLE_MEAN.of(name=name): np.ones(len(unusable), dtype=bool)}
        return whole.with_rows(unusable, moving_average_instead(series.take(unusable), periods, notes))

    return Forecaster(estimate)


def _checked_call(name: str, function: MeanFunction, series: Series, periods: Ints) -> Floats:
    wanted = (len(series.demand), len(periods))
    try:
        mean = np.asarray(function(series, periods), dtype=np.float64)
    except (ReplenError, MemoryError):
        raise
    except Exception as error:
        raise ReplenError(_FAILED.of(name=name, cause=f"{type(error).__name__}: {error}".rstrip(". "))) from error
    if mean.shape != wanted:
        raise ReplenError(_WRONG_SHAPE.of(name=name, given=mean.shape, wanted=wanted))
    return mean


def _with_traits(name: str, mean: Floats, series: Series) -> Estimate:
    demand, calendar = series.demand, series.calendar
    traits = track_levels(demand, np.ones_like(demand), np.array([demand.shape[1]]), calendar).traits.flattened()
    # The first period alone, so that the spread does not depend on how many were asked for. It may well be 0.
    rate = mean[:, :1].max(axis=1, initial=1.0)
    traits = traits.with_unproven_rate(rate, where=traits.level == 0)
    return Estimate(mean, traits, named(name, len(mean)))
