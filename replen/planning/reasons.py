"""Each line's reason in plain words, built for all items at once."""

from datetime import date
from typing import Any

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Notes, Position, Texts, add_note
from replen.messages import Figure, forecast_notes, reason_notes, rule_notes, solver_notes
from replen.messages.statuses import Status
from replen.periods import Calendar, day_number
from replen.planning.assessment import Assessment
from replen.planning.breakdown import Breakdowns
from replen.planning.plan import ExtraLines
from replen.planning.step import Plan
from replen.planning.sum_in_words import days_in_words, sum_in_words
from replen.tolerances import DECIMALS, QUANTITY_NOISE

# An order is unusual when it is this many times the item's largest so far.
_UNUSUAL = 3
_SMALL_LIFT = 0.05  # of the baseline
_EXACT = (
    "quantity",
    "pack_size",
    "moq",
    "max_stock",
    "break_price",
    "uncut_quantity",
    "asked",
    "not_sent",
    "extra_cost",
    "move_saving",
)
_TOLD_IN_THE_SUM = {
    rule_notes.ALLOWS_FOR_YIELD,
    rule_notes.RAISED_TO_MOQ,
    rule_notes.ROUNDED_TO_PACKS,
    solver_notes.BELOW_EXPECTED_DEMAND,
}
# The solvers' notes about an order, which a rule may then have held back.
_ONLY_WITH_ORDER = {
    note.code
    for note in (
        solver_notes.BRIDGES_LATE_ORDER,
        solver_notes.EARLY_FOR_LIMIT,
        solver_notes.PAY_TO_CRASH,
        solver_notes.SHORTEN_PART,
    )
}


def numbers_as_text(values: Floats, decimals: int | None = None) -> Texts:
    """Without trailing zeros. Unless told, larger numbers get fewer decimals."""
    size = np.abs(values)
    scale = 10.0 ** (np.select([size >= 100, size >= 10, size >= 0.1], [0, 1, 2], 4) if decimals is None else decimals)
    rounded = np.rint(values * scale) / scale + 0.0
    # Few of the values differ, and turning one into text is slow.
    distinct, places = np.unique(rounded, return_inverse=True)
    return np.array([f"{value:.6f}".rstrip("0").rstrip(".") for value in distinct.tolist()], dtype=object)[places]


def sentences(
    notes: Notes, figures: dict[str, Any], size: int, separator: str = " ", decimals: int | None = None
) -> Texts:
    """Each item's notes joined, with every {name} replaced by its figure, which may be a number or a text."""
    texts, begun = np.full(size, "", dtype=object), np.zeros(size, dtype=bool)
    for note, mask in notes.items():
        text: Any = np.array(["", separator], dtype=object)[begun[mask].astype(np.int64)] if separator else ""
        for part in filter(None, note.parts()):
            text = text + (part if isinstance(part, str) else _as_text(part, figures[part.name][mask], decimals))
        texts[mask] += text
        begun |= mask
    return texts


def _as_text(figure: Figure, values: Any, decimals: int | None) -> Any:
    if values.dtype == object:
        return values
    if figure.style:
        distinct, places = np.unique(values, return_inverse=True)
        texts = np.array([format(value, figure.style) for value in distinct], dtype=object)[places]
    else:
        texts = numbers_as_text(values, DECIMALS if figure.name in _EXACT else decimals)
    texts[~np.isfinite(values)] = "?"  # A solver from another package may note an item that it has no figure for.
    return texts


def joined(*parts: Texts) -> Texts:
    """The first part, which is never empty, and then each of the others that an item has."""
    texts = parts[0].copy()
    for part in parts[1:]:
        given = part.astype(bool)
        texts[given] += " " + part[given]
    return texts


