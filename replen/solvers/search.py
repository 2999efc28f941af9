"""Roots and minima in one dimension, for many items at once. No item's steps depend on another's.

A compiled kernel cannot call these. Two have a search of their own, since each item stops when it is done:
`reorder_point.normal` and `scenario_rq.rank`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from replen.arrays import Floats, Mask

_GOLDEN = (np.sqrt(5) - 1) / 2


class Bracket(NamedTuple):
    low: Floats
    high: Floats


def bisect(too_low: Callable[[Floats], Mask], low: Floats, high: Floats, steps: int) -> Bracket:
    """Narrows the bounds on the point at which `too_low` turns false."""
    for _ in range(steps):
        middle = (low + high) / 2
        below = too_low(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return Bracket(low, high)


def newton(move: Callable[[Floats], Floats], start: Floats, steps: int) -> Floats:
    """A root at or above 0, of a function straight enough to need no guard. A `move` of NaN leads to 0."""
    point = start
    for _ in range(steps):
        point = np.fmax(point + move(point), 0)
    return point


@dataclass(frozen=True, slots=True)
class Secant:
    """A bracketed secant (the Illinois rule), for a rising function that is too dear to bisect. The caller loops."""

    low: Floats
    high: Floats
    under: Floats  # how far the function is below its target at `low`
    over: Floats  # and above it at `high`
    raised_low: Floats | float = np.nan  # 1 where the last step did, and else 0; NaN before the first

    def trial(self, margin: Floats, interpolate: Mask) -> Floats:
        """The point expected to fall `margin` short of the target, or the middle where not to `interpolate`."""
        halves = np.full(len(self.low), 0.5)
        share = np.divide(self.under - margin, self.under + self.over, out=halves, where=interpolate)
        return self.low + (self.high - self.low) * np.where(share > 0, share, 0.5)

    def narrowed(self, trial: Floats, excess: Floats, *, fits: Mask, misses: Mask) -> Self:
        """Moves `low` to the trial where it `fits`, and `high` where it `misses`. `excess` is over the target."""
        return type(self)(
            low=np.where(fits, trial, self.low),
            high=np.where(misses, trial, self.high),
            under=np.where(fits, -excess, np.where(self.raised_low == 0, self.under / 2, self.under)),
            over=np.where(misses, excess, np.where(self.raised_low == 1, self.over / 2, self.over)),
            raised_low=fits.astype(np.float64),
        )


def golden_section(cost: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> Floats:
    """The minimiser between two bounds."""
    near, far = low, high  # `best` always divides near..far in the golden ratio, on the side of `near`
    best = far + _GOLDEN * (near - far)
    least = cost(best)
    for _ in range(steps):
        trial = near + _GOLDEN * (far - near)
        value = cost(trial)
        better = value < least
        near, far = np.where(better, best, trial), np.where(better, far, near)
        best, least = np.where(better, trial, best), np.where(better, value, least)
    return np.asarray(best)


def scan_and_refine(cost: Callable[[Floats], Floats], low: Floats, high: Floats, points: int, steps: int) -> Floats:
    """The same for a cost that may have several minima, or its least at a bound."""
    grid = np.linspace(0, 1, points)[:, None] * (high - low) + low
    costs = np.array([cost(row) for row in grid])
    place, items = costs.argmin(axis=0), np.arange(len(low))
    below, above = grid[np.maximum(place - 1, 0), items], grid[np.minimum(place + 1, points - 1), items]
    refined = golden_section(cost, below, above, steps)
    return np.where(cost(refined) < costs[place, items], refined, grid[place, items])
