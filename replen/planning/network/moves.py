"""Moves stock from a location with excess to one that would buy, where that saves more than it costs."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask, Notes, PerItem, add_note
from replen.messages import supply_notes
from replen.planning.plan import ExtraLines
from replen.planning.rules.apply import OrderQuantities
from replen.planning.rules.exposure import demand_rate, demand_until, demand_within
from replen.planning.rules.rounding import units_in
from replen.solvers.interface import Orders, Problem
from replen.tolerances import SUM_NOISE

_SAFETY_SIGMAS = 2


@dataclass(frozen=True, slots=True)
class Spare(PerItem):
    """Stock on hand that items could do without."""

    seed: Ints
    product: Ints
    units: Floats
    rate: Floats  # at which the item would use it up itself
    wait: Floats  # periods until it would start to
    holding: Floats

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """Stock that expires stays where it is, since a delivery is taken to be fresh."""
        items, position, rows = problem.items, problem.position, np.arange(len(problem.items))
        keep, spread = problem.settings.moves.keep_days, problem.forecast.spread
        safety = _SAFETY_SIGMAS * spread[rows, np.minimum(items.lead_time + items.review, spread.shape[1]) - 1]
        kept = np.fmax(demand_until(problem, np.full(len(rows), keep)) + safety, items.max_stock)
        units = np.where(items.expires, 0, position.stock - kept)
        wait = problem.calendar.periods_in(keep) + items.lead_time
        return cls(items.seed, items.product, units, demand_rate(problem, rows), wait, items.holding_cost).take(
            units > 0
        )


def with_moves(problem: Problem, orders: Orders, orderable: Mask, spare: Spare) -> tuple[Problem, Orders, ExtraLines]:
    """Returns the problem with the moves on order, and the needs that are left."""
    items, moves, size = problem.items, problem.settings.moves, len(problem.items)
    lead_time = np.full(size, int(np.ceil(problem.calendar.periods_in(moves.lead_time_days) - SUM_NOISE)))
    every, position = np.arange(size), problem.position
    lasts = position.stock >= demand_within(problem, every, np.zeros_like(every), lead_time[:, None] + 1)[:, 0]
    wants = orderable & (orders.need > 0) & (items.product >= 0) & ((lead_time <= items.lead_time) | lasts)
    rows = np.flatnonzero(wants & np.isin(items.product, spare.product) & ~np.isin(items.seed, spare.seed))
    left, (packs, saving), sender = spare.units.copy(), np.zeros((2, size)), np.full(size, -1)
    for row in rows[np.lexsort((items.seed[rows], -(orders.need * items.shortage_cost)[rows]))]:
        donors = np.flatnonzero(spare.product == items.product[row])
        donors = donors[np.argsort(spare.seed[donors])]
        pack, need = items.pack_size[row], orders.need[row]
        units = np.minimum(np.floor(left[donors] / pack + SUM_NOISE), np.ceil(need / pack - SUM_NOISE)) * pack
        # The units taken are the last that the sender would have sold.
        held = spare.wait[donors] + (left[donors] - units / 2) / np.maximum(spare.rate[donors], SUM_NOISE)
        gain = units * (spare.holding[donors] * np.minimum(held, problem.calendar.periods_per_year) - moves.unit_cost)
        gain += items.order_cost[row] * np.minimum(units / need, 1) - moves.order_cost
        if gain[best := np.argmax(gain)] > 0 and units[best] > 0:
            packs[row], saving[row], sender[row] = np.rint(units[best] / pack), gain[best], spare.seed[donors[best]]
            left[donors[best]] -= units[best]
    moved = units_in(packs, items)
    problem = replace(problem, position=position.with_order(moved, lead_time))
    rows = np.flatnonzero(moved > 0)
    lines = _lines(problem, rows, moved[rows], sender[rows], lead_time[rows], saving[rows])
    return problem, orders.replace(need=_still_needed(problem, orders, moved)), lines


def _still_needed(problem: Problem, orders: Orders, moved: Floats) -> Floats:
    """A move that lifts the item above its reorder point puts off the whole order."""
    level = np.full(len(moved), np.nan)
    if orders.safety_stock is not None:
        level = problem.protected_demand + orders.safety_stock
    if orders.reorder_point is not None:
        level = np.where(np.isfinite(orders.reorder_point), orders.reorder_point, level)
    return np.where((moved > 0) & (problem.position.total > level), 0, np.maximum(orders.need - moved, 0))


def _lines(problem: Problem, rows: Ints, units: Floats, sender: Ints, lead_time: Ints, saving: Floats) -> ExtraLines:
    items, moves, notes = problem.items.take(rows), problem.settings.moves, Notes()
    terms = Items.of(
        len(rows),
        seed=items.seed,
        location=items.location,
        from_seed=sender,
        lead_time=lead_time,
        pack_size=items.pack_size,
        unit_cost=items.unit_cost,
        order_cost=moves.order_cost,
        premium=moves.unit_cost,
    )
    add_note(notes, supply_notes.MOVED.of(keep_days=f"{moves.keep_days:g}"), np.full(len(rows), problem.explain))
    quantities = OrderQuantities(units, items.unit_cost, notes, {"move_saving": saving.round(2)})
    return ExtraLines(len(problem.items), rows, terms, np.zeros(len(rows), dtype=np.int64), quantities, units)
