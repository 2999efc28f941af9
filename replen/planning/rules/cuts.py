"""Brings the lines within each limit by keeping the packs that avoid most shortage cost for what they use."""

from functools import reduce

import numpy as np

from replen.arrays import Floats, Ints, Mask, Notes
from replen.compiled import kernel
from replen.messages import rule_notes
from replen.planning.rules.draft import Draft
from replen.planning.rules.exposure import demand_rate, expected_shortage
from replen.planning.rules.limits import Limit
from replen.planning.rules.minimum import shortfall, value_wanted

_SLICES = 16  # into which the packs of a line beyond its smallest order are divided, to be ranked
_MOST_RETRIES = 8
_TIE_BREAK = 1e-6


def cut_to_limits(draft: Draft, limits: list[Limit]) -> Floats:
    """Changes the draft's packs, and notes on each line which limit cut it. Returns the units cut for capacity."""
    if not any(limit.lines_over(draft).size for limit in limits):
        return np.zeros(len(draft.items))
    uncut, uncut_price = draft.units, draft.price
    cut_by, dropped = _cut_until_settled(draft, limits)

    needed, kept = draft.orders.need > 0, draft.packs > 0
    missed_break = kept & (draft.packs_for_break > 0) & (draft.price > uncut_price)
    draft.forget((uncut > 0) & ~kept)
    draft.forget(missed_break, rule_notes.RAISED_TO_BREAK)
    for name, cut in cut_by.items():
        draft.note(rule_notes.CUT_TO_LIMIT.of(limit=name), cut & kept, uncut_quantity=uncut)
        draft.note(rule_notes.HELD_BY_LIMIT.of(limit=name), cut & needed & ~kept & ~dropped)
    names = reduce(lambda first, second: rule_notes.BOTH_LIMITS.of(first=first, second=second), cut_by)
    draft.note(rule_notes.BREAK_DOES_NOT_FIT.of(limit=names), missed_break)
    draft.note(
        rule_notes.MINIMUM_DOES_NOT_FIT.of(limit=names),
        dropped & needed,
        minimum_order_value=draft.items.minimum_order_value,
    )
    return np.asarray((uncut - draft.units) * cut_by.get(rule_notes.CAPACITY, False))


def _cut_until_settled(draft: Draft, limits: list[Limit]) -> tuple[Notes, Mask]:
    """Returns the lines that each limit cut, and those dropped because their order fell below its minimum.

    Such an order is of no use, and nor are packs added for a price break that is now out of reach. So the rest
    are cut afresh, with that room to spare.
    """
    wanted, uncut_price, reached_minimum = draft.packs, draft.price, shortfall(draft) == 0
    before_break = np.where(draft.items.minimum_order_value > 0, wanted, wanted - draft.packs_for_break)
    dropped = np.zeros(len(wanted), dtype=bool)
    for _ in range(_MOST_RETRIES):
        draft.packs = np.where(dropped, 0, wanted)
        cut_by = {limit.name: _cut(draft, limit) for limit in limits}
        too_small = (reached_minimum & (shortfall(draft) > 0))[draft.purchase_orders.of] & (wanted > 0)
        pointless = (draft.price > uncut_price) & (draft.packs > before_break)
        dropped, wanted = dropped | too_small, np.where(pointless, before_break, wanted)
        if not (too_small | pointless).any():
            break
    draft.packs[dropped] = 0
    return cut_by, dropped


def _cut(draft: Draft, limit: Limit) -> Mask:
    before = draft.packs.copy()
    # A line cut below its price break costs more a unit, and may break the budget again. Each pass only cuts.
    while (rows := limit.lines_over(draft)).size:
        use = limit.use(draft)[rows]
        ends, priority = ranked_slices(draft, rows, use)
        lines, slices = np.nonzero(np.diff(ends, axis=1, prepend=0))
        best_first = np.lexsort((draft.items.seed[rows][lines], slices, -priority[lines, slices]))
        kept = _keep(
            lines[best_first],
            ends[lines, slices][best_first],
            (draft.fewest_packs[rows], use),
            limit.free_packs[rows],
            limit.groups.of[rows],
            limit.room_with_slack(),
        )
        if np.array_equal(kept, draft.packs[rows]):
            break
        draft.packs[rows] = kept
    return np.asarray(draft.packs < before)


