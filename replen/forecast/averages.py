"""The forecasts of Lim and Wang's two case studies: the mean and σ of the latest periods."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Notes, add_note
from replen.compiled import kernel
from replen.forecast.interface import (
    LEVEL,
    NOISE,
    PERIODS,
    RATE,
    RECENT_NOISE,
    SALES,
    TRAITS,
    Estimate,
    Forecaster,
    Series,
    named,
)
from replen.messages import forecast_notes

_LEAST_FOR_NOISE = 12  # periods; the σ of a shorter window is too unsteady to build a spread on


@dataclass(frozen=True, slots=True)
class _Windows:
    """The latest known periods at each place in a cycle. Each array is (items, places)."""

    mean: Floats
    variance: Floats
    periods: Floats
    sales: Floats

    @classmethod
    def of(cls, series: Series, cycle: int, length: int) -> "_Windows":
        return cls(*_latest(series.demand, series.first_period, cycle, length))

    def traits(self, longer: "_Windows") -> Floats:
        traits = np.zeros((len(self.mean), len(TRAITS)))
        traits[:, RATE], traits[:, RECENT_NOISE] = self.mean.mean(axis=1), self.variance.mean(axis=1)
        traits[:, LEVEL], traits[:, NOISE] = longer.mean.mean(axis=1), longer.variance.mean(axis=1)
        traits[:, PERIODS], traits[:, SALES] = longer.periods.sum(axis=1), longer.sales.sum(axis=1)
        return traits


def _moving_average(series: Series, periods: Ints, learned: None) -> Estimate:
    length = getattr(series.settings, f"average_{series.calendar.period}s")
    latest = _Windows.of(series, 1, length)
    longer = latest if length >= _LEAST_FOR_NOISE else _Windows.of(series, 1, _LEAST_FOR_NOISE)
    mean, sigma = (column.repeat(len(periods), axis=1) for column in (latest.mean, np.sqrt(latest.variance)))
    notes: Notes = {}
    count = latest.periods[:, 0]
    add_note(notes, forecast_notes.SHORT_OF_WINDOW.of(periods=length), (count > 0) & (count < length))
    return Estimate(mean, latest.traits(longer), named("moving-average", len(mean)), sigma, notes)


def _weekday(series: Series, periods: Ints, learned: None) -> Estimate:
    if series.calendar.period != "day":
        everything = np.ones(len(series.demand), dtype=bool)
        return _instead(series, periods, {"The periods are not days, so a moving average was used.": everything})
    cycle, weeks = len(series.calendar.working_days), series.settings.weekday_weeks
    latest, places = _Windows.of(series, cycle, weeks), periods % cycle
    mean, sigma = (column.take(places, axis=1) for column in (latest.mean, np.sqrt(latest.variance)))
    whole = Estimate(mean, latest.traits(latest), named("weekday", len(mean)), sigma)
    short = np.flatnonzero(latest.periods.min(axis=1) < min(2, weeks))
    if short.size == 0:
        return whole
    notes = {
        "Too few weeks to tell weekdays apart, so a moving average was used.": latest.periods[short].sum(axis=1) > 0
    }
    return Estimate.gather([(slice(None), whole), (short, _instead(series.take(short), periods, notes))], len(mean))


def _instead(series: Series, periods: Ints, notes: Notes) -> Estimate:
    return _moving_average(series, periods, None).replace(notes=notes)


@kernel
def _latest(demand: Floats, first_period: int, cycle: int, length: int) -> tuple[Floats, Floats, Floats, Floats]:
    mean, variance, periods, sales = np.zeros((4, len(demand), cycle))
    for i in range(len(demand)):
        for last in range(max(demand.shape[1] - cycle, 0), demand.shape[1]):
            # Sums are taken around the newest value, which keeps the variance of steady demand at exactly 0.
            seen, sold, centre, total, squares, t = 0, 0, 0.0, 0.0, 0.0, last
            while t >= 0 and seen < length:
                if not np.isnan(demand[i, t]):
                    centre = centre if seen else demand[i, t]
                    seen, sold = seen + 1, sold + (demand[i, t] > 0)
                    total, squares = total + demand[i, t] - centre, squares + (demand[i, t] - centre) ** 2
                t -= cycle
            place = (first_period + last) % cycle
            mean[i, place] = max(centre + total / max(seen, 1), 0.0)
            # One period shows no variance, so it is taken to be that of a Poisson count.
            variance[i, place] = max(squares - total * total / seen, 0.0) / (seen - 1) if seen > 1 else centre
            periods[i, place], sales[i, place] = seen, sold
    return mean, variance, periods, sales


MOVING_AVERAGE = Forecaster(_moving_average)
WEEKDAY = Forecaster(_weekday)
