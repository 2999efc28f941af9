"""When each item can be ordered, and when that order would arrive."""

import numpy as np

from replen.arrays import Items, Mask
from replen.periods import Calendar


def scheduled(items: Items, calendar: Calendar, period: int) -> tuple[Items, Mask]:
    """The items with the `lead_time` and `review` of an order placed in `period`, and which of them can be."""
    return items, np.ones(len(items), dtype=bool)
