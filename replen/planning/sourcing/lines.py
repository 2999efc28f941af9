"""Puts the lines of all of an item's suppliers through the supplier rules together."""

from dataclasses import replace

import numpy as np

from replen.arrays import Floats, Ints, Mask, OutsideUse, add_note
from replen.messages import supply_notes
from replen.per_item import end_to_end
from replen.planning.plan import ExtraLines, Plan
from replen.planning.rules.apply import OrderQuantities
from replen.planning.rules.exposure import demand_within
from replen.planning.run_down import apply_rules_until_last_day
from replen.planning.sourcing.bridge import bridging_need
from replen.planning.sourcing.roles import Roles
from replen.solvers.interface import Orders, Problem
from replen.wording import counted


def order_from_all(problem: Problem, roles: Roles, orders: Orders, free: Mask, lead_time: Ints) -> tuple[Problem, Plan]:
    """`free` are the items that may get a line. Also returns the problem with the fast lines on order."""
    usual, fast = roles.terms.take(roles.usual), roles.terms.take(roles.fast)
    problem = replace(problem, items=usual)
    rush = np.full(len(usual), np.nan) if orders.rush is None else orders.rush
    bridged = np.where(np.isnan(rush) & free, bridging_need(problem, fast), 0)
    # The fast units come sooner than the usual order, and so take the place of part of it.
    orders = orders.replace(need=np.maximum(orders.need - bridged, 0))
    rush = (np.nan_to_num(rush) + bridged) * free
    rows = np.flatnonzero(rush > 0)
    lines = _Lines(problem, roles, orders, free, lead_time)
    main, extra = lines.ruled(rows, roles.fast[rows], rush[rows])
    made_up = _made_up(problem, roles, orders, main, extra)
    is_rush = np.ones(len(rows), dtype=bool)
    if made_up.any():
        joins = (made_up > 0) & (roles.next_best == roles.fast) & (rush > 0)
        more = np.flatnonzero((made_up > 0) & ~joins)
        need = np.concatenate([(rush + made_up * joins)[rows], made_up[more]])
        chosen, is_rush = np.concatenate([roles.fast[rows], roles.next_best[more]]), np.arange(len(need)) < len(rows)
        main, extra = lines.ruled(np.concatenate([rows, more]), chosen, need, is_rush)
    if problem.explain:
        _explain(problem, roles, main, extra, is_rush)
    sooner = np.bincount(extra.row, extra.quantities.quantity * extra.terms.yield_rate * is_rush, len(usual))
    problem = replace(problem, position=problem.position.with_order(sooner.astype(np.float64), fast.lead_time))
    extra = extra.only(extra.quantities.quantity > 0)
    return problem, Plan(orders, main, lead_time, free, usual, roles.number[roles.usual], extra)


class _Lines:
    def __init__(self, problem: Problem, roles: Roles, orders: Orders, free: Mask, lead_time: Ints) -> None:
        self._problem, self._roles, self._orders, self._lead_time = problem, roles, orders, lead_time
        self._orderable = free & roles.order_day[roles.usual]

    def ruled(
        self, rows: Ints, chosen: Ints, need: Floats, is_rush: Mask | None = None
    ) -> tuple[OrderQuantities, ExtraLines]:
        """Each extra line is for an item's row, from a row of the roles' terms."""
        problem, size, count = self._problem, len(self._orderable), len(rows)
        terms = self._roles.terms.take(chosen)
        # As for a product that is not stocked, no rule raises such a line, and none holds it back.
        exact = terms.replace(stocked=np.zeros(count, dtype=bool))
        rush = np.bincount(rows, need if is_rush is None else need * is_rush, size).astype(np.float64)
        own = problem.position.with_order(rush, self._roles.terms.lead_time[self._roles.fast])
        others = problem.position.take(rows).replace(ordered=np.zeros(count), outside=OutsideUse(*np.zeros((3, count))))
        own = own.replace(outside=own.outside or OutsideUse(*np.zeros((3, size))))
        together = replace(
            problem.take(np.concatenate([np.arange(size), rows])),
            items=end_to_end([problem.items, exact], [size, count]),
            position=end_to_end([own, others], [size, count]),
        )
        found = apply_rules_until_last_day(
            together,
            end_to_end([self._orders, Orders(need)], [size, count]),
            np.concatenate([self._orderable, np.ones(count, dtype=bool)]),
            np.concatenate([self._lead_time, terms.lead_time]),
        )
        extra = ExtraLines(size, rows, terms, self._roles.number[chosen], found.take(slice(size, None)), need)
        return found.take(slice(size)), extra


