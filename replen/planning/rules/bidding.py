"""The budget of a catalogue that is too large to plan in one piece.

Every slice of every line bids the shortage cost that it avoids for each unit of money. The bids of all chunks give
one cut-off, and each chunk then keeps the slices that bid more.
"""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats
from replen.messages import rule_notes
from replen.planning.rules.cuts import ranked_slices
from replen.planning.rules.draft import Draft
from replen.tolerances import TOTAL_NOISE


@dataclass(frozen=True, slots=True)
class Bids:
    priority: Floats  # infinite for what is already spent
    value: Floats


def cut_off(bids: list[Bids], budget: float) -> float:
    """The highest bid that the budget cannot take with all above it; -inf if it takes every one."""
    priority, value = (np.concatenate([getattr(one, name) for one in bids]) for name in ("priority", "value"))
    order = np.lexsort((value, -priority))
    over = np.flatnonzero(np.cumsum(value[order]) > budget * (1 + TOTAL_NOISE))
    return float(priority[order[over[0]]]) if over.size else -np.inf


def cut_by_bids(draft: Draft) -> Bids | None:
    budget, items, outside = draft.problem.budget, draft.items, draft.problem.position.outside
    if budget is None or items.is_transferred.all():
        return None
    rows, before = np.flatnonzero((draft.packs > 0) & ~np.isnan(draft.price)), draft.units
    spent = draft.value_ordered + (0 if outside is None else outside.budget)
    bids = Bids(np.full(np.count_nonzero(spent), np.inf), spent[spent > 0])
    if not rows.size:
        return bids
    ends, priority = ranked_slices(draft, rows, (draft.price * items.pack_size)[rows])
    terms = items.take(rows)
    value = np.column_stack([packs * terms.pack_size * terms.price_at(packs * terms.pack_size) for packs in ends.T])
    is_slice, value = np.diff(ends, axis=1, prepend=0) > 0, np.diff(value, axis=1, prepend=0)
    bids = Bids(np.append(bids.priority, priority[is_slice]), np.append(bids.value, value[is_slice]))
    least = cut_off([bids], budget.amount) if budget.cut_off is None else budget.cut_off
    draft.packs[rows] = np.max(ends * (priority > least), axis=1)
    cut, kept = draft.units < before, draft.packs > 0
    draft.forget(cut & ~kept)
    draft.note(rule_notes.CUT_TO_LIMIT.of(limit=rule_notes.BUDGET), cut & kept, uncut_quantity=before)
    draft.note(rule_notes.HELD_BY_LIMIT.of(limit=rule_notes.BUDGET), cut & ~kept & (draft.orders.need > 0))
    return bids
