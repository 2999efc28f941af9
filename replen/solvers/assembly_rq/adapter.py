"""The `assembly-rq` solver. Its items are components, whose demand already includes that of their products."""

import numpy as np

from replen.arrays import Floats, Items, Notes, add_note
from replen.kinds import MAX_LEAD_TIME
from replen.messages import solver_notes, solver_refusals
from replen.solvers.assembly_rq.costs import CROWDED, Components
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.reorder_point.lots import Lots, economic_lots
from replen.solvers.reorder_point.normal import Mixture
from replen.solvers.reorder_point.ordering import Trigger, place_order
from replen.solvers.reorder_point.targets import target_level
from replen.solvers.reorder_point.windows import protected_demand
from replen.solvers.search import newton

_STEPS = 20


def _solve(problem: Problem) -> Orders:
    items, lots = problem.items, economic_lots(problem)
    components = _components(problem, lots)
    usual = np.maximum(components.economic_lot, np.maximum(lots.rate * (items.lead_time + items.review), lots.smallest))
    lot = components.best_lot(np.maximum(components.economic_lot / 1000, lots.smallest), usual * 100, _STEPS)
    lots = lots.sized(lot)
    lot = lots.size
    demand = components.demand(lot)
    level = np.maximum(components.best_level(lot), _level_for_targets(items, components, lot))

    # The model's review is continuous, so the periods until the next order come on top of its reorder point.
    lead_time = np.where(lots.idle, items.lead_time, np.minimum(demand.lead_time, MAX_LEAD_TIME))
    punctual = _demand_if_punctual(problem, lots, lead_time)
    trigger = np.maximum(level + lots.review_demand, target_level(items, punctual, lots, per_cycle=False))
    due = np.floor(lead_time + 0.5)
    window = due.astype(np.int64) + items.review
    orders = place_order(problem, lots, Trigger(trigger, demand.mean + lots.review_demand, window))

    supplier, manufacturer = components.supplier_cost(lot), components.manufacturer_cost(lot, level)
    figures = {
        "mean_lead_time": lead_time,
        "supplier_cost": supplier,
        "manufacturer_cost": manufacturer,
        "joint_cost": supplier + manufacturer,
        "expected_fill_rate": np.maximum(1 - demand.shortage(level) / lot, 0),
    }
    orders.figures.update({name: np.where(lots.idle, np.nan, figure) for name, figure in figures.items()})
    add_note(orders.notes, solver_notes.ORDERS_OVERLAP, (demand.mean > CROWDED * lot) & ~lots.idle)
    orders.notes.update(_assumptions(items, components))
    return orders.replace(refusals=_refusals(problem), lead_time=np.where(components.exponent > 0, due, np.nan))


def _demand_if_punctual(problem: Problem, lots: Lots, lead_time: Floats) -> Mixture:
    """The model sees one rate and no review. This sees a peak in the forecast, the yield, and a lead time of 0."""
    within_forecast = np.minimum(lead_time, problem.items.lead_time + int(problem.calendar.periods_per_year))
    return protected_demand(problem, within_forecast[:, None], np.ones((len(lead_time), 1)), lots.delivery)


def _level_for_targets(items: Items, components: Components, lot: Floats) -> Floats:
    """A cycle's shortage over its lot is the share of demand unmet, and bounds the share of periods short."""
    demand, allowed = components.demand(lot), (1 - np.fmax(items.service_level, items.fill_rate)) * lot

    def move(level: Floats) -> Floats:
        """On the shortage's logarithm, which is straight for `compound` and nearly so for `product`."""
        shortage, step = demand.shortage(level), demand.scale * 1e-3
        fall = np.log(shortage / demand.shortage(level + step)) / step
        return np.asarray(np.log(shortage / allowed) / fall)

    return newton(move, np.zeros(len(lot)), 1 if components.lead_time_demand == "compound" else _STEPS)


def _components(problem: Problem, lots: Lots) -> Components:
    items, settings = problem.items, problem.settings.assembly_rq
    demand = _demand_if_punctual(problem, lots, items.lead_time.astype(np.float64))
    return Components(
        settings.coupling,
        settings.lead_time_demand,
        settings.min_safety_factor,
        rate=lots.rate,
        sigma=demand.sd[:, 0] / np.sqrt(items.lead_time + items.review),
        order_cost=lots.order_cost,
        setup_cost=np.nan_to_num(items.supplier_setup_cost),
        holding_cost=items.holding_cost,
        supplier_holding_cost=np.nan_to_num(items.supplier_holding_cost),
        kit_holding_cost=np.fmax(items.kit_holding_cost, 0),
        lead_time=items.lead_time.astype(np.float64),
        lead_time_lot=np.nan_to_num(items.lead_time_lot, nan=1.0),
        exponent=np.nan_to_num(items.lead_time_exponent),
        backorder_fraction=items.backorder_fraction,
        lost_sale_cost=items.shortage_cost,
        backorder_cost=np.nan_to_num(items.backorder_cost),
        # A shortage cost that was only derived from a target gives way to a backorder cost that the user gave.
        waiting_cost=np.where(items.shortage_derived & ~np.isnan(items.backorder_cost), 0, items.shortage_cost),
    )


def _assumptions(items: Items, components: Components) -> Notes:
    notes: Notes = {}
    add_note(notes, solver_notes.NO_SUPPLIER_SETUP_COST, np.isnan(items.supplier_setup_cost))
    add_note(notes, solver_notes.NO_SUPPLIER_HOLDING_COST, np.isnan(items.supplier_holding_cost))
    add_note(notes, solver_notes.LEAD_TIME_IGNORES_LOT, np.isnan(items.lead_time_exponent))
    add_note(notes, solver_notes.FREE_ORDERS_ANY_LOT, components.order_cost + components.setup_cost == 0)
    add_note(notes, solver_notes.EXPONENTIAL_LEAD_TIME, (items.lead_time_scenarios.probability > 0).sum(axis=1) > 1)
    return notes


def _refusals(problem: Problem) -> Notes:
    items, refusals = problem.items, Notes()
    add_note(refusals, solver_refusals.NEEDS_BILL_OF_MATERIALS, np.isnan(items.kit_holding_cost))
    lacks_lot = (items.lead_time_exponent > 0) & np.isnan(items.lead_time_lot)
    add_note(refusals, solver_refusals.NEEDS_LEAD_TIME_LOT, lacks_lot)
    return refusals


ASSEMBLY_RQ = Solver(_solve)
