"""The spread of demand summed over a span, calibrated on the errors that the same forecast made in the past.

A first guess from the item's own noise is multiplied by exp(features · coefficients). The coefficients are those
whose gamma quantiles would have had the least pinball loss, which is what an order at such a quantile costs.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from replen.arrays import Floats
from replen.compiled import kernel
from replen.forecast.interface import Traits, Trials
from replen.forecast.quantiles import demand_quantile
from replen.forecast.trials import spans_for
from replen.periods import Calendar

_MEMORY = {"day": 40.0, "week": 12.0, "month": 8.0}  # periods of history that a level is first taken to rest on
_CHANCES = (0.05, 0.8, 0.9, 0.97)
_LOG_VARIATIONS = (-6.0, 2.5)
_PRIOR_TRIALS = 10.0
_STEPS, _STEP_SIZE = 6, 1.1
_FEATURES = 9
_FAR_GROWTH = 0.8  # beyond the longest span tried, the variance per period grows with this power of time


@dataclass(frozen=True, slots=True)
class _FirstGuess:
    """The variance that an item's traits suggest, and the features by which it is then corrected."""

    features: Floats  # (items, _FEATURES)
    ratios: Floats  # (items, spans): the variance of a span over its `variance_scale`; 0 for demand that never varied
    dispersion: Floats  # one period's variance over its mean

    @classmethod
    def of(cls, traits: Traits, calendar: Calendar) -> "_FirstGuess":
        level = np.maximum(traits.level, 1e-12)
        unproven = np.maximum(1 - traits.periods / 8, 0) ** 2
        noise = traits.variance * (1 - unproven) + unproven * (level + (level / 3) ** 2)
        varies = noise > (1e-6 * level) ** 2
        noise = np.where(varies, noise, level**2)
        variation = np.clip(np.log(noise / level**2) / 2, -3, 2)
        features = [
            np.ones(len(level)),
            variation,
            np.maximum(variation, 0),
            np.log(0.2 + 0.8 * traits.recent_variance / noise),
            np.log(0.05 + traits.drift / noise) + 1.5,
            np.clip(np.log(np.maximum(traits.rate, 1e-12) / level), -3, 1),
            2 / np.sqrt(traits.sales + 1),
            np.minimum(traits.silence, 6) / 3,
            np.clip(np.log(noise / level), -2, 6) / 2,
        ]
        growth = 1 + spans_for(calendar) / np.clip(traits.periods[:, None], 1, _MEMORY[calendar.period])
        return cls(np.column_stack(features), (varies * noise / level**1.5)[:, None] * growth, varies * noise / level)


def calibrate(trials: Trials, actual: Floats, counts: Floats, calendar: Calendar) -> Floats:
    """The coefficients, as (spans, features). A span with few trials stays near the one before it."""
    guess = _FirstGuess.of(trials.traits.flattened(), calendar)
    shape = (len(guess.ratios), actual.shape[2])
    counts = np.broadcast_to(counts, actual.shape).reshape(shape)
    mean, actual = trials.mean.reshape(shape), actual.reshape(shape)
    variance = trials.variance_scale.reshape(shape) * guess.ratios
    usable = (mean > 1e-9) & (variance > 0) & ~np.isnan(actual)
    coefficients = np.zeros((shape[1], _FEATURES))
    for span in range(shape[1]):
        rows = np.flatnonzero(usable[:, span])
        outcome, log_variation = (
            actual[rows, span] / mean[rows, span],
            np.log(variance[rows, span] / mean[rows, span] ** 2) / 2,
        )
        prior = coefficients[max(span - 1, 0)]
        coefficients[span] = fit_correction(guess.features[rows], outcome, log_variation, counts[rows, span], prior)
    return coefficients


def trial_variance(trials: Trials, coefficients: Floats, calendar: Calendar) -> Floats:
    """The calibrated variance of each of the trials, as (items, origins, spans)."""
    guess = _FirstGuess.of(trials.traits.flattened(), calendar)
    ratios = guess.ratios * np.exp(2 * np.clip(guess.features @ coefficients.T, -2, 2))
    return np.asarray(trials.variance_scale * ratios.reshape(trials.mean.shape))


def spread_of(mean: Floats, traits: Traits, coefficients: Floats, calendar: Calendar) -> tuple[Floats, Floats]:
    """The standard deviation of each period's demand, and that of its running sum."""
    guess, spans = _FirstGuess.of(traits, calendar), spans_for(calendar)
    correction = np.clip(np.sum(guess.features[:, None, :] * coefficients, axis=2), -2, 2)
    ahead = np.arange(mean.shape[1]) + 1
    places, far = np.interp(ahead, spans, np.arange(len(spans))), np.maximum(ahead / spans[-1], 1) ** _FAR_GROWTH
    # However small the mean, demand still comes in sales of some size, which sets a least variance.
    least = 0.8 * np.minimum(guess.dispersion, 1)
    return _spread(mean, guess.ratios * np.exp(2 * correction), least, places, far)


def fit_correction(features: Floats, outcome: Floats, log_variation: Floats, counts: Floats, prior: Floats) -> Floats:
    """The coefficients for trials whose `outcome` and first guess at σ are given as shares of their forecast."""
    inverse = np.linalg.inv((features.T * counts) @ features + _PRIOR_TRIALS * np.eye(len(prior)))
    coefficients = prior.copy()
    for _ in range(_STEPS):
        reduction = _loss_reduction(outcome, log_variation + features @ coefficients, *_quantile_table())
        coefficients += inverse @ (
            _STEP_SIZE * (counts * reduction) @ features - _PRIOR_TRIALS * (coefficients - prior)
        )
    return coefficients


@cache
def _quantile_table() -> tuple[Floats, Floats]:
    """Quantiles of demand with mean 1 for each σ, and how fast they move with it."""
    variations = np.exp(np.linspace(*_LOG_VARIATIONS, 426))
    quantiles = demand_quantile(1.0, variations[:, None], _CHANCES)
    return quantiles, np.gradient(quantiles, variations, axis=0)


@kernel
def _loss_reduction(outcome: Floats, log_variation: Floats, quantiles: Floats, slopes: Floats) -> Floats:
    """How much each trial's pinball loss falls as its σ grows."""
    reduction, (low, high) = np.zeros(len(outcome)), _LOG_VARIATIONS
    for n in range(len(outcome)):
        row = int(min(max((log_variation[n] - low) / (high - low), 0.0), 1.0) * (len(quantiles) - 1) + 0.5)
        for k, chance in enumerate(_CHANCES):
            reduction[n] += ((outcome[n] > quantiles[row, k]) - (1 - chance)) * slopes[row, k]
    return reduction


@kernel
def _spread(mean: Floats, ratios: Floats, least: Floats, places: Floats, far: Floats) -> tuple[Floats, Floats]:
    sigma, spread = np.empty_like(mean), np.empty_like(mean)
    for i in range(len(mean)):
        total = variance_scale = variance = 0.0
        for t, place in enumerate(places):
            before = min(int(place), ratios.shape[1] - 2)
            ratio = ratios[i, before] + (place - before) * (ratios[i, before + 1] - ratios[i, before])
            own = mean[i, t] * np.sqrt(mean[i, t])
            total, variance_scale = total + mean[i, t], variance_scale + own
            variance = max(variance, variance_scale * ratio * far[t], least[i] * min(total, 1.0))
            sigma[i, t] = np.sqrt(max(own * ratios[i, 0], least[i] * min(mean[i, t], 1.0)))
            spread[i, t] = np.sqrt(variance)
    return sigma, spread
