"""`auto`: a weighted sum of the candidate rates, with the weights that did best on the catalogue's own past."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import Estimate, Forecaster, Series, Traits, Trials
from replen.forecast.methods.levels import (
    BEST_FIT,
    CANDIDATES,
    MIDDLE,
    ONE_MORE_SALE,
    QUICK,
    SIZE_TIMES_CHANCE,
    SLOW,
    SLOWEST,
    STEADY,
)
from replen.forecast.methods.smoothing import TYPICAL_BUCKET, LatestRates, RatesAtOrigins
from replen.forecast.trials import outcomes, spans_for, trial_weights

# Items share weights with others whose demand varies as much (σ over mean), that have barely sold, or fell silent.
_VARIATION_EDGES = (0.12, 0.3, 0.7, 1.4, 2.5)
_DORMANT, _DORMANT_SILENCE = len(_VARIATION_EDGES) + 1, 3.0
_BARELY_SOLD, _FEW_SALES = _DORMANT + 1, 3
# Demand that varies widely though it comes in nearly every period has more likely changed its level than been noisy.
_SHIFTING, _SHIFTING_VARIATION, _SHIFTING_SALES = _BARELY_SOLD + 1, 0.7, 0.9
_GROUPS = _SHIFTING + 1
# What each group starts from, which decides in a small catalogue. The noisier the demand, the longer the memory.
_PRIORS = (
    *[{BEST_FIT: 0.4, MIDDLE: 0.3, STEADY: 0.3}] * 3,
    {BEST_FIT: 0.2, MIDDLE: 0.2, STEADY: 0.4, SLOW: 0.2},
    {MIDDLE: 0.1, STEADY: 0.3, SLOW: 0.3, SLOWEST: 0.1, SIZE_TIMES_CHANCE: 0.2},
    {STEADY: 0.2, SLOW: 0.3, SLOWEST: 0.3, SIZE_TIMES_CHANCE: 0.2},
    {QUICK: 0.5, MIDDLE: 0.5},
    {SLOW: 0.4, SLOWEST: 0.4, ONE_MORE_SALE: 0.2},
    {BEST_FIT: 0.4, MIDDLE: 0.3, STEADY: 0.3},
)
_RIDGE = 10.0  # keeps weight from drifting between candidates that the trials cannot tell apart
_PRIOR_TRIALS = 40.0  # what the prior is worth
_LARGEST_MISS = 4.0  # standard deviations; a greater one counts as this, so that no single order sets the weights
_METHODS = np.array(["smoothing", "smoothing and intermittent", "intermittent"], dtype=object)


class _NormalEquations(NamedTuple):
    """The weighted least squares of each group and bucket, which are the first two axes."""

    gram: Floats  # (..., CANDIDATES, CANDIDATES)
    moment: Floats  # (..., CANDIDATES)
    trials: Floats  # how many it rests on


def _estimate(series: Series, periods: Ints, parameters: Floats | None) -> Estimate:
    latest = LatestRates.of(series, periods)
    weights = (_prior(series) if parameters is None else parameters)[_groups(latest.traits)]
    parts = latest.rates * weights[:, TYPICAL_BUCKET]
    intermittent = parts[:, SIZE_TIMES_CHANCE:].sum(axis=1) / np.maximum(parts.sum(axis=1), 1e-300)
    sparse = latest.traits.sales < 0.75 * latest.traits.periods
    return replace(latest.estimate(weights), method=_METHODS[sparse * np.searchsorted((0.1, 0.7), intermittent)])


def _fit(series: Series, origins: Ints) -> tuple[Floats, Trials]:
    past, weights = RatesAtOrigins.of(series, origins), _prior(series)
    groups, actual = _groups(past.traits), np.diff(outcomes(series, origins), axis=2, prepend=0)
    equations = _normal_equations(past, groups, actual, trial_weights(series, origins), weights)
    for own, gram, moment, trials in zip(weights, equations.gram, equations.moment, equations.trials, strict=True):
        for bucket in range(len(own)):
            # Far buckets have fewer trials, so each leans on the one before it.
            prior = (own[bucket] + own[max(bucket - 1, 0)]) / 2
            ridge = _RIDGE * np.eye(CANDIDATES)
            fitted = _least_squares_above_zero(gram[bucket] + ridge, moment[bucket] + _RIDGE * prior)
            own[bucket] = prior + (fitted - prior) * trials[bucket] / (trials[bucket] + _PRIOR_TRIALS)
    return weights, past.trials(_weighted(past.rates, groups, weights))


def _prior(series: Series) -> Floats:
    """The weights that each group starts from, as (groups, buckets, CANDIDATES)."""
    prior = np.zeros((_GROUPS, len(spans_for(series.calendar)), CANDIDATES))
    for weights, shares in zip(prior, _PRIORS, strict=True):
        weights[:, list(shares)] = list(shares.values())
    return prior


def _groups(traits: Traits) -> Ints:
    variation = np.sqrt(traits.variance) / np.maximum(traits.level, 1e-12)
    shifting = (variation > _SHIFTING_VARIATION) & (traits.sales > _SHIFTING_SALES * traits.periods)
    groups = np.where(shifting, _SHIFTING, np.searchsorted(_VARIATION_EDGES, variation))
    groups = np.where(traits.sales <= _FEW_SALES, _BARELY_SOLD, groups)
    return np.where(traits.silence > _DORMANT_SILENCE, _DORMANT, groups)


def _least_squares_above_zero(gram: Floats, moment: Floats) -> Floats:
    from scipy.optimize import nnls

    root = np.linalg.cholesky(gram)
    return np.asarray(nnls(root.T, np.linalg.solve(root, moment), maxiter=1000)[0])


@kernel
def _weighted(rates: Floats, groups: Ints, weights: Floats) -> Floats:
    sums = np.zeros((len(rates), rates.shape[1], weights.shape[1]))
    for i in range(len(rates)):
        for k in range(rates.shape[1]):
            for bucket in range(weights.shape[1]):
                for one in range(CANDIDATES):
                    sums[i, k, bucket] += rates[i, k, one] * weights[groups[i, k], bucket, one]
    return sums


@kernel
def _normal_equations(
    past: RatesAtOrigins, groups: Ints, actual: Floats, counts: Floats, prior: Floats
) -> _NormalEquations:
    """Each trial counts by one over its variance, so that an item's unit of measure does not matter."""
    rates, traits, buckets = past.rates, past.traits, actual.shape[2]
    gram = np.zeros((_GROUPS, buckets, CANDIDATES, CANDIDATES))
    moment = np.zeros((_GROUPS, buckets, CANDIDATES))
    trials, guesses = np.zeros((_GROUPS, buckets)), _weighted(rates, groups, prior)
    for i in range(len(rates)):
        for k in range(rates.shape[1]):
            level, group = traits.level[i, k], groups[i, k]
            noise = traits.variance[i, k] + (0.02 * level) ** 2 + (level / max(traits.sales[i, k], 1)) ** 2
            for bucket in range(buckets):
                time = past.season_sum[i, k, bucket]
                if level <= 1e-12 or time <= 1e-6 or np.isnan(actual[i, k, bucket]):
                    continue
                variance = noise * time * (1 + time * max(1 / traits.periods[i, k], 0.05))
                sold = min(actual[i, k, bucket], guesses[i, k, bucket] * time + _LARGEST_MISS * np.sqrt(variance))
                trials[group, bucket] += counts[k, bucket]
                for one in range(CANDIDATES):
                    weighted = counts[k, bucket] / variance * time * rates[i, k, one]
                    moment[group, bucket, one] += weighted * sold
                    for other in range(CANDIDATES):
                        gram[group, bucket, one, other] += weighted * time * rates[i, k, other]
    return _NormalEquations(gram, moment, trials)


AUTO = Forecaster(_estimate, _fit, counts_first_wait=True)
