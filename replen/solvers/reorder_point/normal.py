"""Normal demand, and mixtures of it with one part per lead time: shortages at a stock level, and the reverse."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, PerItem
from replen.compiled import kernel, subroutine

_FAR = 12.0  # standard deviations beyond which nothing happens
_NEWTON_STEPS, _MOST_STEPS = 12, 80
_PRECISION = 1e-13  # of a level, as a share of the range searched
_TARGET_MARGIN = 1e-10  # lets a scenario with no spread meet a target that equals its probability but for rounding


@dataclass(frozen=True, slots=True)
class Mixture(PerItem):
    """Demand that is normal in each scenario. All three are (items, scenarios); padding has odds of 0."""

    mean: Floats
    sd: Floats
    odds: Floats

    @classmethod
    def single(cls, mean: Floats, sd: Floats) -> "Mixture":
        return cls(mean[:, None], sd[:, None], np.ones((len(mean), 1)))

    @property
    def expected(self) -> Floats:
        return self.average(self.mean)

    def average(self, by_scenario: Floats) -> Floats:
        """Each item's mean over its scenarios."""
        return np.asarray(np.einsum("ij,ij->i", by_scenario, self.odds))

    def stockouts(self, level: Floats) -> Floats:
        """The probability that demand exceeds `level`, by scenario. `level` is one column, or one per scenario."""
        return _measure(_dense(level - self.mean), _dense(self.sd)).stockouts

    def shortages(self, level: Floats) -> Floats:
        """The expected demand beyond `level`, by scenario."""
        return _measure(_dense(level - self.mean), _dense(self.sd)).shortages

    def level_for_risk(self, risk: ArrayLike, width: ArrayLike = 0.0) -> Floats:
        """The least level at which a stock-out has probability `risk`, for stock spread evenly `width` above it."""
        return self._level(risk, width)

    def level_for_shortage(self, shortage: ArrayLike) -> Floats:
        """The least level that leaves an expected `shortage`."""
        return self._level(shortage, np.inf)

    def _level(self, target: ArrayLike, width: ArrayLike) -> Floats:
        target, width = (np.full(len(self.mean), value, dtype=np.float64) for value in (target, width))
        return _levels(_dense(self.mean), _dense(self.sd), _dense(self.odds), target, width)


class _Measures(NamedTuple):
    stockouts: Floats
    shortages: Floats


def _dense(values: Floats) -> Floats:
    """One memory layout, so that each kernel compiles once."""
    return np.require(values, np.float64, ["C", "W"])


@subroutine
def _normal(slack: float, sd: float) -> tuple[float, float, float]:
    """Stock-out probability, expected shortage and density, for stock `slack` above the mean."""
    if slack >= _FAR * sd:
        return 0.0, 0.0, 0.0
    if slack <= -_FAR * sd:
        return 1.0, -slack, 0.0
    z = slack / sd
    tail, density = 0.5 * math.erfc(z / math.sqrt(2)), math.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
    return tail, sd * (density - z * tail), density / sd


@kernel
def _measure(slack: Floats, sd: Floats) -> _Measures:
    stockouts, shortages = np.empty_like(slack), np.empty_like(slack)
    for i in range(slack.shape[0]):
        for j in range(slack.shape[1]):
            stockouts[i, j], shortages[i, j], _ = _normal(slack[i, j], sd[i, j])
    return _Measures(stockouts, shortages)


@subroutine
def _exposure(slack: float, sd: float, width: float) -> tuple[float, float]:
    """What `_levels` holds to its target, and how fast it falls: a risk, or a shortage if `width` is infinite."""
    if width <= 1e-3 * sd:  # The difference below would lose its digits.
        tail, _, density = _normal(slack + width / 2, sd)
        return tail, density
    tail, shortage, _ = _normal(slack, sd)
    if width == np.inf:
        return shortage, tail
    top_tail, top_shortage, _ = _normal(slack + width, sd)
    return (shortage - top_shortage) / width, (tail - top_tail) / width


@kernel
def _levels(mean: Floats, sd: Floats, odds: Floats, targets: Floats, widths: Floats) -> Floats:
    """Newton's method on the logarithm, which is nearly straight in the tail, with bisection as a guard."""
    levels = np.empty(len(mean))
    for i in range(len(mean)):
        target, width = targets[i] * (1 + _TARGET_MARGIN), widths[i]
        low, high, level = np.inf, -np.inf, 0.0
        for j in range(mean.shape[1]):
            if odds[i, j] > 0:
                low, high = min(low, mean[i, j] - _FAR * sd[i, j]), max(high, mean[i, j] + _FAR * sd[i, j])
                level += odds[i, j] * (mean[i, j] + sd[i, j])
        low -= target if width == np.inf else width
        precision = _PRECISION * (high - low)
        for step in range(_MOST_STEPS):
            value, fall = 0.0, 0.0
            for j in range(mean.shape[1]):
                if odds[i, j] > 0:
                    part, part_fall = _exposure(level - mean[i, j], sd[i, j], width)
                    value, fall = value + odds[i, j] * part, fall + odds[i, j] * part_fall
            low, high = (level, high) if value > target else (low, level)
            move = math.log(value / target) * value / fall if value > 0 and fall > 0 else np.inf
            if abs(move) <= 1e5 * precision:  # Newton doubles the digits, so this move is the last that counts.
                high = level + move
                break
            if high - low <= precision:
                break
            level = level + move if step < _NEWTON_STEPS and low < level + move < high else (low + high) / 2
        levels[i] = high
    return levels
