"""From each solver's need to a quantity that the supplier will accept."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Mask, Notes, PerItem
from replen.messages import rule_notes
from replen.periods import date_of
from replen.planning.rules.bidding import Bids, cut_by_bids
from replen.planning.rules.containers import fill_containers, note_containers
from replen.planning.rules.cover import cut_to_cover, cut_to_shelf_life, note_long_cover
from replen.planning.rules.cuts import cut_to_limits
from replen.planning.rules.draft import Draft
from replen.planning.rules.limits import limits_on
from replen.planning.rules.minimum import fill_minimums, shortfall
from replen.planning.rules.price_breaks import raise_to_breaks
from replen.planning.rules.rounding import packs_for
from replen.planning.rules.schedule import next_order_day
from replen.planning.rules.shared_order import order_or_wait
from replen.sharing import share_an_order
from replen.solvers.interface import Orders, Problem
from replen.tolerances import QUANTITY_NOISE


@dataclass(frozen=True, slots=True)
class OrderQuantities(PerItem):
    """What is ordered once the supplier rules have had their say."""

    quantity: Floats  # to order now: 0, or a multiple of the pack that is at least the minimum
    unit_cost: Floats  # after price breaks; NaN where no price is known
    notes: Notes  # each rule that changed the quantity
    figures: dict[str, Floats]
    cut: Floats | None = None  # the units that the supplier's capacity took off
    bids: Bids | None = None  # of all lines, under a `Problem.budget`


def apply_rules(problem: Problem, orders: Orders, orderable: Mask) -> OrderQuantities:
    """Items that are not `orderable` (no order day, already decided, refused by the solver) get 0."""
    items = problem.items
    draft = Draft(problem, orders, orderable, packs_for(orders.need, orderable, items))
    if problem.explain:
        _note_rounding(draft)
        _note_next_order_day(draft)
    cut_to_cover(draft)
    cut_to_shelf_life(draft)
    cut, bids = np.zeros(len(items)), None
    if draft.packs.max(initial=0) > 0 or problem.budget:
        asked = draft.packs.copy()
        raise_to_breaks(draft)
        if share_an_order(items).any():
            order_or_wait(draft)
            raise_to_breaks(draft)  # A longer cycle may have brought a break within reach.
            fill_minimums(draft)
            fill_containers(draft)
        cut = cut_to_limits(draft, limits_on(draft))
        bids = cut_by_bids(draft)
        if problem.explain:
            # A later rule may have undone an earlier one.
            draft.forget(draft.packs <= asked, *rule_notes.RAISES)
            draft.forget(draft.packs >= asked, rule_notes.CUT_TO_CYCLE)
            _note_what_to_check(draft)
            note_long_cover(draft)
            note_containers(draft)
    return OrderQuantities(draft.units, draft.price, draft.notes, draft.figures, cut, bids)


def _note_rounding(draft: Draft) -> None:
    items, ordered = draft.items, draft.packs > 0
    gross = draft.orders.need / items.yield_rate
    draft.note(
        rule_notes.ALLOWS_FOR_YIELD,
        ordered & (items.yield_rate != 1),
        yield_percent=np.round(items.yield_rate * 100, 6),
    )
    draft.note(rule_notes.RAISED_TO_MOQ, ordered & (gross < items.moq - QUANTITY_NOISE), moq=items.moq)
    rounded = (draft.units > np.maximum(gross, items.moq) + QUANTITY_NOISE) & (items.pack_size != 1)
    draft.note(rule_notes.ROUNDED_TO_PACKS, ordered & rounded, pack_size=items.pack_size)


def _note_next_order_day(draft: Draft) -> None:
    problem = draft.problem
    waiting = ~draft.orderable & ~problem.position.decided & (draft.orders.need > QUANTITY_NOISE)
    if not waiting.any():
        return
    days = next_order_day(draft.items, problem.calendar, problem.period)
    for day in np.unique(days[waiting]):
        draft.note(rule_notes.NEXT_ORDER_DAY.of(day=date_of(day)), waiting & (days == day))


def _note_what_to_check(draft: Draft) -> None:
    items, ordered = draft.items, draft.packs > 0
    reached = draft.problem.position.total + draft.packs * draft.pack_yield
    draft.note(
        rule_notes.PAST_MAXIMUM,
        ordered & (reached > draft.ceiling + QUANTITY_NOISE),
        max_stock=items.max_stock,
    )
    unpriced = np.isnan(draft.price)
    if draft.problem.settings.limits.budget is not None or draft.problem.budget:
        draft.note(rule_notes.UNPRICED_FOR_BUDGET, ordered & unpriced)
    if items.minimum_order_value.any():
        draft.note(
            rule_notes.UNPRICED_FOR_MINIMUM,
            unpriced & (items.minimum_order_value > 0) & (ordered | (draft.orders.need > QUANTITY_NOISE)),
        )
        draft.note(
            rule_notes.BELOW_MINIMUM,
            ordered & (shortfall(draft) > 0)[draft.purchase_orders.of],
            minimum_order_value=items.minimum_order_value,
        )
