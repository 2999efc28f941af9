"""The forecast `imported`: another tool's means, with a spread from their own past errors."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Forecast, History, Ints, Mask
from replen.compiled import kernel
from replen.forecast.cleaning import without_returns_and_stock_outs
from replen.forecast.interface import Estimate
from replen.forecast.trials import spans_for
from replen.known import ImportedForecasts
from replen.periods import Calendar
from replen.registry import IMPORTED

PERIODS_SCORED = {"day": 112, "week": 52, "month": 24}  # the latest ones, whose errors set the spread
_ENOUGH_ERRORS = 24  # with fewer, the spread leans on the given σ, or on the one that the history suggests


@dataclass(frozen=True, slots=True)
class Newest:
    """The forecast as a plan knows it. Each is (items, periods)."""

    mean: Floats
    variance: Floats  # NaN where none was given
    covered: Mask

    @classmethod
    def of(cls, imported: ImportedForecasts, period: int, horizon: int) -> "Newest":
        ahead = imported.period - period
        stands = (imported.known_from <= period) & (period < imported.known_until) & (ahead >= 0) & (ahead < horizon)
        cells, shape = (imported.row * horizon + ahead)[stands], (imported.size, horizon)
        mean, variance, share = (
            np.bincount(cells, values[stands], shape[0] * shape[1]).reshape(shape)
            for values in (imported.mean, imported.variance, imported.share)
        )
        whole = np.where(share > 0, np.minimum(share, 1).round(9), np.nan)
        return cls(np.nan_to_num(mean / whole), variance / whole, share > 0)

    def laid_over(self, estimate: Estimate) -> Estimate:
        rows = np.asarray(self.covered.any(axis=1))
        # Remarks on how the history was read say nothing of a forecast that does not rest on it.
        notes = {note: mask & ~self.covered[:, 0] for note, mask in estimate.notes.items()}
        return replace(
            estimate,
            mean=np.where(self.covered, self.mean, estimate.mean),
            traits=estimate.traits.with_unproven_rate(np.maximum(self.mean[:, 0], 1), where=rows),
            method=np.where(rows, IMPORTED, estimate.method),
            notes={note: mask for note, mask in notes.items() if mask.any()},
        )


class _Errors(NamedTuple):
    """Sums over an item's past forecasts, each as (items, spans)."""

    squares: Floats
    given: Floats  # their variances; NaN if any was not given
    scale: Floats  # their means ** 1.5
    tried: Floats  # how many met any demand


def with_own_spread(
    forecast: Forecast, newest: Newest, imported: ImportedForecasts, history: History, calendar: Calendar
) -> Forecast:
    """In the covered periods. `forecast` has the spread that the history suggests, and any override in its mean."""
    spans, ahead, covered = spans_for(calendar), np.arange(forecast.mean.shape[1]) + 1, newest.covered
    demand = without_returns_and_stock_outs(history, calendar)[0][:, -PERIODS_SCORED[calendar.period] :]
    entries = (
        imported.period,
        imported.mean,
        imported.variance,
        imported.share,
        imported.known_from,
        imported.known_until,
    )
    errors = _past_errors(imported.starts, *entries, np.ascontiguousarray(demand), history.end_period, spans)
    suggested = np.diff(forecast.spread**2, axis=1, prepend=0)
    given = (
        newest.variance
        * np.divide(forecast.mean, newest.mean, out=np.ones_like(newest.mean), where=newest.mean > 0) ** 2
    )
    has_given = ~np.isnan(given)
    by_given = (errors.given[:, :1] > 0) & (has_given | ~covered).all(axis=1, keepdims=True)
    shape = np.where(by_given, given, forecast.mean**1.5)
    ratio, weight = _by_span(errors, np.where(by_given, errors.given, errors.scale), spans)

    def summed(variance: Floats, where: Mask = covered) -> Floats:
        return np.cumsum(np.where(where, variance, 0), axis=1)

    at = np.minimum(np.searchsorted(spans, ahead), len(spans) - 1)
    own = weight[:, at] * ratio[:, at] * summed(shape) + (1 - weight[:, at]) * summed(
        np.where(has_given, given, suggested)
    )
    one = weight[:, :1] * ratio[:, :1] * shape + (1 - weight[:, :1]) * np.where(has_given, given, forecast.sigma**2)
    spread = np.sqrt(np.maximum.accumulate(own, axis=1) + summed(suggested, ~covered))
    return forecast.replace(
        sigma=np.where(covered, np.sqrt(np.nan_to_num(one)), forecast.sigma),
        spread=np.where(covered.any(axis=1, keepdims=True), spread, forecast.spread),
    )


def _by_span(errors: _Errors, expected: Floats, spans: Ints) -> tuple[Floats, Floats]:
    """The squared errors over what was `expected`, and how far to trust that. A span leans on the one before."""
    ratio = np.divide(errors.squares, expected, out=np.zeros_like(expected), where=expected > 0)
    weight = (1 - np.maximum(1 - errors.tried / np.sqrt(spans) / _ENOUGH_ERRORS, 0) ** 2) * (expected > 0)
    for span in range(1, len(spans)):
        ratio[:, span] += (1 - weight[:, span]) * (ratio[:, span - 1] - ratio[:, span])
    return ratio, np.maximum.accumulate(weight, axis=1)


@kernel
def _past_errors(
    starts: Ints,
    period: Ints,
    mean: Floats,
    variance: Floats,
    share: Floats,
    known_from: Ints,
    known_until: Ints,
    demand: Floats,
    end: int,
    spans: Ints,
) -> _Errors:
    """Each forecast as it stood in each of the periods of `demand`, against what was then sold."""
    size, width = demand.shape
    sums, stood = np.zeros((4, size, len(spans))), np.empty((width, spans[-1], 3))
    for i in range(size):
        if starts[i] == starts[i + 1]:
            continue
        stood[:] = 0.0
        for n in range(starts[i], starts[i + 1]):
            column = period[n] - end + width
            first = max(known_from[n] - end + width, column - spans[-1] + 1, 0)
            for origin in range(first, min(known_until[n] - end + width, column + 1, width)):
                stood[origin, column - origin, 0] += mean[n]
                stood[origin, column - origin, 1] += variance[n]
                stood[origin, column - origin, 2] += share[n]
        for origin in range(width):
            miss = given = scale = sold = 0.0
            j = 0
            for ahead in range(min(spans[-1], width - origin)):
                if stood[origin, ahead, 2] < 0.99:
                    break
                foretold, actual = stood[origin, ahead, 0], demand[i, origin + ahead]
                if not np.isnan(actual):
                    miss, given, sold = miss + actual - foretold, given + stood[origin, ahead, 1], sold + actual
                    scale += foretold * np.sqrt(foretold)
                if ahead + 1 == spans[j]:
                    for k, value in enumerate((miss * miss, given, scale, 1.0 * (sold > 0))):
                        sums[k, i, j] += value
                    j += 1
    return _Errors(sums[0], sums[1], sums[2], sums[3])
