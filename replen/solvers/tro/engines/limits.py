"""Limits that items share, as numbered constraints: capacity and budget on orders, a warehouse on stock."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Mask, PerItem, Rows
from replen.messages import Message
from replen.tolerances import SUM_NOISE


@dataclass(frozen=True, slots=True)
class LimitUse(PerItem):
    """What each item takes of one kind of limit. Matrices are (items, entries).

    An entry uses `weight` per unit ordered for its step. Where there is a `level`, it uses that for each unit by
    which the total ordered up to its step exceeds the level.
    """

    limit: Message  # which limit, as a note names it
    constraint: Ints  # -1 for none
    step: Ints
    weight: Floats
    level: Floats | None = None

    def amounts(self, orders: Floats) -> Floats:
        """What each entry uses under these orders."""
        if self.level is None:
            return self.weight * np.take_along_axis(orders, self.step, axis=1)
        totals = np.take_along_axis(np.cumsum(orders, axis=1), self.step, axis=1)
        return np.asarray(self.weight * np.maximum(totals - self.level, 0))

    def unpadded(self) -> Self:
        """Without the entries that no item has a constraint for."""
        kept = (self.constraint >= 0).any(axis=0)
        level = None if self.level is None else self.level[:, kept]
        return type(self)(self.limit, self.constraint[:, kept], self.step[:, kept], self.weight[:, kept], level)

    def lookup(self, values: Floats | Mask) -> Floats:
        """Each entry's value out of one per constraint; 0 where it has no constraint."""
        return np.append(values, 0.0)[self.constraint]


@dataclass(frozen=True, slots=True)
class Limits:
    """Ordering nothing always fits, since `room` is never negative."""

    uses: tuple[LimitUse, ...]
    room: Floats

    @classmethod
    def none(cls) -> Self:
        return cls((), np.empty(0))

    def adding(self, use: LimitUse, room: Floats) -> Self:
        """With one more kind of limit, whose constraints count from 0 in `room`. Infinite room is no constraint."""
        counts = (use.constraint >= 0) & (use.weight > 0) & np.isfinite(use.lookup(room))
        if not counts.any():
            return self
        use = use.replace(constraint=np.where(counts, use.constraint + len(self.room), -1))
        return type(self)((*self.uses, use), np.concatenate([self.room, np.maximum(room, 0)]))

    def take(self, rows: Rows) -> Self:
        """The limits of some items, with only the constraints that concern them."""
        uses = [use.take(rows) for use in self.uses]
        kept = np.unique(np.concatenate([[-1], *(use.constraint.ravel() for use in uses)]))
        renumbered = (use.replace(constraint=np.searchsorted(kept, use.constraint) - 1) for use in uses)
        return type(self)(tuple(use.unpadded() for use in renumbered), self.room[kept[1:]])

    def used_by(self, owners: Ints, size: int, orders: Floats) -> Floats:
        """(size, constraints): the total use by the items of each owner."""
        width = len(self.room) + 1
        total = np.zeros(size * width)
        for use in self.uses:
            places = owners[:, None] * width + use.constraint + 1
            total += np.bincount(places.ravel(), use.amounts(orders).ravel(), size * width)
        return total.reshape(size, width)[:, 1:]

    def used(self, orders: Floats) -> Floats:
        """The total use of each constraint."""
        return np.asarray(self.used_by(np.zeros(len(orders), dtype=np.int64), 1, orders)[0])

    def broken(self, orders: Floats) -> Mask:
        """The constraints that these orders exceed."""
        return self.used(orders) > self.room * (1 + SUM_NOISE)

    def after(self, orders: Floats) -> Self:
        """The limits on whatever is ordered on top of these orders."""
        totals = np.cumsum(orders, axis=1)
        uses = (
            use
            if use.level is None
            else use.replace(level=np.maximum(use.level - np.take_along_axis(totals, use.step, axis=1), 0))
            for use in self.uses
        )
        return type(self)(tuple(uses), np.maximum(self.room - self.used(orders), 0))

    def cut_to_fit(self, orders: Floats) -> Floats:
        """The orders, cut in proportion wherever they break a limit."""
        used = self.used(orders)
        cuts = 1 - np.divide(self.room, used, out=np.ones_like(used), where=used > self.room)
        cut = np.zeros_like(orders)
        for use in self.uses:
            if use.level is None:
                np.maximum.at(cut, (np.arange(len(orders))[:, None], use.step), use.lookup(cuts))
            else:  # Stock comes from all earlier orders, and shrinks at least in proportion to them.
                cut = np.maximum(
                    cut, (use.lookup(cuts) * (use.amounts(orders) > 0)).max(axis=1, keepdims=True, initial=0)
                )
        return np.asarray(orders * (1 - cut))

    def linked(self, groups: Ints) -> Ints:
        """Merges the groups that share a constraint, and numbers the result from 0."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        size = int(groups.max()) + 1
        ends = [(groups[np.nonzero(use.constraint >= 0)[0]], use.constraint[use.constraint >= 0]) for use in self.uses]
        members, constraints = np.concatenate(ends, axis=1)
        nodes = size + len(self.room)
        graph = coo_array((np.ones(len(members)), (members, size + constraints)), shape=(nodes, nodes))
        return np.unique(connected_components(graph, directed=False)[1][groups], return_inverse=True)[1]

    def concerned(self, constraints: Mask) -> Mask:
        """The items that take part in any of these constraints."""
        return np.asarray(np.any([use.lookup(constraints).any(axis=1) for use in self.uses], axis=0))
