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
