"""Whether rows take some of their cells from the first row of their order, or from a heading above them."""

import re
from dataclasses import dataclass
from itertools import pairwise

from replen.files.reading.cells import HEADING, SECTION
from replen.files.reading.layout.header import Header
from replen.files.reading.layout.matched import ColumnMatching
from replen.files.reading.layout.names import ORDER_NUMBER, PLACE_WORD, TOTAL_WORD, key_of, matches, words_of
from replen.files.reading.layout.plausibility import names_parties
from replen.files.reading.layout.recognising import first_named
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.values.date_spellings import is_date
from replen.files.reading.values.numbers import is_number

_OF_AN_ORDER = ("order_id", "date", "location", "supplier", "ordered_date", "due_date", "status", "reference")
_OF_A_HEADING = ("sku", "location", "supplier", "date", "order_id")
_LABELLED = re.compile(r"([^:]{1,30}):\s*(.+)")


@dataclass(frozen=True, slots=True)
class Inheritance:
    within: SampleColumn  # a row that leaves it empty belongs with the row above
    columns: list[SampleColumn]
    first_row_is_no_line: bool = False


@dataclass(frozen=True, slots=True)
class Headings:
    margins: tuple[int, ...]  # the columns without a header, in which a report writes its headings
    sections: str = ""  # a pattern of the outer headings that name nothing
    label: str = ""  # the word before the colon, in headings such as "Warehouse: North"
    first: str = ""  # a heading that stands above the header


def heading_columns(header: Header) -> list[SampleColumn]:
    """The two columns that headings make. Their sample is the headings themselves, each in its own row."""
    rows = zip(*(column.cells for column in header.columns), strict=True)
    margins = _margins(header)
    cells = [heading_of(row) or next((row[at] for at in margins if row[at]), "") for row in rows]
    return [SampleColumn(HEADING, "(heading)", "", cells), SampleColumn(SECTION, "(section)", "", cells)]


def heading_of(row: tuple[str, ...] | list[str]) -> str:
    """The text of a row that holds nothing else, such as `North`, or `Warehouse:` and `North`."""
    cells = [cell.strip() for cell in row if cell.strip()]
    return " ".join(cells) if len(cells) == 1 or (len(cells) == 2 and cells[0].endswith(":")) else ""


def find_headings(columns: ColumnMatching, header: Header, titles: list[list[str]]) -> Headings | None:
    """Matches the headings to a column of ours, if they plainly are one that the table lacks."""
    made = next(column for column in columns.columns if column.position == HEADING)
    if columns.profile:
        if columns.found.get("sku") is made and "sku" not in columns.named and _are_customers(made, columns):
            raise columns.missing("sku", "The headings above its rows are customers. ")
        return Headings(_margins(header), columns.profile.sections) if columns.profile.sections else None
    rows = list(zip(*(column.cells for column in header.columns), strict=True))
    texts = [
        text
        for row, below in pairwise(rows)
        if (text := heading_of(row)) and not heading_of(below) and not TOTAL_WORD.match(words_of(text))
    ]
    labels = {found[1] if (found := _LABELLED.fullmatch(text)) else "" for text in texts}
    label = labels.pop() if len(labels) == 1 else ""
    first = next((text for row in reversed(titles) if label and (text := heading_of(row)).startswith(label)), "")
    if made not in columns.found.values():
        starts_with_one = bool(first or (rows and heading_of(rows[0])))
        name = _meaning(columns, texts, label) if texts and starts_with_one and len(header.columns) > 1 else None
        if not name or name in columns.found or name in columns.left_out:
            return None
        columns.found[name] = made
    return Headings((), label=label, first=first)


def find_inheritance(columns: ColumnMatching, ruled: list[SampleColumn]) -> Inheritance | None:
    """`ruled` are the columns that change what a row means."""
    if columns.profile:
        inherit = columns.profile.inherit
        if not inherit or not (within := first_named(columns.columns, inherit.within)):
            return None
        keys = set(map(key_of, inherit.columns))
        inherited = [column for column in columns.columns if key_of(column.label) in keys and column is not within]
        return Inheritance(within, inherited, inherit.first_row_is_no_line)
    found = {name: column for name, column in columns.found.items() if column.position >= 0}
    numbers = [column for column in columns.free if ORDER_NUMBER.fullmatch(key_of(column.label))]
    for within in [found["order_id"]] if "order_id" in found else numbers:
        shared = [
            *(found[name] for name in _OF_AN_ORDER if name in found),
            *(each for each in ruled if each.position >= 0),
        ]
        if inheritance := _of_orders(columns, within, [column for column in shared if column is not within]):
            return inheritance
    return _of_outline(columns, found)


