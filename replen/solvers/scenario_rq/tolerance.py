"""How much worse than the norm each scenario may turn out: the rarer, the more."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask, PerItem
from replen.tolerances import SUM_NOISE


@dataclass(frozen=True, slots=True)
class Tolerance(PerItem):
    multiplier: Floats  # η by scenario; its expectation is 1
    by_rank: Floats  # η by falling probability, and so rising
    threshold: Floats  # c_(i−1): the probability of the stricter ranks; infinite for padding
    valid: Mask  # ν suits these probabilities

    def ranks(self, odds: Floats) -> Ints:
        """i_c, counted from 0, for scenarios ordered from best to worst."""
        ahead = np.cumsum(odds, axis=1) - odds
        return np.asarray((self.threshold[:, None, :] <= ahead[:, :, None] + SUM_NOISE).sum(axis=2) - 1)


def tolerance_of(odds: Floats, zeta: float, nu: float) -> Tolerance:
    """The tolerances for the paper's ζ and ν. `odds` is (items, scenarios)."""
    real = odds > 0
    count = real.sum(axis=1, keepdims=True)
    rare = real & (odds < 1 / count - SUM_NOISE)
    rare_count = rare.sum(axis=1, keepdims=True)
    ratio = rare_count / (count - rare_count)  # n1 / n2
    weight = np.where(rare, 1 - nu, 1 + nu * ratio)
    multiplier = np.where(real, (1 - zeta) * weight / (count * np.where(real, odds, 1)) + zeta, np.inf)

    closeness = np.max(odds, axis=1, where=rare, initial=0) / np.min(odds, axis=1, where=real & ~rare, initial=1)
    in_range = (nu * ratio[:, 0] >= -1 - SUM_NOISE) & (
        nu <= (1 - closeness) / (1 + closeness * ratio[:, 0]) + SUM_NOISE
    )
    valid = (rare_count[:, 0] == 0) | (in_range & (multiplier > SUM_NOISE).all(axis=1))
    multiplier = np.where(real & ~valid[:, None], 1.0, multiplier)

    likeliest_first = np.argsort(-odds, axis=1, kind="stable")
    falling = np.take_along_axis(odds, likeliest_first, axis=1)
    threshold = np.where(falling > 0, np.cumsum(falling, axis=1) - falling, np.inf)
    return Tolerance(multiplier, np.take_along_axis(multiplier, likeliest_first, axis=1), threshold, valid)
