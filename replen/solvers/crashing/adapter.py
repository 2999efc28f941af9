"""The `crashing-rq` and `crashing-periodic` solvers."""

import numpy as np

from replen.arrays import Floats, Ints, Notes, add_note
from replen.messages import solver_notes, solver_refusals
from replen.solvers.crashing.choice import LeadTimeChoice, choose, demand_until, demand_within
from replen.solvers.crashing.cycles import safety_stock_for
from replen.solvers.crashing.options import days_cut, spare_days
from replen.solvers.crashing.reviews import periods_to_next_review, review_is_due
from replen.solvers.interface import Orders, Problem, Solver
from replen.solvers.reorder_point.lots import Lots, economic_lots
from replen.solvers.reorder_point.normal import Mixture
from replen.solvers.reorder_point.ordering import Trigger, note_free_orders, place_order, reorder_point_of
from replen.solvers.reorder_point.targets import economic_risk, lacks_target, target_level, target_notes
from replen.solvers.slow_movers import with_slow_margin
from replen.tolerances import QUANTITY_NOISE


def _solve_continuous(problem: Problem) -> Orders:
    problem = with_slow_margin(problem)
    items, economic = problem.items, economic_lots(problem)
    choice = choose(problem, economic, False, problem.settings.crashing.distribution)
    # A lot that lasts only until the next review is no batch at all: each review orders what it needs.
    batches = choice.cycle > np.maximum(items.review, economic.smallest / economic.rate) + QUANTITY_NOISE
    lots = economic.sized(np.where(batches, economic.rate * choice.cycle, 0.0))
    lots = lots.replace(order_cost=economic.order_cost + choice.crash_cost)
    window = choice.lead_time + items.review
    demand = demand_within(problem, lots, window)
    level = _for_distribution(problem, demand, target_level(items, demand, lots, per_cycle=False))
    orders = place_order(problem, lots, Trigger(level, demand.expected, window))
    note_free_orders(orders.notes, lots)
    return _with_choice(problem, orders, economic, choice, periodic=False)


def _solve_periodic(problem: Problem) -> Orders:
    due, size = review_is_due(problem), len(problem.items)
    if not problem.explain and not due.all():
        waiting = Orders(np.zeros(size), next_review=problem.position.next_review).take(~due)
        reviewed = [(due, _solve_periodic(problem.take(due)))] if due.any() else []
        return Orders.gather([(~due, waiting), *reviewed], size)

    problem = with_slow_margin(problem)
    economic = economic_lots(problem)
    choice = choose(problem, economic, True, problem.settings.crashing.distribution)
    cycle = periods_to_next_review(problem, np.where(economic.idle, 1, choice.cycle).astype(np.int64))
    lots = economic.replace(size=economic.rate * cycle)
    demand = demand_within(problem, lots, choice.lead_time + cycle)
    level = _for_distribution(problem, demand, _periodic_level(problem, lots, demand, choice.lead_time, cycle))
    review = problem.items.review
    trigger = Trigger(level, demand.expected, choice.lead_time + review, lots.rate * np.maximum(cycle - review, 0))
    orders = place_order(problem, lots, trigger, lambda gap, _: gap)

    next_review = np.where(due, problem.period + cycle, problem.position.next_review)
    figures = orders.figures | {
        "review_period": cycle.astype(np.float64),
        "periods_to_review": next_review - problem.period,
    }
    figures["order_up_to"] = reorder_point_of(lots, trigger)
    notes: Notes = {}
    for note, mask in orders.notes.items():
        add_note(notes, note, mask & due)
    add_note(notes, solver_notes.NO_REVIEW_DUE, ~due & (next_review > problem.period))
    add_note(notes, solver_notes.SEVERAL_ORDERS_OPEN, (cycle < choice.lead_time) & ~lots.idle)
    add_note(notes, solver_notes.FREE_ORDERS_EVERY_REVIEW, (lots.order_cost + choice.crash_cost) == 0)
    orders = Orders(
        np.where(due, orders.need, 0.0), figures, notes, next_review=next_review, safety_stock=orders.safety_stock
    )
    return _with_choice(problem, orders, economic, choice, periodic=True)


