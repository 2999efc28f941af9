"""The one stock balance: receive, then sell. Demand that stock cannot meet waits or is lost.

It is plain NumPy, so that `explain` can use it without loading a compiler.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.tolerances import DECIMALS


@dataclass(frozen=True, slots=True)
class Balance:
    """One period of each item. Stock is net of backorders, and so may be negative."""

    available: Floats  # after the receipts, and before the sales
    served: Floats  # from stock, in this period
    lost: Floats
    closing: Floats


def balance(opening: Floats, received: Floats, demand: Floats, backorder_fraction: Floats) -> Balance:
    """Negative demand is a return, and goes back into stock."""
    available, asked = opening + received, np.maximum(demand, 0)
    served = np.minimum(asked, np.maximum(available, 0))
    lost = (asked - served) * (1 - backorder_fraction)
    return Balance(available, served, lost, available - demand + lost)


def balances(opening: Floats, received: Floats, demand: Floats, backorder_fraction: Floats) -> Iterator[Balance]:
    """Period after period, for `received` and `demand` of (items, periods)."""
    for arriving, asked in zip(received.T, demand.T, strict=True):
        yield (period := balance(opening, arriving, asked, backorder_fraction))
        opening = period.closing


def moved_forward(
    counted: Floats, row: Ints, day: Ints, change: Floats, backorder_fraction: Floats, shipped: Mask | None = None
) -> Floats:
    """A count after what has happened since. Within a day come receipts, what is `shipped` elsewhere, and sales."""
    whole = (change > 0) | (False if shipped is None else shipped)
    order = np.lexsort((-change, ~whole, day, row))
    row, change, whole, stock = row[order], change[order], whole[order], counted.copy()
    # Every item's first event at once, then every item's second, and so on.
    turn = np.arange(len(row)) - np.searchsorted(row, row)
    by_turn = np.argsort(turn, kind="stable")
    for events in np.split(by_turn, np.flatnonzero(np.diff(turn[by_turn])) + 1):
        rows, changes = row[events], change[events]
        received, sold = changes * whole[events], -changes * ~whole[events]
        stock[rows] = balance(stock[rows], received, sold, backorder_fraction[rows]).closing
    return stock.round(DECIMALS)
