"""From a reorder point to today's order."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Notes, add_note
from replen.messages import solver_notes
from replen.solvers.interface import Orders, Problem
from replen.solvers.reorder_point.lots import Lots, lots_to_cover
from replen.tolerances import QUANTITY_NOISE


@dataclass(frozen=True, slots=True)
class Trigger:
    """The position below which an item is ordered."""

    level: Floats
    demand: Floats  # expected over the periods that the level protects
    window: Ints  # the lead time and review: an open order that is due later is late
    later_demand: Floats | float = 0.0  # the part of `demand` that falls after the window


def whole_lots(gap: Floats, lots: Lots) -> Floats:
    """A lot that is only the supplier's minimum need not be ordered in multiples."""
    return np.where(lots.size > lots.smallest, lots_to_cover(gap, lots.size) * lots.size, np.maximum(gap, lots.size))


def reorder_point_of(lots: Lots, trigger: Trigger) -> Floats:
    """A loose target with a large lot can put the level below 0, where customers would wait with nothing on order."""
    return np.where(lots.idle, 0.0, np.maximum(trigger.level, lots.least_level))


def place_order(
    problem: Problem,
    lots: Lots,
    trigger: Trigger,
    quantity: Callable[[Floats, Lots], Floats] = whole_lots,
) -> Orders:
    """`quantity` says what to order for a position that is some gap below the trigger."""
    level = reorder_point_of(lots, trigger)
    safety_stock = np.where(lots.idle, 0.0, level - trigger.demand)

    def need_at(position: Floats) -> Floats:
        gap = level - position
        return np.where(gap > QUANTITY_NOISE, np.where(lots.idle, gap, quantity(gap, lots)), 0.0)

    need = need_at(problem.position.total)
    figures = {"lot": np.where(lots.idle, 0.0, lots.size)}
    notes: Notes = {}
    if (trigger.window < problem.position.arrivals.shape[1]).any():
        needed_soon = np.maximum(level - trigger.later_demand, 0)
        late = _late_supply(problem, needed_soon, np.where(lots.idle, 0.0, lots.rate), trigger.window)
        bridge = np.minimum(need_at(late.position), late.shortfall)
        add_note(notes, solver_notes.BRIDGES_LATE_ORDER, bridge > need + QUANTITY_NOISE)
        need = np.maximum(need, bridge)
        gap = np.where(late.position > late.in_time, needed_soon - late.in_time - need, 0.0)
        figures["supply_gap"] = np.where(gap > QUANTITY_NOISE, gap, np.nan)
        add_note(notes, solver_notes.EXPEDITE_OPEN_ORDER, gap > QUANTITY_NOISE)
    add_note(notes, solver_notes.ONLY_BACKORDERS, lots.idle)
    add_note(notes, solver_notes.BELOW_EXPECTED_DEMAND, safety_stock < -QUANTITY_NOISE)
    return Orders(need, figures, notes, reorder_point=level, safety_stock=safety_stock)


def note_free_orders(notes: Notes, lots: Lots) -> None:
    add_note(
        notes, solver_notes.FREE_ORDERS_SMALLEST_LOT, (lots.order_cost == 0) & (lots.size <= lots.smallest) & ~lots.idle
    )


@dataclass(frozen=True, slots=True)
class _LateSupply:
    in_time: Floats  # stock, and the orders due within the window
    position: Floats  # with those that miss it only narrowly
    shortfall: Floats  # the most that is lacking before the last of the others comes


def _late_supply(problem: Problem, level: Floats, rate: Floats, window: Ints) -> _LateSupply:
    """An order that misses the window by under half its length still counts: a new one would barely beat it."""
    stock, arrivals = problem.position.stock, problem.position.arrivals
    periods = np.arange(arrivals.shape[1])
    late = np.flatnonzero(((arrivals > 0) & (periods >= window[:, None])).any(axis=1))
    in_time, position, shortfall = problem.position.total, problem.position.total, np.zeros(len(stock))
    arrivals, beyond = arrivals[late], periods - window[late, None]
    distant = beyond >= (window[late, None] + 1) // 2
    in_time[late] -= np.sum(arrivals, axis=1, where=beyond >= 0)
    position[late] -= np.sum(arrivals, axis=1, where=distant)
    supply_before = stock[late, None] + np.cumsum(arrivals, axis=1) - arrivals
    lacking = level[late, None] + rate[late, None] * beyond - supply_before
    shortfall[late] = np.max(lacking, axis=1, where=distant & (arrivals > 0), initial=0)
    return _LateSupply(in_time, position, shortfall)
