"""The risk of running short while an order placed now is the latest to have arrived.

Demand up to a period is taken to be gamma distributed: never negative, close to normal for a fast mover, and as
skewed as a slow one.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import gammaincc, gammainccinv

from replen.arrays import Floats, Ints, Mask
from replen.solvers.search import bisect
from replen.tolerances import SUM_NOISE

_MOST_DOUBLINGS, _HALVINGS = 40, 20
# Demand with a smaller mean, or a smaller spread as a share of its mean, is taken as certain.
_LEAST_MEAN, _LEAST_SPREAD = 1e-12, 1e-6


@dataclass(frozen=True, slots=True)
class Risk:
    """A falling function of each item's stock level: a weighted sum of terms E[(demand - level)₊^power].

    Power 0 gives the share of periods that end short, and power 1 the share of demand that is not served from stock.
    """

    size: int
    power: int
    item: Ints  # the rest have one value per term; rising
    weight: Floats
    mean: Floats
    spread: Floats
    supply: Floats  # open orders that arrive in time for this term, on top of the level

    def take(self, rows: Ints) -> Self:
        """`rows` must rise."""
        place = np.full(self.size, -1)
        place[rows] = np.arange(len(rows))
        kept = np.flatnonzero(place[self.item] >= 0)
        terms = {name: getattr(self, name)[kept] for name in ("weight", "mean", "spread", "supply")}
        return replace(self, size=len(rows), item=place[self.item[kept]], **terms)

    def at(self, level: Floats) -> Floats:
        return self._sum(level, self.power)

    def between(self, low: Floats, high: Floats) -> Floats:
        """The mean risk while the level runs down from `high` to `low`."""
        return (self._sum(low, self.power + 1) - self._sum(high, self.power + 1)) / (high - low)

    def level_for(self, allowed: Floats) -> Floats:
        """The lowest level whose risk is no more than allowed."""
        quantiles = quantile(self.mean, self.spread, allowed[self.item]) - self.supply
        level = np.full(self.size, -np.inf)
        np.maximum.at(level, self.item, quantiles)
        mixed = np.flatnonzero(np.bincount(self.item, minlength=self.size) > 1)
        if len(mixed):
            level[mixed] = self.take(mixed)._solve(allowed[mixed], level[mixed])
        return level

    def _solve(self, allowed: Floats, guess: Floats) -> Floats:
        low, high = np.zeros(self.size), np.maximum(guess, SUM_NOISE)
        np.minimum.at(low, self.item, -self.supply)
        for _ in range(_MOST_DOUBLINGS):
            short = self.at(high) > allowed
            if not short.any():
                break
            high = np.where(short, 2 * high, high)
        return bisect(lambda level: self.at(level) > allowed, low, high, _HALVINGS).high

    def _sum(self, level: Floats, power: int) -> Floats:
        terms = excess(self.mean, self.spread, level[self.item] + self.supply, power)
        return np.bincount(self.item, self.weight * terms, self.size).astype(np.float64)


def _gamma(mean: Floats, spread: Floats) -> tuple[Mask, Floats, Floats]:
    """Where demand is uncertain, and there its shape and scale."""
    uncertain = (mean > _LEAST_MEAN) & (spread > _LEAST_SPREAD * mean)
    mean, spread = np.where(uncertain, mean, 1), np.where(uncertain, spread, 1)
    return uncertain, (mean / spread) ** 2, spread**2 / mean


def quantile(mean: Floats, spread: Floats, tail: Floats) -> Floats:
    """The demand that is exceeded with probability `tail`."""
    uncertain, shape, scale = _gamma(mean, spread)
    return np.where(uncertain, gammainccinv(shape, tail) * scale, mean)


def excess(mean: Floats, spread: Floats, level: Floats, power: int) -> Floats:
    """E[(demand - level)₊^power] / power!, so that each power is the integral of the one before."""
    uncertain, shape, scale = _gamma(mean, spread)
    tails = [gammaincc(shape + extra, np.maximum(level, 0) / scale) for extra in range(power + 1)]
    if power == 0:
        return np.where(uncertain, tails[0], mean > level)
    if power == 1:
        return np.where(uncertain, mean * tails[1] - level * tails[0], np.maximum(mean - level, 0))
    square = (mean**2 + spread**2) * tails[2] - 2 * level * mean * tails[1] + level**2 * tails[0]
    return np.where(uncertain, square, np.maximum(mean - level, 0) ** 2) / 2
