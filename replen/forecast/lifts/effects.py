"""What a sample of the catalogue shows of how promotions and prices work."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from replen.arrays import Floats, History, Ints
from replen.forecast.cleaning import without_returns_and_stock_outs
from replen.forecast.known_demand import overridden
from replen.forecast.lifts import features as names
from replen.forecast.lifts.features import feature_count, features_of
from replen.forecast.lifts.pooling import PooledWeights
from replen.forecast.lifts.regression import Evidence, Stretches, evidence_of
from replen.forecast.seasons.shared import SharedSeasonality, fit_seasonality
from replen.known import Drivers
from replen.periods import Calendar
from replen.settings.forecasting import Forecasting

_MOST_TYPES = 12  # rarer ones share what all promotions have in common
_STRETCH = {"day": 84, "week": 13, "month": 12}  # periods
_HALF_LIFE_YEARS = 1.5
_PASSES, _OWN_PASSES = 4, 2
_BLOCK = 100  # items at a time, which bounds the memory of their features
_SMALL_DISCOUNT = 0.1
_FOLDS, _LARGEST_SHIFT = 3, 0.7


@dataclass(frozen=True, slots=True)
class Effects:
    types: Ints  # rising
    seasonality: SharedSeasonality  # of the periods without a promotion
    seen: Floats  # (2, features): the range of each, beyond which nothing is known
    weights: PooledWeights

    @classmethod
    def fit(cls, sample: History, calendar: Calendar, settings: Forecasting) -> tuple["Effects", Floats | float]:
        """Also returns the factor by which each past lift would have differed, had its own stretch not been seen."""
        if sample.drivers is None or not sample.drivers.has_any.any():
            no_types, seasonality = np.zeros(0, dtype=np.int64), SharedSeasonality(calendar, settings)
            return cls(no_types, seasonality, np.zeros((2, names.TYPES)), PooledWeights.none(names.TYPES)), 1.0
        periods, now = np.arange(sample.first_period, sample.end_period), sample.end_period
        driven = sample.drivers.has_any
        demand, drivers = without_returns_and_stock_outs(sample, calendar)[0][driven], sample.drivers.take(driven)
        demand[declared_lifts(drivers, periods, calendar) != 1] = np.nan
        types = _commonest_types(drivers, now, calendar)
        quiet, seen = demand.copy(), np.zeros((2, feature_count(types)))
        for rows, x in blocks_of_features(drivers, types, periods, now, calendar):
            quiet[rows][(x[:, :, names.PROMOTED] > 0) | (x[:, :, names.DISCOUNT] > _SMALL_DISCOUNT)] = np.nan
            seen = np.array([np.minimum(seen[0], x.min(axis=(0, 1))), np.maximum(seen[1], x.max(axis=(0, 1)))])
        seasonality = fit_seasonality(quiet, sample.first_period, calendar, settings)
        stretches, weights = stretches_of(periods, seasonality), np.zeros((len(demand), seen.shape[1]))
        blocks = partial(blocks_of_features, drivers, types, periods, now, calendar)

        def evidence_in(parts: list[Stretches], first_pass: bool) -> list[Evidence]:
            found = [
                [evidence_of(demand[rows], x, weights[rows], one, first_pass) for one in parts] for rows, x in blocks()
            ]
            return [Evidence(*map(np.concatenate, zip(*part, strict=True))) for part in zip(*found, strict=True)]

        for done in range(_PASSES - 1):
            (evidence,) = evidence_in([stretches], done == 0)
            weights = PooledWeights.of(evidence, drivers).given(evidence, drivers)
        fold = np.arange(len(stretches.weight)) % _FOLDS
        folds = evidence_in([stretches._replace(weight=stretches.weight * (fold == k)) for k in range(_FOLDS)], False)
        pooled = PooledWeights.of(evidence := _total(folds), drivers)
        others = (_total(folds[:k] + folds[k + 1 :]) for k in range(_FOLDS))
        changes = np.array([PooledWeights.of(one, drivers).given(one, drivers) for one in others]) - pooled.given(
            evidence, drivers
        )
        unseen, columns = np.ones(sample.demand.shape), np.repeat(fold, np.diff(stretches.edges))
        for rows, x in blocks():
            shift = np.einsum("itf,tif->it", x, changes[:, rows][columns])
            unseen[np.flatnonzero(driven)[rows]] = np.exp(np.clip(shift, -_LARGEST_SHIFT, _LARGEST_SHIFT))
        return cls(types, seasonality, seen, pooled), unseen

    def own_weights(
        self, demand: Floats, features: Floats, drivers: Drivers, stretches: Stretches
    ) -> tuple[Floats, Floats]:
        """Also returns each item's `Evidence.noise`."""
        weights, unseen = self.weights.expected(drivers), np.asarray(~self.seen.any(axis=0))
        starts_far = bool(unseen[names.PROMOTED] and unseen[names.PRICE])
        for done in range(_PASSES if starts_far else _OWN_PASSES):
            evidence = evidence_of(demand, features, weights, stretches, starts_far and done == 0)
            weights = self.weights.given(evidence, drivers, unseen)
        return weights, evidence.noise


def declared_lifts(drivers: Drivers, periods: Ints, calendar: Calendar) -> Floats:
    """The buyer's uplifts as factors, for each item and period."""
    factors, rows = np.ones((len(drivers.product), len(periods))), np.flatnonzero(drivers.uplifts.counts)
    if rows.size and len(periods):
        factors[rows] = overridden(factors[rows], drivers.uplifts.take(rows), periods, calendar)
    return factors


def blocks_of_features(
    drivers: Drivers, types: Ints, periods: Ints, now: int, calendar: Calendar
) -> Iterator[tuple[slice, Floats]]:
    for first in range(0, len(drivers.product), _BLOCK):
        rows = slice(first, first + _BLOCK)
        yield rows, features_of(drivers.take(rows), types, periods, now, calendar)


def stretches_of(periods: Ints, seasonality: SharedSeasonality) -> Stretches:
    """They keep their dates from one plan to the next."""
    calendar = seasonality.calendar
    edges = np.union1d([0, len(periods)], np.flatnonzero(periods % _STRETCH[calendar.period] == 0))
    age = (len(periods) - edges[1:]) / calendar.periods_per_year
    season = (
        seasonality.yearly(periods) * seasonality.by_kind[seasonality.kinds(periods)] * seasonality.open_share(periods)
    )
    return Stretches(edges, 0.5 ** (age / _HALF_LIFE_YEARS), season)


def _total(parts: list[Evidence]) -> Evidence:
    return parts[0]._replace(
        gram=np.sum([one.gram for one in parts], axis=0), moment=np.sum([one.moment for one in parts], axis=0)
    )


def _commonest_types(drivers: Drivers, now: int, calendar: Calendar) -> Ints:
    promotions = drivers.promotions
    past = (promotions.first_day < calendar.opening_day(now)) & (promotions.known_from <= now)
    types, counts = np.unique(promotions.type[past], return_counts=True)
    return np.sort(types[np.argsort(-counts, kind="stable")[:_MOST_TYPES]])
