"""Each line's reason in plain words, built for all items at once."""

from string import Formatter
from typing import Any

import numpy as np
from numpy.dtypes import StringDType

from replen.arrays import Floats, Mask, Notes, Texts, add_note
from replen.kinds import STATUSES
from replen.planning.assessment import Assessment
from replen.planning.step import Plan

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
    for template, mask in notes.items():
        text: Any = separator
        for literal, name, style, _ in Formatter().parse(template):
            text = text + literal
            if name:
                text = text + _figure_as_text(name, figures[name][mask], style)
        texts[mask] += text
    return np.asarray(np.strings.lstrip(texts, separator).astype(object))


def _figure_as_text(name: str, values: Floats, style: str | None) -> Any:
    if style:
        distinct, places = np.unique(values, return_inverse=True)
        return np.array([format(value, style) for value in distinct], dtype=StringDType())[places]
    return numbers_as_text(values, 6 if name in _EXACT else None)


def headline(plan: Plan, attention: Assessment, figures: dict[str, Floats], decided: Mask, unit: str) -> Notes:
    """The opening sentences. `figures` holds quantity, need, stock, on_order, cover, gap and lead_time."""
    ordering, cover, planned = plan.quantity > 0, attention.cover, plan.planned
    notes: Notes = {}
    add_note(notes, "Not planned.", ~planned)
    add_note(notes, "Order {quantity}.", ordering)
    add_note(notes, "No order.", planned & ~ordering)
    for lasts, mask in (
        (f"does not cover this {unit}", cover == 0),
        (f"covers 1 {unit}", cover == 1),
        (f"covers {{cover}} {unit}s", (cover > 1) & np.isfinite(cover)),
        ("covers more than a year", np.isinf(cover)),
    ):
        supply = f"Stock {{stock}} + on order {{on_order}} {lasts}, and delivery"
        add_note(
            notes,
            f"{supply} takes {{lead_time}}.",
            planned & mask & (plan.lead_time > 0) & (cover > 0) & np.isfinite(cover),
        )
        has_no_unit = planned & mask & ((cover == 0) | np.isinf(cover))
        add_note(notes, f"{supply} takes 1 {unit}.", has_no_unit & (plan.lead_time == 1))
        add_note(notes, f"{supply} takes {{lead_time}} {unit}s.", has_no_unit & (plan.lead_time > 1))
        add_note(notes, f"{supply} is immediate.", planned & mask & (plan.lead_time == 0))
    if "reorder_point" in figures:
        add_note(notes, "The reorder point is {reorder_point}.", planned & np.isfinite(figures["reorder_point"]))
    add_note(notes, "Need {need}.", ordering & (np.abs(plan.quantity - plan.orders.need) >= 1))
    add_note(notes, "Expect to be {gap} short before a new order can arrive.", planned & (attention.gap >= 0.5))
    add_note(notes, "It is not selling.", attention.status == STATUSES.index("dead"))
    add_note(notes, "It was decided in this period, or is snoozed.", planned & decided)
    add_note(notes, "It could use a further {need}.", planned & decided & (plan.orders.need > 1e-6))
    unusual = plan.quantity > _UNUSUAL * figures["largest_order"]
    add_note(notes, "Check this: it is far above the largest past order, {largest_order}.", unusual)
    return notes