def _made_up(problem: Problem, roles: Roles, orders: Orders, main: OrderQuantities, extra: ExtraLines) -> Floats:
    """What the usual supplier's capacity cut, as far as the item would end below its safety stock without it."""
    items, size = problem.items, len(problem.items)
    assert main.cut is not None
    if not (is_full := (main.cut > 0) & (roles.next_best != roles.usual)).any():
        return np.zeros(size)
    longer = items.replace(lead_time=np.maximum(items.lead_time, roles.terms.lead_time[roles.next_best]))
    level = replace(problem, items=longer).protected_demand
    kept = np.zeros(size) if orders.safety_stock is None else np.nan_to_num(orders.safety_stock)
    if orders.reorder_point is not None:
        kept = np.where(np.isfinite(orders.reorder_point), orders.reorder_point - problem.protected_demand, kept)
    coming = main.quantity * items.yield_rate + np.bincount(extra.row, extra.quantities.quantity, size)
    lacking = level + kept - problem.position.total - coming
    other = roles.terms.take(roles.next_best)
    lot = np.sqrt(2 * other.order_cost * level / (longer.lead_time + items.review) / items.holding_cost)
    return np.where(is_full & (lacking > 0), np.minimum(lacking + lot, main.cut * items.yield_rate), 0)


def _explain(problem: Problem, roles: Roles, main: OrderQuantities, extra: ExtraLines, is_rush: Mask) -> None:
    items, lines, size = problem.items, extra.quantities, len(problem.items)
    ordering, is_other = main.quantity > 0, roles.number[roles.usual] > 0
    add_note(main.notes, supply_notes.OTHER_IS_CHEAPER, ordering & is_other & ~roles.stands_in)
    add_note(main.notes, supply_notes.USUAL_IS_SHUT, ordering & roles.stands_in)
    rush, made_up = (np.bincount(extra.row, lines.quantity * which, size) for which in (is_rush, ~is_rush))
    add_note(main.notes, supply_notes.WITH_RUSH, rush > 0)
    add_note(main.notes, supply_notes.REST_ELSEWHERE, made_up > 0)
    for name, figure in {"rush": rush, "made_up": made_up}.items():
        main.figures[name] = np.where(figure > 0, figure, np.nan)
    main.figures["extra_cost"] = np.where(ordering & roles.stands_in, (main.quantity * items.premium).round(2), np.nan)
    sooner = items.lead_time[extra.row] - extra.terms.lead_time
    for periods in np.unique(sooner[is_rush]).tolist():
        note = supply_notes.BRIDGES.of(sooner=counted(periods, problem.calendar.period_name))
        add_note(lines.notes, note, is_rush & (sooner == periods))
    add_note(lines.notes, supply_notes.USUAL_IS_FULL, ~is_rush)
    until = items.lead_time[extra.row, None]
    arrivals = problem.position.arrivals[extra.row]
    in_time = np.sum(arrivals, axis=1, where=np.arange(arrivals.shape[1]) < until)
    lines.figures["gap_supply"] = problem.position.stock[extra.row] + in_time
    lines.figures["gap_sales"] = demand_within(problem, extra.row, np.zeros_like(extra.row), until)[:, 0]
    dearer = np.maximum(extra.terms.premium - items.premium[extra.row], 0)
    lines.figures["extra_cost"] = (lines.quantity * dearer).round(2)
