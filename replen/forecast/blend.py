"""`auto`: a weighted sum of the candidate rates, with the weights that did best on the catalogue's own past."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel
from replen.forecast.interface import LEVEL, NOISE, PERIODS, SALES, SILENCE, Estimate, Forecaster, Series, Trials
from replen.forecast.levels import BEST, CANDIDATES, MIDDLE, QUICK, RARE, SIZED, SLOW, SLOWEST, STEADY
from replen.forecast.origins import outcomes, spans_for, trial_weights
from replen.forecast.smoothing import Past, Present

# Items share weights with others whose demand varies as much (σ over mean), that have barely sold, or fell silent.
_VARIATION_EDGES = (0.12, 0.3, 0.7, 1.4, 2.5)
_DORMANT, _DORMANT_SILENCE = len(_VARIATION_EDGES) + 1, 3.0
_BARELY_SOLD, _FEW_SALES = _DORMANT + 1, 3
# Demand that varies widely though it comes in nearly every period has more likely changed its level than been noisy.
_SHIFTING, _SHIFTING_VARIATION, _SHIFTING_SALES = _BARELY_SOLD + 1, 0.7, 0.9
_GROUPS = _SHIFTING + 1
# What each group starts from, which decides in a small catalogue. The noisier the demand, the longer the memory.
_PRIORS = (
    *[{BEST: 0.4, MIDDLE: 0.3, STEADY: 0.3}] * 3,
    {BEST: 0.2, MIDDLE: 0.2, STEADY: 0.4, SLOW: 0.2},
    {MIDDLE: 0.1, STEADY: 0.3, SLOW: 0.3, SLOWEST: 0.1, SIZED: 0.2},
    {STEADY: 0.2, SLOW: 0.3, SLOWEST: 0.3, SIZED: 0.2},
    {QUICK: 0.5, MIDDLE: 0.5},
    {SLOW: 0.4, SLOWEST: 0.4, RARE: 0.2},
    {BEST: 0.4, MIDDLE: 0.3, STEADY: 0.3},
)
_RIDGE = 10.0  # keeps weight from drifting between candidates that the trials cannot tell apart
_PRIOR_TRIALS = 40.0  # what the prior is worth
_LARGEST_MISS = 4.0  # standard deviations; a greater one counts as this, so that no single order sets the weights
_METHODS = np.array(["smoothing", "smoothing and intermittent", "intermittent"], dtype=object)


def _estimate(series: Series, periods: Ints, learned: Floats | None) -> Estimate:
    present = Present.of(series, periods)
    weights = (_prior(series) if learned is None else learned)[_groups(present.traits)]
    parts = present.rates * weights[:, 1]
    intermittent = parts[:, SIZED:].sum(axis=1) / np.maximum(parts.sum(axis=1), 1e-300)
    sparse = present.traits[:, SALES] < 0.75 * present.traits[:, PERIODS]
    return present.estimate(weights).replace(method=_METHODS[sparse * np.searchsorted((0.1, 0.7), intermittent)])


def _learn(series: Series, origins: Ints) -> tuple[Floats, Trials]:
    past, weights = Past.of(series, origins), _prior(series)
    rates, traits = past.levels.rates, past.levels.traits
    groups, actual = _groups(traits), np.diff(outcomes(series, origins), axis=2, prepend=0)
    grams, moments, tried = _normal_equations(
        rates, traits, groups, past.exposure, actual, trial_weights(series, origins), weights
    )
    for own, gram, moment, trials in zip(weights, grams, moments, tried, strict=True):
        for stretch in range(len(own)):
            # Far stretches have fewer trials, so each leans on the one before it.
            prior = (own[stretch] + own[max(stretch - 1, 0)]) / 2
            ridge = _RIDGE * np.eye(CANDIDATES)
            fitted = _least_squares_above_zero(gram[stretch] + ridge, moment[stretch] + _RIDGE * prior)
            own[stretch] = prior + (fitted - prior) * trials[stretch] / (trials[stretch] + _PRIOR_TRIALS)
    return weights, past.trials(_weighted(rates, groups, weights))


def _prior(series: Series) -> Floats:
    """(groups, stretches, CANDIDATES)"""
    prior = np.zeros((_GROUPS, len(spans_for(series.calendar)), CANDIDATES))
    for weights, shares in zip(prior, _PRIORS, strict=True):
        weights[:, list(shares)] = list(shares.values())
    return prior


def _groups(traits: Floats) -> Ints:
    variation = np.sqrt(traits[..., NOISE]) / np.maximum(traits[..., LEVEL], 1e-12)
    shifting = (variation > _SHIFTING_VARIATION) & (traits[..., SALES] > _SHIFTING_SALES * traits[..., PERIODS])
    groups = np.where(shifting, _SHIFTING, np.searchsorted(_VARIATION_EDGES, variation))
    groups = np.where(traits[..., SALES] <= _FEW_SALES, _BARELY_SOLD, groups)
    return np.where(traits[..., SILENCE] > _DORMANT_SILENCE, _DORMANT, groups)


def _least_squares_above_zero(gram: Floats, moment: Floats) -> Floats:
    from scipy.optimize import nnls

    root = np.linalg.cholesky(gram)
    return np.asarray(nnls(root.T, np.linalg.solve(root, moment), maxiter=1000)[0])


@kernel
def _weighted(rates: Floats, groups: Ints, weights: Floats) -> Floats:
    sums = np.zeros((len(rates), rates.shape[1], weights.shape[1]))
    for i in range(len(rates)):
        for k in range(rates.shape[1]):
            for stretch in range(weights.shape[1]):
                for one in range(CANDIDATES):
                    sums[i, k, stretch] += rates[i, k, one] * weights[groups[i, k], stretch, one]
    return sums


@kernel
def _normal_equations(
    rates: Floats, traits: Floats, groups: Ints, exposure: Floats, actual: Floats, counts: Floats, prior: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each trial counts by one over its variance, so that an item's unit of measure does not matter."""
    gram = np.zeros((_GROUPS, exposure.shape[2], CANDIDATES, CANDIDATES))
    moment = np.zeros((_GROUPS, exposure.shape[2], CANDIDATES))
    trials, guesses = np.zeros((_GROUPS, exposure.shape[2])), _weighted(rates, groups, prior)
    for i in range(len(rates)):
        for k in range(rates.shape[1]):
            level, group = traits[i, k, LEVEL], groups[i, k]
            noise = traits[i, k, NOISE] + (0.02 * level) ** 2 + (level / max(traits[i, k, SALES], 1)) ** 2
            for stretch in range(exposure.shape[2]):
                time = exposure[i, k, stretch]
                if level <= 1e-12 or time <= 1e-6 or np.isnan(actual[i, k, stretch]):
                    continue
                variance = noise * time * (1 + time * max(1 / traits[i, k, PERIODS], 0.05))
                sold = min(actual[i, k, stretch], guesses[i, k, stretch] * time + _LARGEST_MISS * np.sqrt(variance))
                trials[group, stretch] += counts[k, stretch]
                for one in range(CANDIDATES):
                    weighted = counts[k, stretch] / variance * time * rates[i, k, one]
                    moment[group, stretch, one] += weighted * sold
                    for other in range(CANDIDATES):
                        gram[group, stretch, one, other] += weighted * time * rates[i, k, other]
    return gram, moment, trials


AUTO = Forecaster(_estimate, _learn)