def reasons(
    items: Items,
    plan: Plan,
    sums: Breakdowns,
    assessment: Assessment,
    given: dict[str, Any],
    calendar: Calendar,
    as_of: date,
) -> Texts:
    """The verdict and its sum, why the rules and the solver changed it, and what to watch.

    Each part is filled from its own figures alone, since two of them may use one name for different things.
    `given` has each item's `largest_order`, and the name of its line's `source`.
    """
    assert plan.grounds is not None
    position, largest_order, source = plan.grounds.position, given["largest_order"], {"source": given["source"]}
    size, due = len(items), calendar.due_day(day_number(as_of), plan.lead_time)
    pieces, shown = sum_in_words(sums, items, position, plan, due, calendar, as_of)
    line = {"quantity": plan.quantity, "need": plan.orders.need, "lead_time": plan.lead_time.astype(np.float64)}
    line |= {"stock": position.stock, "pack_size": items.pack_size, "moq": items.moq}
    gap = np.where(assessment.gap >= 10, assessment.gap.round(), assessment.gap.round(1))  # only an estimate
    watched = line | {"gap": gap, "lost": sums.lost, "largest_order": largest_order}
    return joined(
        sentences(pieces, shown | source, size, "", DECIMALS),
        sentences(_untold(plan.quantities.notes), line | source | plan.quantities.figures, size),
        sentences(_untold(_solver_notes(plan)), line | plan.orders.all_figures, size),
        sentences(_to_watch(items, position, plan, sums, assessment, largest_order), watched, size),
    )


def extra_reasons(lines: ExtraLines, source: Texts, due: Ints, as_of: date) -> Texts:
    is_move, quantities = lines.terms.is_transferred, lines.quantities
    shown = {"quantity": quantities.quantity, "source": source, "due": days_in_words(due, as_of)}
    shown |= {"pack_size": lines.terms.pack_size, "moq": lines.terms.moq} | quantities.figures
    return sentences({reason_notes.SEND: is_move, reason_notes.ORDER: ~is_move} | quantities.notes, shown, len(due))


def lift_notes(items: Items, forecast: Forecast) -> tuple[Notes, dict[str, Floats]]:
    """How much of the demand until the next order can arrive is not the baseline, with the figures for that."""
    if forecast.baseline is None:
        return {}, {}
    within = np.arange(forecast.mean.shape[1]) < (items.lead_time + items.review)[:, None]
    total, baseline = (np.sum(one.mean, axis=1, where=within).round() for one in (forecast, forecast.baseline))
    tells, notes = np.abs(total - baseline) > np.maximum(_SMALL_LIFT * baseline, 1), Notes()
    add_note(notes, forecast_notes.LIFTED, tells & (total > baseline))
    add_note(notes, forecast_notes.LOWERED, tells & (total < baseline))
    return notes, {"lift": np.abs(total - baseline), "baseline_demand": baseline}


def _untold(notes: Notes) -> Notes:
    return {note: mask for note, mask in notes.items() if note not in _TOLD_IN_THE_SUM}


def _solver_notes(plan: Plan) -> Notes:
    """Those that still hold after the rules, so that a reason gives one verdict."""
    ordering = plan.quantity > 0
    holds = dict.fromkeys(_ONLY_WITH_ORDER, ordering) | dict.fromkeys(solver_notes.ONLY_WITHOUT_ORDER, ~ordering)
    holds[solver_notes.ONLY_BACKORDERS.code] = ~ordering | (plan.orders.need > 0)
    notes = {note: mask & plan.planned & holds.get(note.code, True) for note, mask in plan.orders.notes.items()}
    return plan.orders.refusals | notes


def _to_watch(
    items: Items, position: Position, plan: Plan, sums: Breakdowns, assessment: Assessment, largest_order: Floats
) -> Notes:
    ordering, planned = plan.quantity > 0, plan.planned
    is_warehouse = plan.grounds.is_warehouse if plan.grounds else np.zeros_like(planned)
    runs_out = planned & (assessment.gap >= 0.5)
    loses = runs_out & (sums.lost > 0)
    loses_all = loses & (items.backorder_fraction == 0) & ~is_warehouse
    notes: Notes = {}
    for order, mask in (("this order", ordering), ("a new order", ~ordering)):
        add_note(notes, reason_notes.SHORT_BEFORE_ARRIVAL.of(order=order), mask & runs_out & ~loses_all & ~is_warehouse)
        add_note(notes, reason_notes.SHOPS_SHORT.of(order=order), mask & runs_out & is_warehouse)
        add_note(notes, reason_notes.LOST_BEFORE_ARRIVAL.of(order=order), mask & loses_all)
    add_note(notes, reason_notes.PARTLY_LOST, loses & ~loses_all)
    add_note(notes, reason_notes.NOT_SELLING, assessment.status == Status.DEAD)
    add_note(notes, reason_notes.DECIDED_THIS_PERIOD, planned & position.decided)
    add_note(notes, reason_notes.COULD_USE_MORE, planned & position.decided & (plan.orders.need > QUANTITY_NOISE))
    add_note(notes, reason_notes.UNUSUAL_ORDER, plan.quantity > _UNUSUAL * largest_order)
    return notes
