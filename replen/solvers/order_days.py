"""Whether each item's supplier takes orders in a period, for the solvers that look ahead to it."""

import numpy as np

from replen.arrays import Ints, Items, Mask
from replen.periods import EVERY_DAY, Calendar, weekday_of


def has_closed_days(items: Items) -> Mask:
    """The items whose supplier has set order days, or a shutdown."""
    return np.asarray((items.order_days != EVERY_DAY) | (items.shutdowns.counts > 0))


def takes_orders(items: Items, calendar: Calendar, periods: Ints) -> Mask:
    """Whether each item's supplier is open for orders on some day of that item's period."""
    if not has_closed_days(items).any():
        return np.ones(len(items), dtype=bool)
    first, end = calendar.opening_day(periods), calendar.opening_day(periods + 1)
    days = first[:, None] + np.arange((end - first).max())
    weekdays = np.where(items.order_days == 0, EVERY_DAY, items.order_days)
    is_open = (days < end[:, None]) & ((weekdays[:, None] >> weekday_of(days)) & 1 == 1)
    # An order day that is no working day moves to the next one, so that is the day on which the supplier must be open.
    placed = np.maximum(days, calendar.first_day(periods)[:, None])
    for shutdown in items.shutdowns.entries():
        is_open &= ~((shutdown.first_day[:, None] <= placed) & (placed <= shutdown.last_day[:, None]))
    return np.asarray(is_open.any(axis=1))
