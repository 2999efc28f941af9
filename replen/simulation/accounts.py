"""A projection's figures, by month and in all."""

from dataclasses import dataclass, fields

import numpy as np

from replen.arrays import Floats, Ints, Items, PerItem, Position
from replen.simulation.expected import Expected
from replen.simulation.ledger import Ledger
from replen.simulation.lines import Lines


@dataclass(frozen=True, slots=True)
class Months(PerItem):
    """Each is (items, months). opening + received - demand + lost - shipped - waste = closing."""

    opening: Floats
    demand: Floats
    ordered: Floats
    received: Floats
    short: Floats  # not served on time
    closing: Floats
    spend: Floats
    stock_value: Floats  # of the closing stock
    lost: Floats
    shipped: Floats  # to other locations
    waste: Floats


@dataclass(frozen=True, slots=True)
class Outcome(PerItem):
    """What is expected of each item over the whole projection."""

    spend: Floats
    mean_stock_value: Floats
    stock_value: Floats  # the mean over the later half, by when a change has taken hold
    demand: Floats
    unserved: Floats
    short_share: Floats  # of the periods
    ordering: Floats  # this and the next are costs
    holding: Floats
    shortfall: Floats  # the units that pay `shortage_cost`
    orders: Floats
    ordered: Floats
    spread: Floats  # of the demand that an order protects against, on average
    waste: Floats  # a cost


class Accounts:
    def __init__(self, items: Items, month: Ints, opening: Position) -> None:
        self._items, self._month, self._price = items, month, np.nan_to_num(items.unit_cost)
        self.ledger, self._stock = Ledger(items), opening.stock
        self.months = Months(*np.zeros((len(fields(Months)), len(items), month[-1] + 1)))
        self._sums = Outcome(*np.zeros((len(fields(Outcome)), len(items))))
        # What the buyer has approved of this plan is on order already, and is still this month's spend.
        approved = opening.ordered * opening.decided
        self.months.ordered[:, 0], self.months.spend[:, 0] = (
            approved,
            approved * np.nan_to_num(items.price_at(approved)) * ~items.is_transferred,
        )
        # The row, source (-1 for a move), month, units and spend of each line that is not from the item's own supplier.
        self.elsewhere = [np.empty((0, 5))]

    def record(
        self, t: int, lines: Lines, expected: Expected, wasted: Floats, protected: tuple[Floats, Floats]
    ) -> None:
        """`protected` is the period's mean demand, and the spread of that which an order protects against."""
        (mean, spread), size, received = protected, len(wasted), expected.received
        months, sums, at, stock = self.months, self._sums, self._month[t], expected.stock
        periods, waiting, value = len(self._month), self._items.backorder_fraction, expected.on_hand * self._price
        self.ledger.record(lines, received, expected.demand, stock, wasted)
        source = np.where((lines.sender >= 0) & ~self._items.is_transferred[lines.row], -1, lines.source)
        if (other := (source != 0) & (lines.quantity > 0)).any():
            figures = lines.row, source, np.full(len(other), at), lines.quantity, lines.spend
            self.elsewhere.append(np.column_stack(figures)[other])
        if t == 0 or self._month[t - 1] != at:
            months.opening[:, at] = self._stock
        self._stock = months.closing[:, at] = stock.closing - wasted
        months.stock_value[:, at] = np.maximum(self._stock, 0) * self._price
        for total, part in (
            (months.demand[:, at], expected.demand),
            (months.ordered[:, at], lines.by_item(lines.quantity, size)),
            (months.shipped[:, at], lines.shipped(size)),
            (months.waste[:, at], wasted),
            (months.received[:, at], received),
            (months.short[:, at], stock.lost + expected.unserved * waiting),
            (months.lost[:, at], stock.lost),
            (months.spend[:, at], lines.by_item(lines.spend, size)),
            (sums.mean_stock_value, value / periods),
            (sums.stock_value, value * (t >= periods // 2) / (periods - periods // 2)),
            (sums.demand, mean),
            (sums.unserved, expected.unserved),
            (sums.short_share, expected.risk / periods),
            (sums.holding, expected.on_hand * self._items.holding_cost),
            (sums.shortfall, expected.backlog + expected.unserved * (1 - waiting)),
            (sums.spread, spread / periods),
        ):
            total += part

    def outcome(self) -> Outcome:
        spend, ordered = (by_month.sum(axis=1) for by_month in (self.months.spend, self.months.ordered))
        paid = self.ledger.sums
        return self._sums.replace(
            spend=spend, ordered=ordered, ordering=paid.ordering, orders=paid.orders, waste=paid.waste
        )
