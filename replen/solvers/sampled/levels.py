"""From an item's exposure to its reorder level and order-up-to level.

Both are counted from the stock that the item will have anyway, so it orders when the reorder level is above 0.
"""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Mask, PerItem
from replen.compiled import kernel
from replen.solvers.sampled.paths import Exposure

_HALVINGS = 24


@dataclass(frozen=True, slots=True)
class Terms(PerItem):
    """Costs per period, and what the order must achieve."""

    holding: Floats
    shortage: Floats
    ordering: Floats  # the cost of an order, spread over the periods of one review
    lost_share: Floats
    smallest: Floats  # order that the supplier takes
    pack: Floats
    most_risk: Floats  # infinite where there is no service level
    most_unfilled: Floats  # units per period; infinite where there is no fill rate
    target_only: Mask  # the shortage cost is only a stand-in for the service target

    @property
    def has_target(self) -> Mask:
        return np.isfinite(self.most_risk) | np.isfinite(self.most_unfilled)

    @property
    def priced_as_lost(self) -> Floats:
        """A stand-in shortage cost yields its service target only if it is charged as for backorders."""
        return np.where(self.target_only, 0.0, self.lost_share)


@dataclass(frozen=True, slots=True)
class Levels(PerItem):
    reorder: Floats
    up_to: Floats
    cost: Floats  # per period, in the long run


@dataclass(frozen=True, slots=True)
class CostCurve(PerItem):
    """Holding and shortage cost of one period on the exposure's grid, and its slopes beyond either end."""

    table: Floats
    shape: Floats  # (items, 4): start, step, slope on the left, slope on the right

    @classmethod
    def of(cls, exposure: Exposure, terms: Terms) -> "CostCurve":
        table = terms.holding[:, None] * exposure.left
        waiting = terms.shortage * (1 - terms.priced_as_lost)
        table += waiting[:, None] * exposure.backlog
        table += (terms.shortage - waiting)[:, None] * exposure.unfilled
        return cls(table, np.column_stack([exposure.start, exposure.step, -waiting, terms.holding]))


def base_stock(curve: CostCurve) -> Levels:
    """The best levels where ordering is free."""
    best = curve.table.argmin(axis=1)
    level = curve.shape[:, 0] + best * curve.shape[:, 1]
    return Levels(level, level.copy(), curve.table[np.arange(len(best)), best])


def with_order_cost(curve: CostCurve, free: Levels, ordering: Floats, dwell: Floats, cell: Floats) -> Levels:
    """The (s, S) levels with the least cost per period over an order cycle."""
    return Levels(*_cycle_levels(curve.table, curve.shape, free.up_to, ordering, dwell, cell))


def with_smallest_order(curve: CostCurve, levels: Levels, terms: Terms, exposure: Exposure) -> Levels:
    """Lowers the reorder level to where even the smallest order is worth its stock."""
    lot_cost = terms.holding * terms.smallest / 2 + terms.ordering * exposure.unfilled[:, 0] / terms.smallest
    costs = np.maximum(levels.cost, lot_cost)
    reorder = _worth_ordering(
        curve.table, curve.shape, exposure.unfilled, levels.reorder, terms.smallest, terms.priced_as_lost, costs
    )
    return levels.replace(reorder=reorder)


def with_service(levels: Levels, terms: Terms, exposure: Exposure, dwell: Floats, cell: Floats) -> Levels:
    """Moves both levels up until the order cycle meets the service targets, or down to them if they alone count."""
    width = np.minimum(levels.up_to - levels.reorder, cell * dwell.shape[1])
    # Where the smallest order sets the cycle, the position is spread evenly over one such order.
    lot_binds = (width < terms.smallest) | (terms.ordering == 0)
    weights = np.where(lot_binds[:, None], 1.0, dwell)
    width = np.where(lot_binds, terms.smallest, np.where(cell == 1, np.ceil(width - 1e-6) - 0.5, width))
    cell = np.where(lot_binds, terms.smallest / dwell.shape[1], cell)
    tables, limits = (exposure.risk, exposure.unfilled), (terms.most_risk, terms.most_unfilled)
    top = _serving_level(tables, limits, (exposure.start, exposure.step, width, cell), weights)
    reorder = top - width + np.where(lot_binds, cell / 2, 0)
    up_to = np.where(lot_binds, reorder + terms.smallest / 2, top)
    # Lost sales do not lower the position, so a reorder level below an empty shelf would never be reached.
    fails_empty = (exposure.risk[:, 0] > terms.most_risk) | (exposure.unfilled[:, 0] > terms.most_unfilled)
    lift = np.where((terms.lost_share > 0) & fails_empty, np.maximum(exposure.start + 1e-3 - reorder, 0), 0)
    reorder, up_to = reorder + lift, up_to + lift
    moved = terms.target_only | (reorder > levels.reorder)
    up_to = np.where(terms.target_only, up_to, np.maximum(up_to, levels.up_to))
    return Levels(np.where(moved, reorder, levels.reorder), np.where(moved, up_to, levels.up_to), levels.cost)