def _margins(header: Header) -> tuple[int, ...]:
    return tuple(column.position for column in header.columns if not column.label)


def _are_customers(headings: SampleColumn, columns: ColumnMatching) -> bool:
    """Whether a column of names repeats the headings in the rows below them."""
    for column in columns.free:
        if re.fullmatch("name|customer( full)?( name)?", column.words):
            pairs = [
                (text, name) for text, name in zip(headings.cells, column.cells[1:], strict=False) if text and name
            ]
            return 2 * sum(text == name for text, name in pairs) > len(pairs)
    return False


def _meaning(columns: ColumnMatching, texts: list[str], label: str) -> str | None:
    if label:
        found = [match.name for match in matches(columns.kind.name, label) if match.name in _OF_A_HEADING]
        return next(iter(found), None)
    wanted = [name for name in _OF_A_HEADING if name in columns.kind.names and name not in columns.found]
    if "date" in wanted and all(map(is_date, texts)):
        return "date"
    if "location" in wanted and 2 * sum(bool(PLACE_WORD.search(words_of(text))) for text in texts) >= len(texts):
        return "location"
    are_parties = names_parties(SampleColumn(HEADING, "", "", texts))
    return "sku" if "sku" in wanted and "quantity" in columns.found and not are_parties else None


def _of_orders(columns: ColumnMatching, within: SampleColumn, shared: list[SampleColumn]) -> Inheritance | None:
    """Only where the table plainly says things once for an order: on each first row, and on none of the others."""
    sku = columns.found.get("sku")
    seen, is_first, is_later = set[str](), list[bool](), list[bool]()
    for row, number in enumerate(within.cells):
        is_first.append(bool(number) and number not in seen and not TOTAL_WORD.search(words_of(number)))
        is_line = bool(sku and sku.cells[row]) and not (sku and TOTAL_WORD.match(words_of(sku.cells[row])))
        is_later.append(bool(seen) and is_line and (not number or number in seen))
        seen |= {number} - {""}

    def only_first(column: SampleColumn) -> bool:
        return not any(cell for cell, later in zip(column.cells, is_later, strict=True) if later)

    def each_first(column: SampleColumn) -> bool:
        return all(cell for cell, first in zip(column.cells, is_first, strict=True) if first)

    # One row that lacks a single cell is a mistake, and no way of writing.
    signs = sum(only_first(column) and each_first(column) for column in columns.columns if column.position >= 0)
    if signs * sum(is_later) < 2:
        return None
    inherited = list(filter(only_first, shared))
    required = [
        column
        for name, column in columns.found.items()
        if name in columns.kind.names and columns.kind.column(name).required
    ]
    if any(column in required and only_first(column) for column in (within, *inherited)):
        return Inheritance(within, inherited)
    # These rows are whole as they stand, so it takes several numbered orders to show that they inherit.
    orders = {number for number, later in zip(within.cells, is_later, strict=True) if later}
    return Inheritance(within, inherited) if len(orders) > 1 and "" not in orders else None


def _of_outline(columns: ColumnMatching, found: dict[str, SampleColumn]) -> Inheritance | None:
    """A pivot table names each product, location or day once, in its first column."""
    first = next((column for column in columns.columns if column.filled), None)
    name = next((name for name, column in found.items() if column is first), None)
    if not first or name not in ("sku", "location", "date", "supplier") or first.label == name == "location":
        return None
    if name in columns.kind.names and columns.kind.column(name).empty_is_all and key_of(first.label) == name:
        return None
    names = [cell for cell in first.cells if cell]
    if not first.cells[0] or len(set(names)) < len(names):
        return None
    # A line without a code that has a text of its own, such as postage, is not the product above it.
    texts = [
        column
        for column in columns.columns[1:]
        if column.position >= 0 and (column in columns.free or column is found.get("description"))
    ]
    blank = [row for row, cell in enumerate(first.cells) if not cell]
    if name == "sku" and any(
        column.cells[row] and not is_number(column.cells[row]) for column in texts for row in blank
    ):
        return None
    continued = sum(bool(first.cells[row - 1]) for row in blank)
    return Inheritance(first, []) if continued > 1 and 2 * continued > len(names) - 1 else None
