"""Moves a stock count forward by what has happened since."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel


def moved_forward(counted: Floats, row: Ints, day: Ints, change: Floats, backorder_fraction: Floats) -> Floats:
    """Receipts are positive changes and come first within a day. Demand that is lost takes no stock below 0."""
    order = np.lexsort((-change, day, row))
    return _apply(counted.copy(), row[order], change[order], backorder_fraction).round(6)


@kernel
def _apply(stock: Floats, row: Ints, change: Floats, backorder_fraction: Floats) -> Floats:
    for event in range(len(row)):
        item = row[event]
        unmet = max(-change[event] - max(stock[item], 0.0), 0.0)
        stock[item] += change[event] + unmet * (1 - backorder_fraction[item])
    return stock