def cost_of(curve: CostCurve, quantities: Floats) -> Floats:
    """The curve at (items, any number of) quantities."""
    return _costs(curve.table, curve.shape, np.ascontiguousarray(quantities))


@kernel
def _cost(table: Floats, shape: Floats, i: int, quantity: float) -> float:
    place, last = (quantity - shape[i, 0]) / shape[i, 1], table.shape[1] - 1
    if not place > 0:
        return float(table[i, 0] + place * shape[i, 1] * shape[i, 2])
    if place >= last:
        return float(table[i, last] + (place - last) * shape[i, 1] * shape[i, 3])
    node = int(place)
    return float(table[i, node] + (place - node) * (table[i, node + 1] - table[i, node]))


@kernel
def _costs(table: Floats, shape: Floats, quantities: Floats) -> Floats:
    costs = np.empty_like(quantities)
    for i in range(len(costs)):
        for k in range(costs.shape[1]):
            costs[i, k] = _cost(table, shape, i, quantities[i, k])
    return costs


@kernel
def _cycle_levels(
    table: Floats, shape: Floats, free: Floats, ordering: Floats, dwell: Floats, cell: Floats
) -> tuple[Floats, Floats, Floats]:
    cells = dwell.shape[1]
    reorder, up_to, least = np.empty(len(free)), np.empty(len(free)), np.full(len(free), np.inf)
    costs = np.empty(2 * cells)
    for i in range(len(free)):
        for k in range(2 * cells):
            costs[k] = _cost(table, shape, i, free[i] + (k - cells) * cell[i])
        up_to[i] = free[i]
        for top in range(cells, 2 * cells):
            if costs[top] > least[i]:
                break
            spent, time = ordering[i], 0.0
            for j in range(cells):
                if top - j < cells and costs[top - j] * time > spent:
                    break
                spent += dwell[i, j] * costs[top - j]
                time += dwell[i, j]
            if spent / time < least[i]:
                least[i], up_to[i] = spent / time, free[i] + (top - cells) * cell[i]
        # An order is due once a period without it would cost more than the average period.
        low, high = min(shape[i, 0], free[i]) - shape[i, 1], free[i]
        if shape[i, 2] < 0:
            low += least[i] / shape[i, 2]
        pays = _cost(table, shape, i, low) > least[i]
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if _cost(table, shape, i, middle) > least[i] else (low, middle)
        reorder[i] = low if pays else -np.inf
    return reorder, up_to, least


@kernel
def _worth_ordering(
    table: Floats, shape: Floats, unfilled: Floats, reorder: Floats, smallest: Floats, lost_share: Floats, usual: Floats
) -> Floats:
    lowered = reorder.copy()
    for i in range(len(reorder)):
        if not np.isfinite(reorder[i]):
            continue
        low, high = reorder[i] - smallest[i], reorder[i]
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            # Waiting a period spares the dearest one of the cycle, but only as far as demand uses up the position.
            node = int(min(max((middle - shape[i, 0]) / shape[i, 1], 0), table.shape[1] - 1))
            idle = lost_share[i] * unfilled[i, node] / unfilled[i, 0] if unfilled[i, 0] > 0 else 0.0
            ordered = _cost(table, shape, i, middle + smallest[i])
            spared = ordered - idle * max(ordered - usual[i], 0.0)
            low, high = (middle, high) if _cost(table, shape, i, middle) > spared else (low, middle)
        lowered[i] = low
    return lowered


@kernel
def _serving_level(
    tables: tuple[Floats, Floats],
    limits: tuple[Floats, Floats],
    sizes: tuple[Floats, Floats, Floats, Floats],
    weights: Floats,
) -> Floats:
    """The lowest top of an order cycle whose periods, on average, keep risk and unfilled demand within limits."""
    (risk, unfilled), (start, step, width, cell) = tables, sizes
    last = risk.shape[1] - 1
    tops = np.empty(len(start))
    for i in range(len(start)):
        low, high = start[i], start[i] + last * step[i] + width[i]
        for _ in range(_HALVINGS):
            top = (low + high) / 2
            time = risked = missed = 0.0
            for j in range(min(int(width[i] / cell[i] + 1.5), weights.shape[1])):
                weight = weights[i, j] * min(max(width[i] / cell[i] + 0.5 - j, 0.0), 1.0)
                place = (top - j * cell[i] - start[i]) / step[i]
                node = int(min(max(place, 0), last - 1))
                share = min(max(place - node, 0.0), 1.0)
                time += weight
                risked += weight * (1.0 if place < 0 else risk[i, node])
                missed += weight * (unfilled[i, node] + share * (unfilled[i, node + 1] - unfilled[i, node]))
            serves = risked <= limits[0][i] * time and missed <= limits[1][i] * time
            low, high = (low, top) if serves else (top, high)
        tops[i] = high
    return tops
