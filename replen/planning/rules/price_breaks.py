"""Raises a line to a price break where the saving beats the cost of holding the extra units."""

import numpy as np

from replen.messages import rule_notes
from replen.planning.rules.draft import Draft
from replen.planning.rules.rounding import packs_holding, units_in
from replen.planning.rules.upcoming import ORDER_DAYS, Upcoming


def raise_to_breaks(draft: Draft) -> None:
    if not draft.items.price_breaks.width:
        return
    units, price, breaks = draft.units, draft.price, draft.items.price_breaks
    cheaper = (breaks.quantity > units[:, None]) & (breaks.unit_cost < price[:, None])
    rows = np.flatnonzero((units > 0) & draft.items.stocked & cheaper.any(axis=1))
    if not rows.size:
        return
    items, packs, bill = draft.items.take(rows), draft.packs[rows], (units * price)[rows]
    year = draft.problem.calendar.periods_per_year
    upcoming = Upcoming.of(draft, rows, items.review)
    sure_to_sell = np.max(upcoming.due, axis=1, where=np.outer(items.review, ORDER_DAYS) <= year, initial=0)
    best, best_gain = packs, np.zeros(len(rows))
    for quantity in items.price_breaks.quantity.T:
        raised = np.maximum(packs_holding(quantity, items), packs)
        raised_units, extra = units_in(raised, items), raised - packs
        # Packs that the coming year will not sell are worth nothing, and are charged a year's holding.
        sold = np.minimum(extra, sure_to_sell)
        later_bill = sold * (bill / packs + items.order_cost / np.maximum(upcoming.lot, packs))
        holding = (upcoming.batches(sold) * upcoming.pack_cost).sum(axis=1)
        holding += (extra - sold) * upcoming.holding * year / items.review
        raised_price = items.price_at(raised_units)
        gain = (bill + later_bill - raised_units * raised_price - holding) / (packs + sold)
        better = (gain > best_gain) & (raised_price < price[rows]) & (raised <= draft.most_packs[rows])
        best, best_gain = np.where(better, raised, best), np.where(better, gain, best_gain)
    draft.packs[rows] = best
    draft.packs_for_break[rows] += best - packs
    draft.note(rule_notes.RAISED_TO_BREAK, draft.units > units, break_price=draft.price)
