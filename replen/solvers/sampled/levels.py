"""From an item's exposure to its reorder level and order-up-to level.

Both are counted from the stock that the item will have anyway, so it orders when the reorder level is above 0.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Mask, PerItem, Rows
from replen.compiled import kernel, subroutine
from replen.solvers.sampled.dwell import Dwell
from replen.solvers.sampled.paths import Exposure
from replen.solvers.search import bisect
from replen.tolerances import QUANTITY_NOISE

_HALVINGS = 24
_ABOVE_EMPTY = 1e-3  # units by which a reorder level must clear an empty shelf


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


class CostCurve(NamedTuple):
    """Holding and shortage cost of one period on the exposure's grid, and its slopes beyond either end."""

    table: Floats
    start: Floats
    step: Floats
    left_slope: Floats
    right_slope: Floats

    @classmethod
    def of(cls, exposure: Exposure, terms: Terms) -> "CostCurve":
        table = terms.holding[:, None] * exposure.left
        waiting = terms.shortage * (1 - terms.priced_as_lost)
        table += waiting[:, None] * exposure.backlog
        table += (terms.shortage - waiting)[:, None] * exposure.unfilled
        return cls(table, exposure.start, exposure.step, left_slope=-waiting, right_slope=terms.holding)

    def take(self, rows: Rows) -> "CostCurve":
        return CostCurve(*(column[rows] for column in self))

    def at(self, quantities: Floats) -> Floats:
        """The cost at one quantity for each item, or at a row of them."""
        return _costs(self, np.ascontiguousarray(quantities).reshape(len(self.table), -1)).reshape(quantities.shape)


class _Cycle(NamedTuple):
    """The positions that an order cycle passes through, in cells from its top down."""

    width: Floats  # units
    cell: Floats
    weights: Floats  # (items, cells): the time spent in each


def base_stock(curve: CostCurve) -> Levels:
    """The best levels where ordering is free."""
    best = curve.table.argmin(axis=1)
    level = curve.start + best * curve.step
    return Levels(level, level.copy(), curve.table[np.arange(len(best)), best])


def with_order_cost(curve: CostCurve, free: Levels, ordering: Floats, dwell: Dwell) -> Levels:
    """The (s, S) levels with the least cost per period over an order cycle."""
    up_to, cost = _cheapest_cycles(curve, free.up_to, ordering, dwell.within_reach, dwell.cell)
    # An order is due once a period without it would cost more than the average period.
    low = np.minimum(curve.start, free.up_to) - curve.step
    low += np.divide(cost, curve.left_slope, out=np.zeros_like(cost), where=curve.left_slope < 0)
    reorder = bisect(lambda level: curve.at(level) > cost, low, free.up_to, _HALVINGS).low
    return Levels(np.where(curve.at(low) > cost, reorder, -np.inf), up_to, cost)


def with_smallest_order(curve: CostCurve, levels: Levels, terms: Terms, exposure: Exposure) -> Levels:
    """Lowers the reorder level to where even the smallest order is worth its stock."""
    lot_cost = terms.holding * terms.smallest / 2 + terms.ordering * exposure.unfilled[:, 0] / terms.smallest
    usual, lost_share = np.maximum(levels.cost, lot_cost), terms.priced_as_lost
    stocked = np.isfinite(levels.reorder)
    high = np.where(stocked, levels.reorder, 0)

    def pays(level: Floats) -> Mask:
        return _order_pays(level, curve, exposure.unfilled, terms.smallest, lost_share, usual)

    lowered = bisect(pays, high - terms.smallest, high, _HALVINGS).low
    return levels.replace(reorder=np.where(stocked, lowered, levels.reorder))


