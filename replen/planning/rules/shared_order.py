"""Whether a supplier with a minimum or an order cost gets an order now, and which other lines join it.

Each order's cycle is the one with the least cost per order day, as in Silver and Meal's rule. The order waits for as
long as waiting costs its lines less than that, which is the condition that an optimal reorder point meets.
"""

import math

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.messages import rule_notes
from replen.planning.rules.draft import Draft
from replen.planning.rules.exposure import demand_rate, demand_within, expected_shortage
from replen.planning.rules.minimum import shortfall
from replen.planning.rules.upcoming import ORDER_DAYS, Upcoming

_PATIENCE_DAYS = 28
# Only part of a large lot is wanted before the next order day, and the part that gains most is what counts.
_PARTS_OF_A_LINE = np.append(0, 0.5 ** np.arange(8))


def order_or_wait(draft: Draft) -> None:
    """Empties the orders that should wait, and lets lines join those that go."""
    groups, items, position = draft.purchase_orders, draft.items, draft.problem.position
    order_cost = np.where(groups.any(position.ordered > 0), 0, groups.most(items.supplier_order_cost))
    lacking = shortfall(draft)
    undecided = groups.any(draft.packs > 0) & ((order_cost > 0) | (lacking > 0))
    if not undecided.any():
        return
    candidates = draft.orderable & items.stocked
    joining, cycle_cost = _best_cycle(draft, groups.where(candidates & (order_cost * undecided > 0)[groups.of]))
    minimum_cost = _holding_to_reach(draft, groups.where(candidates & (lacking * undecided > 0)[groups.of]), lacking)
    saving = np.maximum(np.where(order_cost > 0, cycle_cost, 0), minimum_cost)
    waits = _waits(draft, groups.where(candidates & undecided[groups.of]), saving)
    waits &= undecided & ~groups.any((draft.packs > 0) & ~items.stocked)

    held, below = waits[groups.of] & (draft.packs > 0), (lacking > 0)[groups.of]
    draft.forget(held)
    draft.note(
        rule_notes.WAITS_FOR_MINIMUM,
        held & below,
        minimum_shortfall=np.round(lacking, 2)[groups.of],
    )
    shared = {"supplier_order_cost": items.supplier_order_cost}
    draft.note(rule_notes.WAITS_TO_SHARE, held & ~below, **shared)
    joins = ~waits[groups.of] & (joining > 0)
    draft.note(rule_notes.BROUGHT_FORWARD_TO_SHARE, joins & (draft.packs == 0), **shared)
    draft.note(rule_notes.RAISED_TO_CYCLE, joins & (draft.packs > 0))
    draft.packs = np.where(waits[groups.of], 0, draft.packs + joining)


def _best_cycle(draft: Draft, rows: Ints) -> tuple[Floats, Floats]:
    """The packs to add so that no line calls for an order within the cycle, and each group's cost per order day."""
    groups, items = draft.purchase_orders, draft.items
    review = groups.least(items.review.astype(np.float64)).astype(np.int64)
    upcoming = Upcoming.of(draft, rows, review[groups.of[rows]])
    holding = groups.total_of(rows, upcoming.batches(np.full(len(rows), np.inf)) * upcoming.pack_cost)
    cycles = np.append(0, ORDER_DAYS) + 1
    costs = np.cumsum(np.column_stack([groups.most(items.supplier_order_cost), holding]), axis=1) / cycles
    costs[np.outer(review, cycles - 1) > draft.problem.calendar.periods_per_year] = np.inf
    best = costs.argmin(axis=1)[groups.of[rows]]
    joining = np.zeros(len(items))
    room = np.minimum(upcoming.room, np.maximum(draft.most_packs - draft.packs, 0)[rows])
    joining[rows] = np.where(best > 0, np.minimum(upcoming.due[np.arange(len(rows)), best - 1], room), 0)
    return joining, costs.min(axis=1)


def _holding_to_reach(draft: Draft, rows: Ints, lacking: Floats) -> Floats:
    """The cost, until the next order day, of holding goods worth `lacking` in the mix in which they sell."""
    groups, items, price = draft.purchase_orders, draft.items, draft.price
    rows = rows[~np.isnan(price[rows])]
    mix = demand_rate(draft.problem, rows) + 1e-12  # an even mix where nothing sells
    holding = groups.total_of(rows, mix * (items.holding_cost * items.yield_rate * items.review)[rows])
    value = groups.total_of(rows, mix * price[rows])
    return np.asarray(lacking * holding / np.where(value > 0, value, np.inf))


def _waits(draft: Draft, rows: Ints, saving: Floats) -> Mask:
    """The groups whose lines lose less than `saving` by waiting for the next order day."""
    problem, groups, items = draft.problem, draft.purchase_orders, draft.items
    lines = rows[draft.packs[rows] > 0]
    holding, penalty = items.holding_cost[lines, None], items.shortage_cost[lines, None]
    supply = np.outer((draft.packs * draft.pack_yield)[lines], _PARTS_OF_A_LINE)
    short = expected_shortage(problem, lines, supply)
    gain = (penalty + holding) * (short[:, :1] - short) - holding * supply * items.review[lines, None]
    cheaper = groups.total_of(lines, gain.max(axis=1)) < saving

    # A lost sale or a lone backorder costs the same every day, so on cost alone it could wait for ever.
    protection = (items.lead_time + items.review)[lines, None]
    runs_out = problem.position.total[lines] <= demand_within(problem, lines, np.zeros_like(lines), protection)[:, 0]
    patience = math.ceil(problem.calendar.periods_in(_PATIENCE_DAYS))
    later = expected_shortage(problem, rows, np.zeros((len(rows), 1)), patience)[:, 0] * items.shortage_cost[rows]
    endless = (groups.total_of(lines, runs_out.astype(np.float64)) > 0) & (groups.total_of(rows, later) < saving)
    return np.asarray(cheaper & ~endless)
