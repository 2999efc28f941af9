"""Service targets that lose the least for their stock: the last unit of money buys as much on every item."""

import numpy as np
from scipy.special import ndtr, ndtri

from replen.arrays import Floats

LOWEST, HIGHEST = 0.5, 0.999


def service_targets(charge: float, price: Floats, worth: Floats, rate: Floats, lot: Floats, spread: Floats) -> Floats:
    """Each item's share of periods with no shortage, if a unit of stock value is charged so much a period.

    A cycle should run out with the chance at which one more unit costs what it saves (Hadley and Whitin's rule). That
    chance is then averaged over the periods of the cycle. `lot` is the usual order, and `spread` that of its lead time.
    """
    rate, spread = np.maximum(rate, 1e-12), np.maximum(spread, 1e-9)
    held = charge * price * np.maximum(lot / rate, 1)
    safety = ndtri(np.clip(worth / (worth + held), 1e-9, 1 - 1e-9))
    width = np.maximum(lot - rate, 0) / spread + 1e-3
    risk = (_loss(safety) - _loss(safety + width)) / width
    return np.asarray(np.clip(1 - risk, LOWEST, HIGHEST).round(4))


def _loss(z: Floats) -> Floats:
    return np.asarray(np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - z * ndtr(-z))
