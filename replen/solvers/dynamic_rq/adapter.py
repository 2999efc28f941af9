"""The `dynamic-rq` solver."""

import numpy as np

from replen.arrays import Floats
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.reorder_point.lots import Lots, economic_lots
from replen.solvers.reorder_point.ordering import Trigger, note_free_orders, place_order, reorder_point_of, whole_lots
from replen.solvers.reorder_point.targets import target_level, target_notes
from replen.solvers.reorder_point.windows import lead_time_scenarios, protected_demand


def _cycle_stock(lots: Lots) -> Floats:
    return np.where((lots.order_cost > 0) & ~lots.idle, lots.size, 0.0)


def _single_lot(gap: Floats, lots: Lots) -> Floats:
    # With no order cost there is no lot to keep to, and one pack a period would starve the item.
    return np.where(lots.order_cost > 0, lots.size, whole_lots(gap, lots))


def _up_to_level(gap: Floats, lots: Lots) -> Floats:
    return gap + _cycle_stock(lots)


_QUANTITIES = {"lots": whole_lots, "single-lot": _single_lot, "order-up-to": _up_to_level}


def _solve(problem: Problem) -> Orders:
    items, variant = problem.items, problem.settings.dynamic_rq.variant
    lots = economic_lots(problem)
    demand = protected_demand(problem, *lead_time_scenarios(items), lots.delivery)
    trigger = Trigger(target_level(items, demand, lots), demand.expected, items.lead_time + items.review)
    orders = place_order(problem, lots, trigger, _QUANTITIES[variant])
    if variant == "order-up-to":
        orders.figures["order_up_to"] = reorder_point_of(lots, trigger) + _cycle_stock(lots)
    orders.notes.update(target_notes(items))
    note_free_orders(orders.notes, lots)
    return orders


DYNAMIC_RQ = Solver(_solve)
