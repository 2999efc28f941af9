"""The `sampled` solver."""

import numpy as np

from replen.arrays import Floats, Notes, add_note
from replen.messages import solver_notes
from replen.sharing import share_an_order, under_a_limit
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.sampled import inputs
from replen.solvers.sampled.dwell import Dwell
from replen.solvers.sampled.gaps import bridging_order, late_arrivals
from replen.solvers.sampled.levels import (
    CostCurve,
    Levels,
    Terms,
    base_stock,
    with_order_cost,
    with_service,
    with_smallest_order,
)
from replen.solvers.sampled.paths import CELLS, Exposure, project
from replen.solvers.slow_movers import with_slow_margin
from replen.tolerances import SAMPLED_NOISE, SUM_NOISE

_BLOCK = 500  # items at a time, which bounds the memory of their tables


def _solve(problem: Problem) -> Orders:
    size = len(problem.items)
    if size == 0:
        return Orders(np.zeros(0))
    blocks = [slice(first, first + _BLOCK) for first in range(0, size, _BLOCK)]
    return Orders.gather([(rows, _solve_block(problem.take(rows))) for rows in blocks], size)


def _solve_block(problem: Problem) -> Orders:
    items, terms = problem.items, inputs.terms_of(with_slow_margin(problem))
    demand = inputs.demand_of(problem, int((items.lead_time + items.review).max()))
    exposure = project(demand, inputs.supply_of(problem))
    curve = CostCurve.of(exposure, terms)
    levels = _levels(problem, terms, exposure, curve)
    need = np.where(levels.reorder > SAMPLED_NOISE, _order_size(levels, terms, exposure, curve), 0.0)
    priced = terms.target_only | ~terms.has_target
    gap = np.flatnonzero((need > 0) & priced & late_arrivals(problem).any(axis=1))
    if gap.size:
        need[gap] = bridging_order(problem.take(gap), need[gap], curve.take(gap), levels.take(gap), terms.take(gap))
    position = _position_in_time(problem)
    orders = Orders(need, reorder_point=np.where(np.isfinite(levels.reorder), position + levels.reorder, np.nan))
    return _explained(problem, orders, levels, exposure) if problem.explain else orders


def _position_in_time(problem: Problem) -> Floats:
    return np.asarray(problem.position.total - late_arrivals(problem).sum(axis=1))


def _levels(problem: Problem, terms: Terms, exposure: Exposure, curve: CostCurve) -> Levels:
    levels, size = base_stock(curve), len(problem.items)
    dwell = Dwell.none(size)
    # An order cost only lowers the reorder level. With enough stock, that matters only where someone reads it.
    items = problem.items
    read = (
        problem.explain
        | share_an_order(items)
        | under_a_limit(items, problem.settings)
        | (items.price_breaks.counts > 0)
    )
    rows = np.flatnonzero((terms.ordering > 0) & ((levels.reorder > 0) | terms.has_target | read))
    if rows.size:
        cycles = _order_cycle(problem.take(rows))
        dwell = Dwell.gather([(slice(None), dwell), (rows, cycles)], size)
        found = with_order_cost(curve.take(rows), levels.take(rows), terms.ordering[rows], cycles)
        levels = Levels.gather([(slice(None), levels), (rows, found)], size)
    levels = with_smallest_order(curve, levels, terms, exposure)
    rows = np.flatnonzero(terms.has_target)
    if rows.size:
        position = _position_in_time(problem)[rows]
        found = with_service(levels.take(rows), terms.take(rows), exposure.take(rows), dwell.take(rows), position)
        levels = Levels.gather([(slice(None), levels), (rows, found)], size)
    return levels


def _order_cycle(problem: Problem) -> Dwell:
    items, reach = problem.items, inputs.reach(problem.calendar)
    cell = inputs.cycle_cell(problem, CELLS)
    demand = inputs.demand_of(problem, int((items.lead_time + items.review).max()) + reach)
    return Dwell.of(demand, items.lead_time, items.review, cell, reach)


def _order_size(levels: Levels, terms: Terms, exposure: Exposure, curve: CostCurve) -> Floats:
    """A whole number of packs, rounded to the cheaper side."""
    reorder = np.maximum(levels.reorder, 0)
    wanted = np.maximum(levels.up_to - np.minimum(exposure.unsettled, reorder), 0)
    fewer = np.floor(wanted / terms.pack + SUM_NOISE) * terms.pack
    by_cost = (terms.ordering == 0) & ~terms.has_target
    round_up = np.where(by_cost, curve.at(fewer + terms.pack) < curve.at(fewer), wanted - fewer > terms.pack / 2)
    enough = np.where(terms.has_target, np.ceil(reorder / terms.pack - SAMPLED_NOISE) * terms.pack, 0)
    return np.asarray(np.maximum.reduce([fewer + round_up * terms.pack, terms.smallest, enough]))


def _explained(problem: Problem, orders: Orders, levels: Levels, exposure: Exposure) -> Orders:
    need, late = orders.need, late_arrivals(problem).sum(axis=1)
    position = _position_in_time(problem)
    node = np.clip((need - exposure.start) / exposure.step + SAMPLED_NOISE, 0, exposure.risk.shape[1] - 1).astype(
        np.int64
    )
    risk = np.where(need < exposure.start - SAMPLED_NOISE, 1.0, exposure.risk[np.arange(len(need)), node])
    stocked = np.isfinite(levels.reorder)
    figures = {
        "order_up_to": np.where(stocked, position + np.maximum(levels.up_to - exposure.unsettled, need), np.nan),
        "shortage_risk": risk,
        "late_supply": np.where(late > 0, late, np.nan),
    }
    notes: Notes = {}
    exposed = exposure.start + exposure.backlog[:, 0] > SAMPLED_NOISE
    add_note(notes, solver_notes.SUPPLY_COMES_LATE, (late > 0) & exposed)
    unmet = (need == 0) & (late == 0) & (risk > 0.5)
    add_note(notes, solver_notes.SHORTAGE_IS_CHEAPER, unmet)
    safety_stock = np.where(stocked, position + levels.reorder + exposure.lost - problem.protected_demand, np.nan)
    return orders.replace(figures=figures, notes=notes, safety_stock=safety_stock, lost=exposure.lost)


SAMPLED = Solver(_solve, inputs.horizon)
