"""What the items that are not planned take of the limits that they share with those that are."""

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask, OutsideUse, Position


def outside_use(items: Items, position: Position, planned: Mask, takes_space: Mask) -> OutsideUse:
    """An item is no longer planned when it is made inactive, and the money that was spent on it is still spent."""
    value = np.nan_to_num(position.ordered * items.price_at(position.ordered))
    volume = (np.maximum(position.stock, 0) + position.arrivals.sum(axis=1)) * items.volume * takes_space

    def passed_on(amounts: Floats, groups: Ints) -> Floats:
        groups = np.unique(groups, return_inverse=True)[1]
        totals, passed = np.bincount(groups, amounts * ~planned), np.zeros(len(items))
        present, first = np.unique(groups[planned], return_index=True)
        passed[np.flatnonzero(planned)[first]] = totals[present]
        return passed

    capacity = passed_on(position.ordered * (items.supplier >= 0), items.supplier)
    return OutsideUse(
        capacity, passed_on(value, items.is_transferred.astype(np.int64)), passed_on(volume, items.location)
    )
