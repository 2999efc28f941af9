"""`smoothing`: a level, a damped trend and seasons. `auto` is built the same way, with weights that it learns."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import RATE, Estimate, Forecaster, Series, Trials, named
from replen.forecast.levels import BEST, CANDIDATES, MIDDLE, TREND, Levels, gains_for, track_levels
from replen.forecast.origins import span_sums, spans_for
from replen.forecast.seasons import seasons_of
from replen.periods import Calendar


@dataclass(frozen=True, slots=True)
class Present:
    """An item's candidate rates now, and its coming seasons. A *stretch* lies between one span and the next."""

    rates: Floats  # (items, CANDIDATES)
    traits: Floats
    season: Floats
    calendar: Calendar

    @classmethod
    def of(cls, series: Series, periods: Ints) -> "Present":
        seasons = seasons_of(series, periods)
        levels = track_levels(series.demand, seasons.past, np.array([series.demand.shape[1]]), series.calendar)
        return cls(levels.rates[:, 0], levels.traits[:, 0], seasons.coming, series.calendar)

    def estimate(self, weights: Floats) -> Estimate:
        """`weights` is (items or 1, stretches, CANDIDATES)."""
        rates, traits = np.sum(self.rates[:, None, :] * weights, axis=2), self.traits.copy()
        traits[:, RATE] = rates[:, 1]
        places = np.interp(np.arange(self.season.shape[1]), _centres(self.calendar), np.arange(rates.shape[1]))
        return Estimate(_along(rates, places, self.season), traits, named("smoothing", len(rates)))


@dataclass(frozen=True, slots=True)
class Past:
    """The same at past origins, with the seasons summed over each stretch."""

    levels: Levels
    exposure: Floats  # (items, origins, stretches)
    volume: Floats

    @classmethod
    def of(cls, series: Series, origins: Ints) -> "Past":
        season = seasons_of(series, origins[:0]).past
        levels = track_levels(series.demand, season, origins, series.calendar)
        # A season that had seen the year being foretold would make the errors look too small.
        season *= series.seasonality.hindsight
        season[np.isnan(series.demand)] = 0
        sums = (span_sums(values, origins, spans_for(series.calendar)) for values in (season, season * np.sqrt(season)))
        return cls(levels, *(np.diff(totals, axis=2, prepend=0) for totals in sums))

    def trials(self, rates: Floats) -> Trials:
        """`rates` is (items, origins, stretches)."""
        traits = self.levels.traits.copy()
        traits[:, :, RATE] = rates[:, :, 1]
        volume = rates * np.sqrt(rates) * self.volume
        return Trials(np.cumsum(rates * self.exposure, axis=2), np.cumsum(volume, axis=2), traits)


def _centres(calendar: Calendar) -> Floats:
    spans = spans_for(calendar)
    return np.asarray((spans + np.append(0, spans[:-1]) - 1) / 2)


def _damped_trend(calendar: Calendar) -> Floats:
    weights = np.zeros((len(spans_for(calendar)), CANDIDATES))
    weights[:, BEST] = (1 - gains_for(calendar)[MIDDLE]) ** (_centres(calendar) + 1)
    weights[:, TREND] = 1 - weights[:, BEST]
    return weights


def _estimate(series: Series, periods: Ints, learned: None) -> Estimate:
    return Present.of(series, periods).estimate(_damped_trend(series.calendar)[None])


def _learn(series: Series, origins: Ints) -> tuple[None, Trials]:
    past = Past.of(series, origins)
    return None, past.trials(past.levels.rates @ _damped_trend(series.calendar).T)


@kernel
def _along(rates: Floats, places: Floats, season: Floats) -> Floats:
    mean = np.empty_like(season)
    for i in range(len(mean)):
        for t, place in enumerate(places):
            before = min(int(place), rates.shape[1] - 2)
            share = place - before
            mean[i, t] = season[i, t] * (rates[i, before] * (1 - share) + rates[i, before + 1] * share)
    return mean


SMOOTHING = Forecaster(_estimate, _learn)
