"""Each item's past and coming lifts, and its history with the past ones taken out."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, History, Ints, Notes, PerItem, add_note
from replen.compiled import kernel
from replen.forecast.cleaning import without_returns_and_stock_outs
from replen.forecast.lifts import features as names
from replen.forecast.lifts.effects import Effects, blocks_of_features, declared_lifts, stretches_of
from replen.forecast.lifts.regression import LARGEST_LOG_LIFT, doubt_about
from replen.messages import forecast_notes

_BEYOND_SEEN = 1.25  # how far past the sample's range a feature still counts
_GAIN = 0.25  # of the running level that a lifted period is held against
_PRIOR_MISSES, _MISS_MEMORY = 4.0, 0.97


@dataclass(frozen=True, slots=True)
class Lifts(PerItem):
    """Each is (items, periods)."""

    factor: Floats
    doubt: Floats  # how far it may stray, as a variance over its square
    misses: Floats  # how far the item's earlier lifts strayed, over their `doubt`

    @classmethod
    def none(cls, size: int, width: int) -> "Lifts":
        return cls(np.ones((size, width)), np.zeros((size, width)), np.ones((size, width)))

    def during(self, columns: slice) -> "Lifts":
        return Lifts(self.factor[:, columns], self.doubt[:, columns], self.misses[:, columns])


@dataclass(frozen=True, slots=True)
class Separated:
    baseline: History  # cleaned
    demand: Floats  # cleaned, and with its lifts
    past: Lifts
    coming: Lifts  # of promotions and prices alone
    notes: Notes


def separate(history: History, coming: Ints, effects: Effects) -> Separated | None:
    """As a plan in the first of the `coming` periods knows it, or else at the history's end. None with no drivers."""
    if (drivers := history.drivers) is None or not drivers.has_any.any():
        return None
    calendar, (size, width) = effects.seasonality.calendar, history.demand.shape
    now = int(coming[0]) if len(coming) else history.end_period
    periods = np.arange(history.first_period, now + max(len(coming), 1))
    demand, notes = without_returns_and_stock_outs(history, calendar)
    baseline, lifts, stretches = (
        demand.copy(),
        Lifts.none(size, len(periods)),
        stretches_of(periods[:width], effects.seasonality),
    )
    kinds = effects.seasonality.kinds(periods[:width])
    driven = np.flatnonzero(drivers.has_any)
    drivers, promoted = drivers.take(driven), np.zeros((size, len(periods)), dtype=bool)
    for block, x in blocks_of_features(drivers, effects.types, periods, now, calendar):
        rows, own = driven[block], drivers.take(block)
        promoted[rows] = x[:, :, names.PROMOTED] > 0
        declared = declared_lifts(own, periods[:width], calendar)
        weights, noise = effects.own_weights(np.where(declared == 1, demand[rows], np.nan), x, own, stretches)
        factor, doubt = _lifts(x, weights, _bounds(effects.seen, x, width))
        lifts.doubt[rows] = doubt
        factor[:, :width] *= declared
        lifts.factor[rows] = factor
        # An uplift is only a guess, so what was really sold under it says little of the baseline.
        doubt[:, :width] += np.log(np.maximum(declared, 1e-3)) ** 2
        baseline[rows], lifts.misses[rows] = _taken_out(demand[rows], factor, doubt, noise, stretches.season, kinds)
    ahead = slice(now - history.first_period, now - history.first_period + len(coming))
    if not effects.seen[1, names.PROMOTED]:
        add_note(
            notes,
            forecast_notes.NO_PAST_PROMOTION,
            np.asarray(promoted[:, ahead].any(axis=1) & ~promoted[:, :width].any(axis=1)),
        )
    cleaned = history.replace(demand=baseline, in_stock=np.ones_like(baseline), drivers=None)
    return Separated(cleaned, demand, lifts.during(slice(width)), lifts.during(ahead), notes)


def _bounds(seen: Floats, features: Floats, width: int) -> Floats:
    """(2, items, features): a little beyond the range of the sample and of the item's own past."""
    own = _ranges(features, width)
    bounds = _BEYOND_SEEN * np.array([np.minimum(seen[0], own[0]), np.maximum(seen[1], own[1])])
    # It is measured from today's price, which may lie at either end of those seen.
    widest = np.maximum(np.ptp(bounds[:, :, names.PRICE], axis=0), np.log(2))
    bounds[:, :, names.PRICE] = -widest, widest
    return np.asarray(bounds)


@kernel
def _ranges(features: Floats, width: int) -> tuple[Floats, Floats]:
    """With 0, over the first `width` periods."""
    low, high = np.zeros((len(features), features.shape[2])), np.zeros((len(features), features.shape[2]))
    for i in range(len(features)):
        for t in range(width):
            for k in range(features.shape[2]):
                low[i, k], high[i, k] = min(low[i, k], features[i, t, k]), max(high[i, k], features[i, t, k])
    return low, high


@kernel
def _lifts(features: Floats, weights: Floats, bounds: Floats) -> tuple[Floats, Floats]:
    factor, doubt = np.empty(features.shape[:2]), np.empty(features.shape[:2])
    for i in range(len(features)):
        for t in range(features.shape[1]):
            log_lift = 0.0
            for k in range(features.shape[2]):
                log_lift += min(max(features[i, t, k], bounds[0, i, k]), bounds[1, i, k]) * weights[i, k]
            log_lift = min(max(log_lift, -LARGEST_LOG_LIFT), LARGEST_LOG_LIFT)
            factor[i, t] = np.exp(log_lift) if log_lift else 1.0
            doubt[i, t] = doubt_about(features[i, t, names.PROMOTED], log_lift)
    return factor, doubt


@kernel
def _taken_out(
    demand: Floats, factor: Floats, doubt: Floats, noise: Floats, season: Floats, kinds: Ints
) -> tuple[Floats, Floats]:
    """Divides by the lift. The more that may have strayed, the nearer the result stays to the level before it."""
    baseline, misses = demand.copy(), np.ones(factor.shape)
    level, counts = np.empty(kinds.max() + 1 if len(kinds) else 0), np.empty(kinds.max() + 1 if len(kinds) else 0)
    for i in range(len(demand)):
        level[:], counts[:] = 0.0, 0.0
        missed = tried = _PRIOR_MISSES
        for t in range(factor.shape[1]):
            misses[i, t] = missed / tried
            if t >= demand.shape[1] or np.isnan(demand[i, t]) or season[t] <= 0:
                continue
            if factor[i, t] < 1e-2:
                baseline[i, t] = np.nan
                continue
            kind, value = kinds[t], demand[i, t] / factor[i, t]
            trust, expected = noise[i] / (noise[i] + doubt[i, t]), level[kind] * season[t]
            baseline[i, t] = value
            if expected > 0 and trust < 1:
                squared = min((value / expected - 1) ** 2 / (noise[i] + doubt[i, t]), 16.0)
                keep = _MISS_MEMORY ** (1 - trust)
                missed, tried = missed * keep + (1 - trust) * squared, tried * keep + (1 - trust)
                if value > 0:
                    baseline[i, t] = expected + np.sqrt(trust) * (value - expected)
            counts[kind] += trust * (1 - _GAIN * counts[kind])
            level[kind] += (value / season[t] - level[kind]) * trust / counts[kind]
    return baseline, misses
