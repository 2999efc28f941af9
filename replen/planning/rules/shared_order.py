"""Whether a supplier with an order cost or a minimum gets an order now, and which other lines join it."""

import math

import numpy as np

from replen.arrays import Floats, Ints
from replen.messages import rule_notes
from replen.planning.rules.cycle import Cycle
from replen.planning.rules.draft import Draft
from replen.planning.rules.exposure import demand_rate, expected_shortage
from replen.planning.rules.minimum import shortfall
from replen.planning.rules.rounding import units_in
from replen.sharing import under_a_limit

_PATIENCE_DAYS = 28
# Only part of a large lot is wanted before the next order day, and the part that gains most is what counts.
_PARTS_OF_A_LINE = np.append(0, 0.5 ** np.arange(8))


def order_or_wait(draft: Draft) -> None:
    """Empties the orders that should wait, and lets lines join those that go."""
    groups, items = draft.purchase_orders, draft.items
    candidates, may_wait = draft.orderable & items.stocked, ~groups.any((draft.packs > 0) & ~items.stocked)
    patience = math.ceil(draft.problem.calendar.periods_in(_PATIENCE_DAYS))
    # A lost sale or a lone backorder costs the same every day, so on cost alone it could wait for ever.
    runs_out = groups.any((draft.packs > 0) & draft.runs_out)

    unpaid = groups.any(items.supplier_order_cost > 0) & ~groups.any(draft.problem.position.ordered > 0)
    cycle = Cycle.of(draft, groups.where(candidates & (unpaid & groups.any(draft.packs > 0))[groups.of]))
    shared = {"supplier_order_cost": items.supplier_order_cost}
    waits = may_wait & (cycle.wait > 0) & ~(runs_out & (cycle.wait > patience))
    draft.hold(waits, rule_notes.WAITS_TO_SHARE, **shared)
    joins = ~waits[groups.of] & (cycle.packs > draft.packs)
    draft.note(rule_notes.BROUGHT_FORWARD_TO_SHARE, joins & (draft.packs == 0), **shared)
    draft.note(rule_notes.RAISED_TO_CYCLE, joins & (draft.packs > 0))
    draft.packs = np.where(joins, cycle.packs, draft.packs)
    _cut_to_cycle(draft, cycle)

    lacking = shortfall(draft)
    rows = groups.where(candidates & (may_wait & (lacking > 0))[groups.of])
    if rows.size:
        saving = _holding_to_reach(draft, rows, lacking)
        later = expected_shortage(draft.problem, rows, np.zeros((len(rows), 1)), patience)[:, 0]
        endless = runs_out & (groups.total_of(rows, later * items.shortage_cost[rows]) < saving)
        waits = (_loss_by_waiting(draft, rows) < saving) & ~endless
        draft.hold(waits, rule_notes.WAITS_FOR_MINIMUM, minimum_shortfall=np.round(lacking, 2)[groups.of])


def _cut_to_cycle(draft: Draft, cycle: Cycle) -> None:
    """A solver can only guess at the next order, so its lot is cut unless it has a reason that the cycle lacks."""
    items, orders, groups, before = draft.items, draft.orders, draft.purchase_orders, draft.packs
    cut = (cycle.packs > 0) & (cycle.packs < before) & (cycle.wait == 0)[groups.of] & np.isnan(draft.ceiling)
    if not cut.any():
        return
    cut &= ~under_a_limit(items, draft.problem.settings) & (draft.late_supply == 0) & (draft.packs_for_break == 0)
    cut &= ~(items.price_at(units_in(cycle.packs, items)) > draft.price)
    if orders.lead_time is not None:
        cut &= np.isnan(orders.lead_time)
    if orders.reorder_point is not None:
        cut &= ~(draft.problem.position.total + cycle.packs * draft.pack_yield <= orders.reorder_point)
    draft.packs = np.where(cut, cycle.packs, before)
    cut &= (shortfall(draft) == 0)[groups.of]
    draft.packs = np.where(cut, cycle.packs, before)
    draft.forget(cut, rule_notes.ROUNDED_TO_PACKS, rule_notes.CUT_TO_COVER)
    draft.note(rule_notes.CUT_TO_CYCLE, cut)


def _holding_to_reach(draft: Draft, rows: Ints, lacking: Floats) -> Floats:
    """The cost, until the next order day, of holding goods worth `lacking` in the mix in which they sell."""
    groups, items, price = draft.purchase_orders, draft.items, draft.price
    rows = rows[~np.isnan(price[rows])]
    mix = demand_rate(draft.problem, rows) + 1e-12  # an even mix where nothing sells
    holding = groups.total_of(rows, mix * (items.holding_cost * items.yield_rate * items.review)[rows])
    value = groups.total_of(rows, mix * price[rows])
    return np.asarray(lacking * holding / np.where(value > 0, value, np.inf))


def _loss_by_waiting(draft: Draft, rows: Ints) -> Floats:
    """What each order's lines lose by waiting for the next order day."""
    items, lines = draft.items, rows[draft.packs[rows] > 0]
    holding, penalty = items.holding_cost[lines, None], items.shortage_cost[lines, None]
    supply = np.outer((draft.packs * draft.pack_yield)[lines], _PARTS_OF_A_LINE)
    short = expected_shortage(draft.problem, lines, supply)
    gain = (penalty + holding) * (short[:, :1] - short) - holding * supply * items.review[lines, None]
    return draft.purchase_orders.total_of(lines, gain.max(axis=1))
