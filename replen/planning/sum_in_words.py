"""A breakdown as the sentences that open a reason."""

from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask, Notes, Position, Texts, add_note
from replen.messages import reason_notes as words
from replen.periods import Calendar, date_of
from replen.planning.assessment import held_by_limits
from replen.planning.breakdown import Breakdowns
from replen.planning.step import Plan
from replen.tolerances import DECIMALS, QUANTITY_NOISE
from replen.wording import counted


def sum_in_words(
    sums: Breakdowns, items: Items, position: Position, plan: Plan, due: Ints, calendar: Calendar, as_of: date
) -> tuple[Notes, dict[str, Any]]:
    """The pieces in their order, and the figures that fill them. `due` is each order's day number."""
    orders, ordering, nothing = plan.orders, sums.quantity > 0, np.full(len(items), np.nan)
    reorder_point, ceiling = (nothing if level is None else level for level in (orders.reorder_point, orders.ceiling))
    bought, is_warehouse = ~items.is_transferred, plan.grounds.is_warehouse if plan.grounds else np.zeros_like(ordering)
    pieces = {words.ORDER: ordering & bought, words.NO_ORDER: ~ordering & bought}
    pieces |= {words.SEND: ordering & ~bought, words.NO_TRANSFER: ~ordering & ~bought}
    pieces |= _wanted(sums, items.stocked, is_warehouse) | {words.REORDER_POINT: np.isfinite(reorder_point)}
    pieces |= _held(sums) | _left(sums, ~bought)
    pieces |= _lot(sums, np.abs(position.total + orders.need - ceiling) <= QUANTITY_NOISE, held_by_limits(plan))
    pieces |= _rounding(sums, items)
    pieces[words.ORDERED_EARLY] = ordering & np.isnan(sums.packed) & (sums.lacking <= 0)
    pieces[words.BECOMES] = ordering & (sums.quantity != _before_rules(sums)) & ~pieces[words.ORDERED_EARLY]
    pieces[words.FULL_STOP] = plan.planned

    notes: Notes = {}
    add_note(notes, words.NOT_PLANNED, ~plan.planned)
    for piece, mask in pieces.items():
        add_note(notes, piece, mask & plan.planned)
    unit = calendar.period_name
    return notes, {name: getattr(sums, name) for name in sums.__slots__} | {
        "due": days_in_words(due, as_of),
        "span": _each(sums.periods, lambda count: unit if count == 1 else counted(count, unit)),
        "further": _each(np.nan_to_num(sums.further_periods, posinf=0), lambda count: counted(count, unit)),
        "accepted": -sums.safety_stock,
        "reorder_point": sums.sales + sums.safety_stock,
        "backorders": -sums.stock,
        "spare": -sums.lacking,
        "ceiling": ceiling.round(2),
        "moq": items.moq,
        "pack_size": items.pack_size,
        "yield_percent": (items.yield_rate * 100).round(1),
    }


def _wanted(sums: Breakdowns, stocked: Mask, is_warehouse: Mask) -> Notes:
    selling = sums.sales > 0
    return {
        words.WILL_SELL: selling & stocked & ~is_warehouse,
        words.WILL_SUPPLY: selling & is_warehouse,
        words.PROMISED: selling & ~stocked & ~is_warehouse,
        words.WILL_SELL_NOTHING: ~selling,
        words.KEEP: sums.safety_stock > 0,
        words.KEEP_NONE: sums.safety_stock == 0,
        words.KEEP_LESS: (sums.safety_stock < 0) & ~is_warehouse,
        words.SHOPS_KEEP: (sums.safety_stock < 0) & is_warehouse,
        words.KEEP_UNSTATED: np.isnan(sums.safety_stock),
    }


