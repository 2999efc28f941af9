"""The forecasts of Lim and Wang's two case studies: the mean and σ of the latest periods."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints, Notes, add_note
from replen.compiled import kernel
from replen.forecast.interface import Estimate, Forecaster, Series, Traits, named
from replen.messages import forecast_notes

_LEAST_FOR_VARIANCE = 12  # periods; the σ of a shorter window is too unsteady to build a spread on


class _Windows(NamedTuple):
    """The latest known periods at each place in a cycle. Each array is (items, places)."""

    mean: Floats
    variance: Floats
    periods: Floats
    sales: Floats

    @classmethod
    def of(cls, series: Series, cycle: int, length: int) -> "_Windows":
        return _latest(series.demand, series.first_period, cycle, length)

    def traits(self, longer: "_Windows") -> Traits:
        return Traits.zeros(len(self.mean))._replace(
            rate=self.mean.mean(axis=1),
            level=longer.mean.mean(axis=1),
            variance=longer.variance.mean(axis=1),
            recent_variance=self.variance.mean(axis=1),
            periods=longer.periods.sum(axis=1),
            sales=longer.sales.sum(axis=1),
        )


def _moving_average(series: Series, periods: Ints, parameters: None) -> Estimate:
    length = getattr(series.settings, f"average_{series.calendar.period}s")
    latest = _Windows.of(series, 1, length)
    longer = latest if length >= _LEAST_FOR_VARIANCE else _Windows.of(series, 1, _LEAST_FOR_VARIANCE)
    mean, sigma = (column.repeat(len(periods), axis=1) for column in (latest.mean, np.sqrt(latest.variance)))
    notes: Notes = {}
    count = latest.periods[:, 0]
    add_note(notes, forecast_notes.SHORT_OF_WINDOW.of(periods=length), (count > 0) & (count < length))
    return Estimate(mean, latest.traits(longer), named("moving-average", len(mean)), sigma, notes)


def _weekday(series: Series, periods: Ints, parameters: None) -> Estimate:
    if series.calendar.period != "day":
        everything = np.ones(len(series.demand), dtype=bool)
        return moving_average_instead(series, periods, {forecast_notes.NOT_DAILY: everything})
    cycle, weeks = len(series.calendar.working_days), series.settings.weekday_weeks
    latest, places = _Windows.of(series, cycle, weeks), periods % cycle
    mean, sigma = (column.take(places, axis=1) for column in (latest.mean, np.sqrt(latest.variance)))
    whole = Estimate(mean, latest.traits(latest), named("weekday", len(mean)), sigma)
    short = np.flatnonzero(latest.periods.min(axis=1) < min(2, weeks))
    if short.size == 0:
        return whole
    notes = {forecast_notes.TOO_FEW_WEEKS: latest.periods[short].sum(axis=1) > 0}
    return whole.with_rows(short, moving_average_instead(series.take(short), periods, notes))


def moving_average_instead(series: Series, periods: Ints, notes: Notes) -> Estimate:
    """The fallback of every method, with the notes that say why."""
    return replace(_moving_average(series, periods, None), notes=notes)


@kernel
def _latest(demand: Floats, first_period: int, cycle: int, length: int) -> _Windows:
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
    return _Windows(mean, variance, periods, sales)


MOVING_AVERAGE = Forecaster(_moving_average)
WEEKDAY = Forecaster(_weekday)
