"""Demand over an exponential lead time, in the two ways that the paper mixes."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from replen.arrays import Floats
from replen.solvers.search import newton

_NODES, _REACH, _NEWTON_STEPS = 40, 7.0, 6


@dataclass(frozen=True, slots=True)
class Compound:
    """Periods are independent. Above 0 the tail is exactly exponential."""

    rate: Floats  # μ
    sigma: Floats
    lead_time: Floats  # m, above 0

    @property
    def mean(self) -> Floats:
        return self.rate * self.lead_time

    @property
    def sd(self) -> Floats:
        return np.sqrt(self.lead_time * self.sigma**2 + self.mean**2)

    @property
    def scale(self) -> Floats:
        """a: the mean size of a shortage, given that there is one."""
        return np.asarray((self.mean + np.sqrt(self.mean**2 + 2 * self.sigma**2 * self.lead_time)) / 2)

    def shortage(self, level: Floats) -> Floats:
        """The expected units short in a cycle, with a reorder point of `level`."""
        scale = self.scale
        return np.asarray(scale**2 / (2 * scale - self.mean) * np.exp(-level / scale))

    def level_for_odds(self, odds: Floats) -> Floats:
        """The level at which one cycle in `odds` has a shortage, or 0 if fewer do even there."""
        scale = self.scale
        return np.asarray(scale * np.log(np.maximum(odds * scale / (2 * scale - self.mean), 1)))


@dataclass(frozen=True, slots=True)
class Product(Compound):
    """One normal demand rate holds for the whole lead time (equation 5 as printed)."""

    rates: Floats  # (items, nodes), from `rate_nodes`, as is the next
    weights: Floats

    @property
    def sd(self) -> Floats:
        return np.asarray(self.lead_time * np.sqrt(self.rate**2 + 2 * self.sigma**2))

    def _tails(self, level: Floats) -> Floats:
        return np.asarray(self.weights * np.exp(-(level / self.lead_time)[:, None] / self.rates))

    def shortage(self, level: Floats) -> Floats:
        return np.asarray(self.lead_time * np.einsum("ij,ij->i", self._tails(level), self.rates))

    def level_for_odds(self, odds: Floats) -> Floats:
        odds = np.maximum(odds, 1)

        def move(level: Floats) -> Floats:
            """On the tail's logarithm, which is convex and nearly straight."""
            tails = self._tails(level)
            tail, fall = tails.sum(axis=1), (tails / self.rates).sum(axis=1) / self.lead_time
            return np.asarray(np.log(tail * odds) * tail / fall)

        return newton(move, self.lead_time * (self.rate + self.sigma) * np.log(odds), _NEWTON_STEPS)


def rate_nodes(rate: Floats, sigma: Floats) -> tuple[Floats, Floats]:
    """Gauss-Legendre points and weights for a normal demand rate, over the part of it that is above 0."""
    points, weights = _legendre()
    low = -rate / np.maximum(sigma, rate / _REACH)
    half = (_REACH - low)[:, None] / 2
    z = low[:, None] + half * (points + 1)
    return rate[:, None] + sigma[:, None] * z, half * weights * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


@cache
def _legendre() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(_NODES)
