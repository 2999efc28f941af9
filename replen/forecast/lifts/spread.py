"""How much wider the spread is under a lift, calibrated on the errors that past lifts had."""

import numpy as np

from replen.arrays import Floats, Forecast, Ints
from replen.compiled import kernel, subroutine
from replen.forecast.lifts.baseline import Lifts
from replen.forecast.spread import fit_correction
from replen.forecast.trials import span_sums, spans_for
from replen.periods import Calendar

_HALF_LIFE_DAYS = 7.0  # of the correlation between two periods' lifts
_FEATURES = 3
_QUIET_DOUBT = 0.01
_USUAL_LOG_LIFT, _LARGEST_LIFT = 0.7, 20.0


def uncalibrated(calendar: Calendar) -> Floats:
    return np.zeros((len(spans_for(calendar)), _FEATURES))


def quiet_share(lifts: Lifts, origins: Ints, calendar: Calendar) -> Floats:
    """How far each trial speaks for the baseline. What is left of a lifted period is steadier than demand is."""
    spans = spans_for(calendar)
    return np.asarray(1 / (1 + span_sums(lifts.doubt, origins, spans) / spans / _QUIET_DOUBT))


def calibrate_lifts(
    mean: Floats, variance: Floats, actual: Floats, counts: Floats, lifts: Lifts, origins: Ints, calendar: Calendar
) -> Floats:
    """Returns (spans, features). The first three are (items, origins, spans), and only `actual` has the lifts."""
    spans = spans_for(calendar)
    lift = span_sums(lifts.factor, origins, spans) / spans
    variance = variance * span_sums(lifts.factor * np.sqrt(lifts.factor), origins, spans) / spans
    added = (mean / spans) ** 2 * _added_at_origins(
        lifts.factor * np.sqrt(lifts.doubt), origins, spans, _correlation(calendar)
    )
    mean, counts = mean * lift, np.broadcast_to(counts, actual.shape)
    usable = (mean > 1e-9) & (added > 0.02 * variance) & ~np.isnan(actual)
    coefficients = uncalibrated(calendar)
    for span in range(len(spans)):
        at = np.nonzero(usable & (np.arange(len(spans)) == span))
        total = variance[at] + added[at]
        features = _features(added[at] / total, lifts.misses[:, origins][at[:2]], lift[at])
        outcome, log_variation = actual[at] / mean[at], np.log(total / mean[at] ** 2) / 2
        coefficients[span] = fit_correction(
            features, outcome, log_variation, counts[at], coefficients[max(span - 1, 0)]
        )
    return coefficients


def widened(forecast: Forecast, lifts: Lifts, coefficients: Floats, calendar: Calendar) -> Forecast:
    """`forecast` has the lifts in its mean, and the spread that a baseline so high would have."""
    ahead, sigma, spread = np.arange(forecast.mean.shape[1]) + 1, forecast.sigma.copy(), forecast.spread.copy()
    by_span = np.column_stack([np.interp(ahead, spans_for(calendar), column) for column in coefficients.T])
    mean, factor, doubt, misses = map(
        np.ascontiguousarray, (forecast.mean, lifts.factor, lifts.doubt, lifts.misses[:, :1])
    )
    _widen(sigma, spread, mean, factor, doubt, misses, by_span, _correlation(calendar))
    return forecast.replace(sigma=sigma, spread=spread)


@kernel
def _widen(
    sigma: Floats,
    spread: Floats,
    mean: Floats,
    factor: Floats,
    doubt: Floats,
    misses: Floats,
    by_span: Floats,
    correlation: float,
) -> None:
    """In place. The variance of a sum is that of `_added`, and the correction has the features of `_features`."""
    for i in range(len(mean)):
        missed, added, earlier, lifted, widest = np.log(misses[i, 0]), 0.0, 0.0, 0.0, 0.0
        for t in range(mean.shape[1]):
            own, lifted = mean[i, t] * np.sqrt(doubt[i, t]), lifted + factor[i, t]
            added, earlier = added + own * (own + 2 * earlier), (earlier + own) * correlation
            sigma[i, t] = _corrected(sigma[i, t], own * own, missed, factor[i, t], by_span[0])
            summed = _corrected(spread[i, t], added, missed, lifted / (t + 1), by_span[t])
            spread[i, t] = widest = max(summed, widest)


@subroutine
def _corrected(sigma: float, added: float, missed: float, lift: float, coefficients: Floats) -> float:
    if added == 0:
        return sigma
    variance, size = sigma * sigma + added, (np.log(min(lift, _LARGEST_LIFT)) if lift > 1 else 0.0) - _USUAL_LOG_LIFT
    correction = added / variance * (coefficients[0] + coefficients[1] * missed + coefficients[2] * size)
    return float(np.sqrt(variance) * np.exp(min(max(correction, -1.0), 1.5)))


def _features(share: Floats, misses: Floats, lift: Floats) -> Floats:
    """Each is 0 where the lift has no `share` in the variance."""
    return np.stack(
        [share, share * np.log(misses), share * (np.log(np.clip(lift, 1, _LARGEST_LIFT)) - _USUAL_LOG_LIFT)], axis=-1
    )


def _correlation(calendar: Calendar) -> float:
    return float(0.5 ** (calendar.days_per_period / _HALF_LIFE_DAYS))


@subroutine
def _added(sigma: Floats, correlation: float) -> Floats:
    """The variance of the running sum of errors that go together less the further apart they are."""
    variance = np.empty(sigma.shape)
    for i in range(len(sigma)):
        total = earlier = 0.0
        for t in range(sigma.shape[1]):
            total += sigma[i, t] * (sigma[i, t] + 2 * earlier)
            earlier = (earlier + sigma[i, t]) * correlation
            variance[i, t] = total
    return variance


@kernel
def _added_at_origins(sigma: Floats, origins: Ints, spans: Ints, correlation: float) -> Floats:
    sums = np.empty((len(sigma), len(origins), len(spans)))
    for k, origin in enumerate(origins):
        running = _added(sigma[:, origin : origin + spans[-1]], correlation)
        for j, span in enumerate(spans):
            for i in range(len(sigma)):
                sums[i, k, j] = running[i, min(span, running.shape[1]) - 1]
    return sums
