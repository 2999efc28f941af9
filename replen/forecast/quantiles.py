"""Quantiles of demand from its mean and spread."""

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats


def demand_quantile(mean: ArrayLike, spread: ArrayLike, probability: ArrayLike) -> Floats:
    """The quantile of a gamma distribution: skewed for slow movers, all but normal for steady ones.

    For cumulative demand, pass `forecast.mean.cumsum(axis=1)` and `forecast.spread`.
    """
    from scipy.special import gammaincinv

    mean, spread = np.asarray(mean, dtype=np.float64), np.asarray(spread, dtype=np.float64)
    uncertain = (mean > 0) & (spread > 1e-6 * mean)
    shape = np.where(uncertain, mean / np.where(uncertain, spread, 1), 1) ** 2
    return np.where(uncertain, gammaincinv(shape, probability) * mean / shape, mean)


def share_within_bounds(mean: Floats, spread: Floats, outcome: Floats, coverage: float) -> Floats:
    """How far each outcome lies within the central bounds that should hold `coverage` of outcomes, from 0 to 1.

    A whole number stands for all that rounds to it, and counts by the part of that chance that is inside the
    bounds. Otherwise a slow mover, whose bounds nearly always hold 0, would seem covered however wrong they are.
    """
    from scipy.special import gammainc

    half = np.where(outcome == np.round(outcome), 0.5, 0.0)
    uncertain = (mean > 0) & (spread > 1e-6 * mean)
    shape = np.where(uncertain, mean / np.where(uncertain, spread, 1), 1) ** 2
    rate = shape / np.where(uncertain, mean, 1)
    below, above = (gammainc(shape, np.maximum(edge, 0) * rate) for edge in (outcome - half, outcome + half))
    lower, upper = (1 - coverage) / 2, (1 + coverage) / 2
    inside = np.clip(above, lower, upper) - np.clip(below, lower, upper)
    share = np.where(above - below > 1e-9, inside / np.maximum(above - below, 1e-9), (lower < below) & (below < upper))
    return np.where(uncertain, share, np.abs(outcome - mean) <= half + 1e-9)
