"""Fills an order up to its supplier's minimum value with the packs that cost least to bring forward."""

import numpy as np

from replen.arrays import Floats, Ints
from replen.messages import rule_notes
from replen.planning.rules.draft import Draft
from replen.planning.rules.knapsack import Offer, cheapest_filling
from replen.planning.rules.upcoming import LONGEST_WAIT, Upcoming
from replen.tolerances import SUM_NOISE


def value_wanted(draft: Draft) -> Floats:
    """Each purchase order's minimum, less what was ordered earlier in this period."""
    groups = draft.purchase_orders
    return np.asarray(
        groups.most(draft.items.minimum_order_value) * (1 - SUM_NOISE) - groups.total(draft.value_ordered)
    )


def shortfall(draft: Draft) -> Floats:
    """How far below its minimum each purchase order is; 0 for one with no lines."""
    groups = draft.purchase_orders
    lacking = value_wanted(draft) - groups.total(draft.value)
    return np.where(groups.any(draft.packs > 0), np.maximum(lacking, 0), 0)


def fill_minimums(draft: Draft) -> None:
    groups, items, before = draft.purchase_orders, draft.items, draft.packs.copy()
    candidates = draft.orderable & items.stocked & ~np.isnan(draft.price)
    unproven = np.zeros(len(items), dtype=bool)
    # Filling can take a line past a price break, which lowers the order's value again.
    for _ in range(items.price_breaks.counts.sum() + 1):
        lacking = shortfall(draft)
        rows = groups.where(candidates & (lacking > 0)[groups.of])
        if not rows.size:
            break
        offer = offer_of(draft, rows, (draft.price * items.pack_size)[rows], lacking[groups.of[rows]])
        for places in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(groups.of[rows])) + 1):
            lines = rows[places]
            own, target = offer.take(places), lacking[groups.of[lines[0]]]
            if np.sum(own.packs.sum(axis=1) * own.value) >= target:
                filling = cheapest_filling(own, target)
                draft.packs[lines] += filling.packs
                unproven[lines] |= filling.stopped_early
            else:
                candidates[lines] = False
    # Packs that leave an order below its minimum all the same are of no use.
    draft.packs = np.where((shortfall(draft) > 0)[groups.of], before, draft.packs)
    added, minimum = draft.packs > before, {"minimum_order_value": items.minimum_order_value}
    draft.note(rule_notes.BROUGHT_FORWARD_TO_MINIMUM, added & (before == 0), **minimum)
    draft.note(rule_notes.RAISED_TO_MINIMUM, added & (before > 0), **minimum)
    draft.note(rule_notes.FILLING_UNPROVEN, added & unproven)
    _hold_what_cannot_be_filled(draft)


def _hold_what_cannot_be_filled(draft: Draft) -> None:
    """Such an order waits for stock to fall, unless a line cannot wait or its missing price may make up the sum."""
    groups, lacking = draft.purchase_orders, shortfall(draft)
    if lacking.any():
        pressing = (draft.packs > 0) & (draft.runs_out | ~draft.items.stocked | np.isnan(draft.price))
        waits = (lacking > 0) & ~groups.any(pressing)
        draft.hold(waits, rule_notes.WAITS_FOR_ROOM, minimum_shortfall=np.round(lacking, 2)[groups.of])


def offer_of(draft: Draft, rows: Ints, pack_value: Floats, lacking: Floats) -> Offer:
    """The packs that each line could add, as far as they are worth `lacking`."""
    items = draft.items
    upcoming = Upcoming.of(draft, rows, items.review[rows])
    # A line with an order cost of its own is not worth opening for less than its usual lot.
    opening = np.where(items.order_cost[rows] > 0, np.minimum(upcoming.lot, upcoming.room), 0)
    opening = np.where(draft.packs[rows] > 0, 0, np.maximum(opening, draft.fewest_packs[rows]))
    most = np.maximum(draft.most_packs - draft.packs, 0)[rows]
    opening = np.minimum(opening, most)
    enough = np.clip(np.ceil(lacking / pack_value), opening, most)
    # Last come packs beyond `max_stock`, and then those that the solver would never order.
    batches, within_room = upcoming.batches(enough), upcoming.batches(np.minimum(enough, upcoming.room))
    longest = upcoming.holding[:, None] * LONGEST_WAIT
    return Offer(
        packs=np.column_stack([within_room, batches - within_room, enough - batches.sum(axis=1)]),
        cost=np.column_stack([upcoming.pack_cost, upcoming.pack_cost + longest, 2 * longest]),
        value=pack_value,
        opening=opening,
    )
