"""Each line's reason in plain words, built for all items at once."""

from itertools import product
from typing import Any

import numpy as np
from numpy.dtypes import StringDType

from replen.arrays import Floats, Ints, Mask, Notes, Texts, add_note
from replen.messages import Figure, reason_notes
from replen.messages.statuses import Status
from replen.planning.assessment import Assessment
from replen.planning.step import Plan
from replen.tolerances import QUANTITY_NOISE

# An order is unusual when it is this many times the item's largest so far.
_UNUSUAL = 3
_EXACT = ("quantity", "pack_size", "moq", "max_stock", "break_price", "uncut_quantity")


def numbers_as_text(values: Floats, decimals: int | None = None) -> Any:
    """Without trailing zeros. Unless told, larger numbers get fewer decimals."""
    size = np.abs(values)
    scale = 10.0 ** (np.select([size >= 100, size >= 10, size >= 0.1], [0, 1, 2], 4) if decimals is None else decimals)
    rounded = np.rint(values * scale) / scale + 0.0
    # Few of the values differ, and turning one into text is slow.
    distinct, places = np.unique(rounded, return_inverse=True)
    return np.strings.rstrip(np.strings.rstrip(np.char.mod("%.6f", distinct), "0"), ".").astype(StringDType())[places]


def sentences(notes: Notes, figures: dict[str, Floats], size: int, separator: str = " ") -> Texts:
    """Each item's notes joined, with every {name} replaced by its figure."""
    texts = np.full(size, "", dtype=StringDType())
    for note, mask in notes.items():
        text: Any = separator
        for part in note.parts():
            text = text + (part if isinstance(part, str) else _figure_as_text(part, figures[part.name][mask]))
        texts[mask] += text
    return np.asarray(np.strings.lstrip(texts, separator).astype(object))


def _figure_as_text(figure: Figure, values: Floats) -> Any:
    if figure.style:
        distinct, places = np.unique(values, return_inverse=True)
        return np.array([format(value, figure.style) for value in distinct], dtype=StringDType())[places]
    return numbers_as_text(values, 6 if figure.name in _EXACT else None)


def headline(plan: Plan, assessment: Assessment, largest_order: Floats, decided: Mask, period: str) -> Notes:
    """The opening sentences. `period` is day, week or month."""
    ordering, planned, orders = plan.quantity > 0, plan.planned, plan.orders
    notes: Notes = {}
    add_note(notes, reason_notes.NOT_PLANNED, ~planned)
    add_note(notes, reason_notes.ORDER, ordering)
    add_note(notes, reason_notes.NO_ORDER, planned & ~ordering)
    notes |= _supply(assessment.cover, plan.lead_time, planned, period)
    if orders.reorder_point is not None:
        add_note(notes, reason_notes.REORDER_POINT, planned & np.isfinite(orders.reorder_point))
    add_note(notes, reason_notes.NEED, ordering & (np.abs(plan.quantity - orders.need) >= 1))
    add_note(notes, reason_notes.SHORT_BEFORE_ARRIVAL, planned & (assessment.gap >= 0.5))
    add_note(notes, reason_notes.NOT_SELLING, assessment.status == Status.DEAD)
    add_note(notes, reason_notes.DECIDED_THIS_PERIOD, planned & decided)
    add_note(notes, reason_notes.COULD_USE_MORE, planned & decided & (orders.need > QUANTITY_NOISE))
    add_note(notes, reason_notes.UNUSUAL_ORDER, plan.quantity > _UNUSUAL * largest_order)
    return notes


def _supply(cover: Floats, lead_time: Ints, planned: Mask, period: str) -> Notes:
    counted = (cover > 0) & np.isfinite(cover)  # The sentence has then named its unit already.
    covers = {
        reason_notes.COVERS_NO_PERIOD: cover == 0,
        reason_notes.COVERS_ONE_PERIOD: cover == 1,
        reason_notes.COVERS_PERIODS: counted & (cover > 1),
        reason_notes.COVERS_A_YEAR: np.isinf(cover),
    }
    deliveries = {
        reason_notes.TAKES_NO_TIME: lead_time == 0,
        reason_notes.TAKES_AS_COUNTED: counted & (lead_time > 0),
        reason_notes.TAKES_ONE_PERIOD: ~counted & (lead_time == 1),
        reason_notes.TAKES_PERIODS: ~counted & (lead_time > 1),
    }
    notes: Notes = {}
    for (lasts, covered), (takes, delivered) in product(covers.items(), deliveries.items()):
        note = reason_notes.SUPPLY.of(lasts=lasts.of(period=period), takes=takes.of(period=period))
        add_note(notes, note, planned & covered & delivered)
    return notes