def ranked_slices(draft: Draft, rows: Ints, use: Floats) -> tuple[Floats, Floats]:
    """The packs in each line up to the end of each slice, and its priority. The first slice is the smallest order."""
    fewest = draft.fewest_packs[rows, None]
    ends = fewest + np.ceil((draft.packs[rows, None] - fewest) * np.arange(_SLICES + 1) / _SLICES)
    return ends, _priority(draft, rows, ends, np.maximum(use, 1e-100))


def _priority(draft: Draft, rows: Ints, ends: Floats, use: Floats) -> Floats:
    """The shortage cost that each slice avoids, for each unit of the limit that it uses."""
    problem, pack = draft.problem, draft.pack_yield[rows, None]
    supply = np.column_stack([np.zeros(len(rows)), ends * pack])
    units = np.diff(supply, axis=1)
    avoided = -np.diff(expected_shortage(problem, rows, supply), axis=1) / np.where(units > 0, units, 1)
    # Between packs that avoid equally much, or nothing, the one that will be sold sooner wins.
    cover = (problem.position.total[rows, None] + supply[:, :-1]) / (demand_rate(problem, rows)[:, None] + 1e-9)
    urgency = avoided + _TIE_BREAK * (1 - cover / (1 + np.abs(cover)))
    priority = np.where(units > 0, urgency * draft.items.shortage_cost[rows, None] * pack / use[:, None], np.inf)
    priority = np.minimum.accumulate(priority, axis=1)
    if draft.items.minimum_order_value[rows].any():
        _pool_minimums(draft, rows, priority, units / pack, use)
    return np.asarray(priority)


def _pool_minimums(draft: Draft, rows: Ints, priority: Floats, packs: Floats, use: Floats) -> None:
    """An order's best slices, up to its minimum value, are of use only together, so they share one priority."""
    orders, wanted = draft.purchase_orders.of[rows], value_wanted(draft)
    pack_value = np.nan_to_num(draft.price * draft.items.pack_size)[rows]
    by_order = np.argsort(orders, kind="stable")
    for lines in np.split(by_order, np.flatnonzero(np.diff(orders[by_order])) + 1):
        if wanted[orders[lines[0]]] <= 0:
            continue
        places, slices = np.divmod(np.argsort(-priority[lines], axis=None, kind="stable"), priority.shape[1])
        ranked = lines[places]
        value = np.cumsum(packs[ranked, slices] * pack_value[ranked])
        count = np.searchsorted(value, wanted[orders[lines[0]]]) + 1
        pooled = ranked[:count], slices[:count]
        priority[pooled] = np.average(priority[pooled], weights=packs[pooled] * use[ranked[:count]] + 1e-200)


@kernel
def _keep(
    lines: Ints, ends: Floats, fewest_and_use: tuple[Floats, Floats], free_packs: Floats, group: Ints, room: Floats
) -> Floats:
    """Raises each of `lines` in turn to its entry in `ends`, or as far as the room left allows."""
    fewest, use = fewest_and_use
    kept = np.zeros(len(use))
    for place, line in enumerate(lines):
        packs = ends[place]
        for time in range(room.shape[1] if use[line] > 0 else 0):
            spare = max(room[group[line], time], 0.0) / use[line]
            packs = min(packs, np.floor(max(kept[line], free_packs[line, time]) + spare))
        if packs >= fewest[line] and packs > kept[line]:
            for time in range(room.shape[1]):
                room[group[line], time] -= use[line] * max(packs - max(kept[line], free_packs[line, time]), 0.0)
            kept[line] = packs
    return kept