def with_service(levels: Levels, terms: Terms, exposure: Exposure, dwell: Dwell, position: Floats) -> Levels:
    """Moves both levels up until the order cycle meets the service targets, or down to them if they alone count."""
    cell, cells = dwell.cell, dwell.in_all.shape[1]
    # A cheap item's costs may call for no order at all. Its target does, for a lot that lasts at most a year.
    width = np.minimum(levels.up_to - levels.reorder, np.minimum(cell * cells, dwell.demand))
    # Where the smallest order sets the cycle, the position is spread evenly over one such order.
    lot_binds = (width < terms.smallest) | (terms.ordering == 0)
    weights = np.where(lot_binds[:, None], 1.0, dwell.in_all)
    width = np.where(lot_binds, terms.smallest, np.where(cell == 1, np.ceil(width - QUANTITY_NOISE) - 0.5, width))
    cell = np.where(lot_binds, terms.smallest / cells, cell)
    cycle, highest = _Cycle(width, cell, weights), exposure.start + (exposure.risk.shape[1] - 1) * exposure.step + width

    def misses(top: Floats) -> Mask:
        return _misses_targets(top, cycle, exposure, terms.most_risk, terms.most_unfilled)

    top = bisect(misses, exposure.start, highest, _HALVINGS).high
    reorder = top - width + np.where(lot_binds, cell / 2, 0)
    up_to = np.where(lot_binds, reorder + terms.smallest / 2, top)
    # Lost sales do not lower the position, so a reorder level below an empty shelf would never be reached.
    fails_empty = (exposure.risk[:, 0] > terms.most_risk) | (exposure.unfilled[:, 0] > terms.most_unfilled)
    empty = np.maximum(exposure.start, -position)  # The tables start lower where a delivery may come early.
    lift = np.where((terms.lost_share > 0) & fails_empty, np.maximum(empty + _ABOVE_EMPTY - reorder, 0), 0)
    reorder, up_to = reorder + lift, up_to + lift
    moved = terms.target_only | (reorder > levels.reorder)
    up_to = np.where(terms.target_only, up_to, np.maximum(up_to, levels.up_to))
    return Levels(np.where(moved, reorder, levels.reorder), np.where(moved, up_to, levels.up_to), levels.cost)


@subroutine
def _cost(curve: CostCurve, i: int, quantity: float) -> float:
    table, step = curve.table, curve.step[i]
    place, last = (quantity - curve.start[i]) / step, table.shape[1] - 1
    if not place > 0:
        return float(table[i, 0] + place * step * curve.left_slope[i])
    if place >= last:
        return float(table[i, last] + (place - last) * step * curve.right_slope[i])
    node = int(place)
    return float(table[i, node] + (place - node) * (table[i, node + 1] - table[i, node]))


@kernel
def _costs(curve: CostCurve, quantities: Floats) -> Floats:
    costs = np.empty_like(quantities)
    for i in range(len(costs)):
        for k in range(costs.shape[1]):
            costs[i, k] = _cost(curve, i, quantities[i, k])
    return costs


@kernel
def _cheapest_cycles(
    curve: CostCurve, free: Floats, ordering: Floats, dwell: Floats, cell: Floats
) -> tuple[Floats, Floats]:
    """Each item's order-up-to level, and its cost per period."""
    cells = dwell.shape[1]
    up_to, least = free.copy(), np.full(len(free), np.inf)
    costs = np.empty(2 * cells)
    for i in range(len(free)):
        for k in range(2 * cells):
            costs[k] = _cost(curve, i, free[i] + (k - cells) * cell[i])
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
    return up_to, least


@kernel
def _order_pays(
    level: Floats, curve: CostCurve, unfilled: Floats, smallest: Floats, lost_share: Floats, usual: Floats
) -> Mask:
    """Whether the smallest order beats waiting, at each item's `level`."""
    pays = np.empty(len(level), np.bool_)
    for i in range(len(level)):
        # Waiting a period spares the dearest one of the cycle, but only as far as demand uses up the position.
        node = int(min(max((level[i] - curve.start[i]) / curve.step[i], 0), unfilled.shape[1] - 1))
        idle = lost_share[i] * unfilled[i, node] / unfilled[i, 0] if unfilled[i, 0] > 0 else 0.0
        ordered = _cost(curve, i, level[i] + smallest[i])
        pays[i] = _cost(curve, i, level[i]) > ordered - idle * max(ordered - usual[i], 0.0)
    return pays


@kernel
def _misses_targets(top: Floats, cycle: _Cycle, exposure: Exposure, most_risk: Floats, most_unfilled: Floats) -> Mask:
    """Whether the periods of a cycle from `top` down have, on average, too much risk or unfilled demand."""
    risk, unfilled, weights = exposure.risk, exposure.unfilled, cycle.weights
    last = risk.shape[1] - 1
    misses = np.empty(len(top), np.bool_)
    for i in range(len(top)):
        cell, cells = cycle.cell[i], cycle.width[i] / cycle.cell[i]
        time = risked = missed = 0.0
        for j in range(min(int(cells + 1.5), weights.shape[1])):
            weight = weights[i, j] * min(max(cells + 0.5 - j, 0.0), 1.0)
            place = (top[i] - j * cell - exposure.start[i]) / exposure.step[i]
            node = int(min(max(place, 0), last - 1))
            share = min(max(place - node, 0.0), 1.0)
            time += weight
            risked += weight * (1.0 if place < 0 else risk[i, node])
            missed += weight * (unfilled[i, node] + share * (unfilled[i, node + 1] - unfilled[i, node]))
        misses[i] = not (risked <= most_risk[i] * time and missed <= most_unfilled[i] * time)
    return misses