def _periodic_level(problem: Problem, lots: Lots, demand: Mixture, lead_time: Ints, cycle: Ints) -> Floats:
    """R for normal demand. A service level is an average over the periods that this order has to serve."""
    items, derived = problem.items, lacks_target(problem.items)
    level = np.full(len(items), -np.inf)
    if (rows := ~np.isnan(items.fill_rate)).any():
        measured = cycle + lead_time * (problem.settings.crashing.service_basis == "protection")
        level[rows] = demand.take(rows).level_for_shortage(((1 - items.fill_rate) * lots.rate * measured)[rows])
    if (rows := derived | ~np.isnan(items.service_level)).any():
        # A further unit saves a lost sale once, so only the cycle's last period counts for those.
        counted = np.where(derived, np.maximum(np.ceil(items.backorder_fraction * cycle), 1), cycle)[:, None]
        steps = np.arange(1, counted.max() + 1)
        periods = np.where(steps <= counted, (lead_time + cycle)[:, None] - counted + steps, 0)
        by_period = demand_until(problem, lots, periods, (steps <= counted) / counted).take(rows)
        risk = np.where(derived, economic_risk(items, cycle.astype(np.float64)), 1 - items.service_level)
        level[rows] = np.maximum(level[rows], by_period.level_for_risk(risk[rows], (derived * lots.pack)[rows]))
    return level


def _for_distribution(problem: Problem, demand: Mixture, level: Floats) -> Floats:
    """The level that keeps the shortage which normal demand would have at `level`."""
    if problem.settings.crashing.distribution == "normal":
        return level
    return demand.expected + safety_stock_for(demand.shortages(level[:, None])[:, 0], demand.sd[:, 0], "free")


def _with_choice(problem: Problem, orders: Orders, lots: Lots, choice: LeadTimeChoice, periodic: bool) -> Orders:
    items = problem.items
    refusals: Notes = {}
    unbounded = ((1 - items.fill_rate) * items.backorder_fraction >= 0.5) & np.isnan(items.service_level)
    add_note(refusals, solver_refusals.FILL_RATE_TOO_LOW, unbounded)
    orders = orders.replace(
        refusals=refusals, lead_time=choice.lead_time.astype(np.float64), extra_cost=choice.crash_cost
    )
    if not problem.explain:
        return orders
    orders.notes.update(target_notes(items))
    if problem.settings.crashing.distribution == "free":
        waste = choice.cost_if_normal - choose(problem, lots, periodic, "normal").cost
        yearly = np.maximum(waste, 0) * problem.calendar.periods_per_year
        orders.figures["value_of_distribution"] = np.where(lots.idle, np.nan, yearly)
    if items.crash_options.width:
        _explain_crashing(problem, orders, choice)
    return orders


def _explain_crashing(problem: Problem, orders: Orders, choice: LeadTimeChoice) -> None:
    items, ordering = problem.items, orders.need > 0
    crashed = choice.lead_time < items.lead_time
    orders.figures["crashed_lead_time"] = np.where(crashed, choice.lead_time, np.nan)
    orders.figures["crash_cost"] = np.where(crashed, choice.crash_cost, np.nan)
    add_note(orders.notes, solver_notes.PAY_TO_CRASH, crashed & ordering)
    add_note(
        orders.notes,
        solver_notes.CRASHING_DOES_NOT_PAY,
        ~crashed & ordering & spare_days(items.crash_options).any(axis=1),
    )

    cut = days_cut(items.crash_options, (items.lead_time - choice.lead_time) * problem.calendar.days_per_period)
    for part in np.flatnonzero(cut.any(axis=0)):
        days, price = np.where(cut[:, part] > 0, cut[:, part], np.nan), items.crash_options.cost_per_day[:, part]
        days_figure, cost_figure = f"part_{part + 1}_days_cut", f"part_{part + 1}_cost"
        orders.figures[days_figure], orders.figures[cost_figure] = days, days * price
        names = items.crash_parts[:, part] if part < items.crash_parts.shape[1] else np.full(len(items), "")
        concerned = ordering & (days > 0)
        shorten = solver_notes.SHORTEN_PART.of(
            days=solver_notes.figure(days_figure), cost=solver_notes.figure(cost_figure)
        )
        distinct, codes = np.unique(np.where(concerned, names, "").astype(str), return_inverse=True)
        for code, name in enumerate(distinct):
            called = str(name) or solver_notes.UNNAMED_PART.of(number=int(part) + 1)
            add_note(orders.notes, shorten.of(part=called), concerned & (codes == code))


CRASHING_RQ = Solver(_solve_continuous)
CRASHING_PERIODIC = Solver(_solve_periodic)
