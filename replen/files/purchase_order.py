"""What makes a supplier's sheet a purchase order: a letterhead above its lines, and the terms below them."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from replen.records.orders import Party

_INK = "#1F3A54"
# In pixels. The narrowest sheet has room for three boxes.
_BOX_WIDTH, _LINE, _TITLE, _COLUMN_NAMES = 330, 17, 34, 36
_LETTERS_IN_A_LINE, _MOST_LINES = 44, 8
_LETTERS_IN_A_TERM = 80


@dataclass(frozen=True, slots=True)
class Parties:
    buyer: Party = field(default_factory=Party)
    suppliers: Mapping[str, Party] = field(default_factory=dict)  # by name. One that is absent has its name alone
    currency: str = ""


@dataclass(frozen=True, slots=True)
class PurchaseOrder:
    """One supplier's lines. They may be of several orders, since each location and day has its own."""

    buyer: Party
    supplier: Party
    currency: str
    numbers: list[str]
    ordered: list[date]
    due: list[date]
    has_locations: bool

    @classmethod
    def of(cls, supplier: str, lines: Sequence[Mapping[str, Any]], parties: Parties) -> "PurchaseOrder":
        numbers, ordered, due, locations = (
            sorted({line[name] for line in lines if line.get(name)})
            for name in ("order_id", "ordered_date", "due_date", "location")
        )
        party = parties.suppliers.get(supplier, Party(supplier))
        currency = _one_or(sorted({line.get("currency") or parties.currency for line in lines}), "as each line says")
        return cls(parties.buyer, party, currency, numbers, ordered, due, bool(locations))

    @property
    def terms(self) -> list[tuple[str, str]]:
        """Each with its label. Those that are not known are left out."""
        place = ", ".join([*_lines_of(self.buyer.name), *_lines_of(self.buyer.address)]) if self.buyer.address else ""
        terms = {
            "Order number to quote": _one_or(self.numbers, "the order_id of each line"),
            "Order date": _one_or(self.ordered, "the ordered_date of each line"),
            "Deliver by": _one_or(self.due, "the due_date of each line"),
            "Deliver to": "the location of each line" if self.has_locations and not place else place,
            "Ordered by": ", ".join(_lines_of(self.buyer.name) + _lines_of(self.buyer.email)),
            "Supplier": ", ".join(_addressed(self.supplier)),
            "Currency": " ".join(_lines_of(self.currency)),
        }
        return [(label, text) for label, text in terms.items() if text]


def draw_letterhead(sheet: Any, order: PurchaseOrder) -> None:
    """In boxes that float over a tall first row, because programs look for the column names in that row's cells."""
    several = len(order.numbers) > 1
    heading = [f"Number{'s' * several} {', '.join(order.numbers)}"] * bool(order.numbers)
    heading += [f"Dated {', '.join(map(_in_words, order.ordered))}"] * bool(order.ordered)
    _box(sheet, 0, 0, _TITLE, f"Purchase order{'s' * several}", size=18, bold=True, color=_INK)
    boxes = [("", heading), ("To", _addressed(order.supplier)), ("From", _addressed(order.buyer))]
    tallest = 0
    for place, (label, lines) in enumerate(box for box in boxes if box[1] or not box[0]):
        shown = [part for line in lines for part in textwrap.wrap(line, _LETTERS_IN_A_LINE)]
        shown = shown if len(shown) <= _MOST_LINES else [*shown[: _MOST_LINES - 1], "…"]
        height = _LINE * len(shown) + 12
        if label:
            _box(sheet, place, _TITLE - 22, 26, label, size=10, bold=True, color=_INK)
        _box(sheet, place, _TITLE - 2, height, "\n".join(shown), size=10)
        tallest = max(tallest, height)
    sheet.set_row_pixels(0, _TITLE + tallest + _COLUMN_NAMES)


def write_terms(sheet: Any, row: int, column: int, order: PurchaseOrder) -> int:
    """From `row` down, and returns the last row. They are cells, so that every viewer shows them."""
    for label, text in order.terms:
        for part in textwrap.wrap(f"{label}: {text}", _LETTERS_IN_A_TERM, subsequent_indent="    "):
            sheet.write_string(row, column, part)
            row += 1
    return row - 1


def _box(sheet: Any, place: int, top: int, height: int, text: str, **font: Any) -> None:
    look = {"line": {"none": True}, "fill": {"none": True}, "font": font, "object_position": 3}
    frame = {"x_offset": place * _BOX_WIDTH, "y_offset": top, "width": _BOX_WIDTH, "height": height}
    sheet.insert_textbox(0, 0, text, look | frame)


def _addressed(party: Party) -> list[str]:
    return [line for part in (party.name, party.address, party.email) for line in _lines_of(part)]


def _lines_of(text: str) -> list[str]:
    """Without control characters, which would spoil the file."""
    lines = ("".join(letter if letter.isprintable() else " " for letter in line).strip() for line in text.splitlines())
    return list(filter(None, lines))


def _one_or(values: Sequence[str | date], several: str) -> str:
    if len(values) != 1:
        return several if values else ""
    return _in_words(values[0]) if isinstance(values[0], date) else values[0]


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
