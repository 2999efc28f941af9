"""`smoothing`: a level, a damped trend and seasons. `auto` is built the same way, with weights that it learns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import Estimate, Forecaster, Series, Traits, Trials, named
from replen.forecast.methods.levels import BEST_FIT, CANDIDATES, MIDDLE, TREND, gains_for, track_levels
from replen.forecast.seasons.item_factors import seasonal_factors
from replen.forecast.trials import span_sums, spans_for
from replen.periods import Calendar

# A *bucket* is the periods from the end of one span to the end of the next. Each has weights of its own.
TYPICAL_BUCKET = 1  # the one whose rate stands for the whole forecast


@dataclass(frozen=True, slots=True)
class LatestRates:
    """Each item's candidate rates at the end of its history, and its coming seasonal factors."""

    rates: Floats  # (items, CANDIDATES)
    traits: Traits
    season: Floats  # (items, periods to forecast)
    calendar: Calendar

    @classmethod
    def of(cls, series: Series, periods: Ints) -> "LatestRates":
        seasons = seasonal_factors(series, periods)
        levels = track_levels(series.demand, seasons.past, np.array([series.demand.shape[1]]), series.calendar)
        return cls(levels.rates[:, 0], levels.traits.flattened(), seasons.coming, series.calendar)

    def estimate(self, weights: Floats) -> Estimate:
        """`weights` is (items or 1, buckets, CANDIDATES)."""
        rates = np.sum(self.rates[:, None, :] * weights, axis=2)
        traits = self.traits._replace(rate=rates[:, TYPICAL_BUCKET])
        places = np.interp(np.arange(self.season.shape[1]), _centres(self.calendar), np.arange(rates.shape[1]))
        return Estimate(_interpolated(rates, places, self.season), traits, named("smoothing", len(rates)))


class RatesAtOrigins(NamedTuple):
    """Each item's candidate rates at past origins, and its seasonal factors summed over the buckets after each."""

    rates: Floats  # (items, origins, CANDIDATES)
    traits: Traits
    season_sum: Floats  # (items, origins, buckets)
    variance_scale: Floats  # the same sum of factor ** 1.5

    @classmethod
    def of(cls, series: Series, origins: Ints) -> "RatesAtOrigins":
        season = seasonal_factors(series, origins[:0]).past
        levels = track_levels(series.demand, season, origins, series.calendar)
        # A season that had seen the year being forecast would make the errors look too small.
        season *= series.seasonality.out_of_sample
        season[np.isnan(series.demand)] = 0
        sums = (span_sums(values, origins, spans_for(series.calendar)) for values in (season, season * np.sqrt(season)))
        return cls(levels.rates, levels.traits, *(np.diff(totals, axis=2, prepend=0) for totals in sums))

    def trials(self, rates: Floats) -> Trials:
        """`rates` is (items, origins, buckets)."""
        traits = self.traits._replace(rate=rates[:, :, TYPICAL_BUCKET])
        variance_scale = rates * np.sqrt(rates) * self.variance_scale
        return Trials(np.cumsum(rates * self.season_sum, axis=2), np.cumsum(variance_scale, axis=2), traits)


def _centres(calendar: Calendar) -> Floats:
    spans = spans_for(calendar)
    return np.asarray((spans + np.append(0, spans[:-1]) - 1) / 2)


def _damped_trend(calendar: Calendar) -> Floats:
    weights = np.zeros((len(spans_for(calendar)), CANDIDATES))
    weights[:, BEST_FIT] = (1 - gains_for(calendar)[MIDDLE]) ** (_centres(calendar) + 1)
    weights[:, TREND] = 1 - weights[:, BEST_FIT]
    return weights


def _estimate(series: Series, periods: Ints, parameters: None) -> Estimate:
    return LatestRates.of(series, periods).estimate(_damped_trend(series.calendar)[None])


def _fit(series: Series, origins: Ints) -> tuple[None, Trials]:
    past = RatesAtOrigins.of(series, origins)
    return None, past.trials(past.rates @ _damped_trend(series.calendar).T)


@kernel
def _interpolated(rates: Floats, places: Floats, season: Floats) -> Floats:
    mean = np.empty_like(season)
    for i in range(len(mean)):
        for t, place in enumerate(places):
            before = min(int(place), rates.shape[1] - 2)
            share = place - before
            mean[i, t] = season[i, t] * (rates[i, before] * (1 - share) + rates[i, before + 1] * share)
    return mean


SMOOTHING = Forecaster(_estimate, _fit, counts_first_wait=True)
