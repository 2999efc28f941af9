"""One-dimensional minimisation, for many items at once."""

from collections.abc import Callable

import numpy as np

from replen.arrays import Floats

_GOLDEN = (np.sqrt(5) - 1) / 2


def golden_section(cost: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> Floats:
    """The minimiser between two bounds. Every item takes the same steps, so none depends on another."""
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
