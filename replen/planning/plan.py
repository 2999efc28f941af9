"""One period's orders for a chunk."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Mask, PerItem, Position
from replen.per_item import Entries
from replen.planning.rules.apply import OrderQuantities
from replen.solvers.interface import Orders


@dataclass(frozen=True, slots=True)
class ExtraLines(Entries):
    """Lines beside an item's main one: from a further supplier, or moved from another location."""

    terms: Items  # those of a move have the sender's `from_seed`
    source: Ints  # as in `Plan`
    quantities: OrderQuantities
    need: Floats


@dataclass(frozen=True, slots=True)
class Grounds(PerItem):
    """The demand and supply that an item's main line was planned on, and that its reason therefore gives."""

    forecast: Forecast  # a warehouse's is of what its shops will draw
    position: Position  # without the stock that will expire unsold, and with the extra lines
    unsold: Floats  # that stock
    cushion: Floats  # what a warehouse's shops can go without before they run short
    is_warehouse: Mask


@dataclass(frozen=True, slots=True)
class Plan(PerItem):
    orders: Orders  # as the solvers gave them
    quantities: OrderQuantities
    lead_time: Ints
    planned: Mask
    terms: Items | None = None  # of each main line; None where they are all the items' own
    source: Ints | None = None  # its supplier's number among the item's sources; 0 is the item's own
    extra: ExtraLines | None = None
    grounds: Grounds | None = None  # None in a backtest

    @property
    def quantity(self) -> Floats:
        return self.quantities.quantity

    @property
    def extra_quantity(self) -> Floats:
        if self.extra is None:
            return np.zeros(len(self.planned))
        return np.bincount(self.extra.row, self.extra.quantities.quantity, len(self.planned)).astype(np.float64)