def _held(sums: Breakdowns) -> Notes:
    owing = sums.stock < 0
    pieces = {words.HAVE: sums.stock > 0, words.HAVE_NONE: sums.stock == 0, words.HAVE_BACKORDERS: owing}
    for have, mask in (("", ~owing), ("have ", owing)):
        pieces[words.ON_ORDER.of(have=have)] = mask & (sums.on_order > 0)
        pieces[words.NOTHING_ON_ORDER.of(have=have)] = mask & (sums.on_order <= 0)
    return pieces | {words.LATE_ON_ORDER: sums.late > 0}


def _left(sums: Breakdowns, is_transferred: Mask) -> Notes:
    unordered = (sums.lacking > 0) & (sums.quantity == 0)
    return {
        words.LEAVES: sums.lacking > 0,
        words.LEAVES_NOTHING: sums.lacking == 0,
        words.LEAVES_SPARE: sums.lacking < 0,
        words.TO_BUY_LATER: unordered & (sums.late < sums.lacking) & ~is_transferred,
        words.UNCOVERED: unordered & (sums.late >= sums.lacking),
    }


def _lot(sums: Breakdowns, to_ceiling: Mask, held: Mask) -> Notes:
    """What the solver made of what is lacking, and why. Where a limit held it back, its own note says so."""
    raised, lowered, lacks = sums.lot > sums.lacking, sums.lot < sums.lacking, sums.lacking > 0
    lasts = raised & ~to_ceiling & (sums.further_periods >= 1)
    awaited = lowered & ~held & (sums.late > 0)
    return {
        words.LOT_RAISED: raised & lacks,
        words.LOT_ALL_THE_SAME: raised & ~lacks,
        words.LOT_LOWERED: lowered,
        words.TO_THE_MAXIMUM: raised & to_ceiling,
        words.TO_LAST: lasts & np.isfinite(sums.further_periods),
        words.TO_LAST_A_YEAR: lasts & np.isinf(sums.further_periods),
        words.AS_MORE_COMES: awaited,
        words.BY_THE_SOLVER: (raised & lacks & ~to_ceiling & ~lasts) | (lowered & ~held & ~awaited),
    }


def _rounding(sums: Breakdowns, items: Items) -> Notes:
    has_lot = ~np.isnan(sums.lot)
    before = np.where(has_lot, sums.lot, sums.lacking)
    changed = np.abs(sums.packed - before).round(DECIMALS) > 0
    smallest = changed & (np.maximum(before / items.yield_rate, sums.packed - items.pack_size) < items.moq)
    allows = changed & ~smallest & (items.yield_rate != 1)
    rounded = changed & ~smallest & ~allows
    pieces = {words.FOR_YIELD: allows}
    for then, mask in (("", ~has_lot), ("then ", has_lot)):
        pieces[words.TO_SMALLEST_ORDER.of(then=then)] = mask & smallest
        pieces[words.ROUNDED.of(then=then, way="up")] = mask & rounded & (sums.packed > before)
        pieces[words.ROUNDED.of(then=then, way="down")] = mask & rounded & (sums.packed < before)
    pieces[words.SMALLEST_IN_PACKS] = in_packs = smallest & (sums.packed != items.moq)
    return pieces | {words.IN_PACKS: in_packs | ((rounded | allows) & (items.pack_size != 1))}


def _before_rules(sums: Breakdowns) -> Floats:
    """The last number that the sum has reached before the rules that look beyond one line."""
    return np.where(np.isnan(sums.packed), sums.lacking, sums.packed)


def _each(whole_numbers: Floats | Ints, word: Callable[[int], str]) -> Texts:
    distinct, places = np.unique(whole_numbers, return_inverse=True)
    return np.array([word(int(number)) for number in distinct], dtype=object)[places]


def days_in_words(days: Ints, as_of: date) -> Texts:
    return _each(days, lambda day: _day_in_words(date_of(day), as_of))


def _day_in_words(day: date, as_of: date) -> str:
    return f"{day.day} {day:%B}" + ("" if day.year == as_of.year else f" {day.year}")
