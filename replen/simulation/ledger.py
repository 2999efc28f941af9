"""The accounts of a replay."""

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask
from replen.compiled import kernel
from replen.planning.step import Plan

# Sums per item, over the periods.
MEASURES = (
    "ordering",
    "holding",
    "shortage",
    "purchases",
    "demand",
    "served",  # from stock, in the period in which it was asked for
    "stock_value",
    "orders",
    "short_periods",  # that end with a backlog or a lost sale
    "cycles",  # from one delivery to the next
    "short_cycles",
)
_ORDERING, _HOLDING, _SHORTAGE, _PURCHASES, _DEMAND, _SERVED, _VALUE, _ORDERS, _SHORT, _CYCLES, _SHORT_CYCLES = range(
    11
)
_NOISE = 1e-9


class Ledger:
    def __init__(self, items: Items, periods: int) -> None:
        self.periods = periods
        self.sums = np.zeros((len(items), len(MEASURES)))
        self.sums[:, _CYCLES] = 1
        self.by_period = np.zeros((periods, 3))  # ordering, holding and shortage cost of all items
        self.planned = np.ones(len(items), dtype=bool)  # the solver gave an answer in every period
        self._items = items
        self._price = np.nan_to_num(items.unit_cost)
        self._cycle_short = np.zeros(len(items), dtype=bool)
        self._period = 0
        self._shares_orders = bool(items.supplier_order_cost.any())
        if self._shares_orders:
            pairs = np.column_stack([items.supplier, items.location])
            self._order_group: Ints = np.unique(pairs, axis=0, return_inverse=True)[1]

    def __getitem__(self, measure: str) -> Floats:
        return self.sums[:, MEASURES.index(measure)]

    @property
    def total(self) -> Floats:
        """Ordering, holding and shortage cost per item."""
        return np.asarray(self.sums[:, :3].sum(axis=1))

    def record(self, plan: Plan, stock: Floats, received: Floats, demand: Floats) -> Floats:
        """Charges one period, and returns the stock at its end."""
        items, order_cost = self._items, self._items.order_cost
        if plan.orders.extra_cost is not None:
            order_cost = order_cost + np.nan_to_num(plan.orders.extra_cost)
        if self._shares_orders:
            lines = np.bincount(self._order_group, plan.quantity > 0)[self._order_group]
            order_cost = order_cost + items.supplier_order_cost / np.maximum(lines, 1)
        self.planned &= plan.planned
        self._period += 1
        return _charge(
            (stock, received, demand, plan.quantity, plan.quantities.unit_cost),
            (order_cost, items.holding_cost, items.shortage_cost, items.backorder_fraction, self._price),
            self._cycle_short,
            self.sums,
            self.by_period[self._period - 1],
        )


@kernel
def _charge(
    flows: tuple[Floats, Floats, Floats, Floats, Floats],
    costs: tuple[Floats, Floats, Floats, Floats, Floats],
    cycle_short: Mask,
    sums: Floats,
    period_sums: Floats,
) -> Floats:
    stock, received, demand, ordered, paid = flows
    order_cost, holding_cost, shortage_cost, backorder_fraction, price = costs
    closing = np.empty_like(stock)
    for i in range(len(stock)):
        available = stock[i] + received[i]
        asked = max(demand[i], 0.0)
        served = min(asked, max(available, 0.0))
        lost = (asked - served) * (1 - backorder_fraction[i])
        closing[i] = available - demand[i] + lost
        on_hand, short = max(closing[i], 0.0), max(-closing[i], 0.0) + lost
        if ordered[i] > 0:
            sums[i, _ORDERS] += 1
            sums[i, _ORDERING] += order_cost[i]
            period_sums[_ORDERING] += order_cost[i]
            if not np.isnan(paid[i]):
                sums[i, _PURCHASES] += ordered[i] * paid[i]
        sums[i, _HOLDING] += on_hand * holding_cost[i]
        sums[i, _SHORTAGE] += short * shortage_cost[i]
        period_sums[_HOLDING] += on_hand * holding_cost[i]
        period_sums[_SHORTAGE] += short * shortage_cost[i]
        sums[i, _DEMAND] += asked
        sums[i, _SERVED] += served
        sums[i, _VALUE] += on_hand * price[i]
        if received[i] > 0:
            sums[i, _CYCLES] += 1
            cycle_short[i] = False
        if short > _NOISE:
            sums[i, _SHORT] += 1
            sums[i, _SHORT_CYCLES] += not cycle_short[i]
            cycle_short[i] = True
    return closing
