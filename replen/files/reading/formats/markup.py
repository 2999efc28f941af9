"""Tables in HTML, MHTML and Excel's XML of 2003. Many systems save these under the name .xls."""

import email
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import zip_longest
from pathlib import Path

import numpy as np

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.cells import Block, Cells
from replen.files.reading.formats.encoding import find_encoding, open_bytes
from replen.files.reading.formats.table import Part, block_rows, sample_rows
from replen.files.reading.options import ReadOptions
from replen.files.reading.wording import Names, quoted

_START = re.compile(
    r"(?i)\s*(<(\?xml|!doctype|!--|html|table|meta|head|body|style|div|h\d|p|br|workbook)\b|mime-version:)"
)
_MOST_BYTES = 1 << 30


class MarkupTable:
    separator = ""
    part: Part = "table"

    def __init__(self, place: str, name: str, rows: list[list[str]], notes: list[str]) -> None:
        self.place, self.sheet, self.notes, self._rows = place, name, notes, rows
        self.top = rows[: sample_rows(max(map(len, rows)))]
        self.top_lines = list(range(1, len(self.top) + 1))

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        for start in range(skip, len(self._rows), block_rows(width)):
            rows = self._rows[start : start + block_rows(width)]
            columns = [Cells.of_texts(column) for column in zip_longest(*rows, fillvalue="")]
            yield Block(columns or [Cells.repeating("", len(rows))], np.arange(len(rows)) + start + 1)


def is_markup(path: Path) -> bool:
    with open_bytes(path) as file:
        return bool(_START.match(file.read(400).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")))


def open_markup(path: Path, options: ReadOptions) -> list[MarkupTable]:
    """Its tables, or the one that was asked for. Pages of one table, which start with the same row, are joined."""
    encoding = find_encoding(path, options)
    with open_bytes(path) as file:
        data = file.read(_MOST_BYTES + 1)
    limits.check_unpacked_size(path.name, len(data), len(data), _MOST_BYTES)
    parser = _Parser(path.name)
    try:
        parser.feed(_pages(data) if data[:5].lower() == b"mime-" else data.decode(encoding.name, encoding.errors))
    except (UnicodeError, LookupError):
        raise InvalidInput(refusals.WRONG_ENCODING.of(place=path.name, encoding=encoding.name)) from None
    parser.close()
    grids: list[_Grid] = []
    for grid in (grid for grid in parser.grids if any(map(any, grid.rows))):
        if grids and not grid.name and grids[-1].rows[0] == grid.rows[0]:
            grids[-1].rows += grid.rows[1:]
        else:
            grids.append(grid)
    if not grids:
        raise InvalidInput(refusals.NOT_A_TABLE.of(place=path.name))
    tables = []
    for number, grid in enumerate(grids, 1):
        name = grid.name or str(number)
        place = f"{path.name}, table {quoted(name)}" if len(grids) > 1 else path.name
        if options.sheet in (None, name, str(number)):
            tables.append(MarkupTable(place, name, grid.rows, [encoding.note] if encoding.note else []))
    if not tables:
        names = Names(grid.name or str(number) for number, grid in enumerate(grids, 1))
        raise InvalidInput(
            refusals.NO_SUCH_SHEET.of(place=path.name, sheet=quoted(str(options.sheet)), candidates=names)
        )
    return tables


def _pages(data: bytes) -> str:
    pages = (part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html")
    return "".join(
        content.decode(page.get_content_charset("utf-8"), "replace")
        for page in pages
        if isinstance(content := page.get_payload(decode=True), bytes)
    )


@dataclass(slots=True)
class _Grid:
    name: str
    rows: list[list[str]] = field(default_factory=list)
    cell: list[str] | None = None  # the pieces of the open cell
    span: tuple[int, int] = (1, 1)  # its columns and rows
    carried: dict[int, tuple[str, int]] = field(default_factory=dict)  # by column: a text, and the last row it spans

    def open_cell(self, column: int, across: int, down: int) -> None:
        self.close_cell()
        if not self.rows:
            self.rows.append([])
        row = self.rows[-1]
        while (carried := self.carried.get(len(row), ("", 0)))[1] >= len(self.rows) or len(row) < column:
            row.append(carried[0] if carried[1] >= len(self.rows) else "")
        self.cell, self.span = [], (across, down)

    def close_cell(self) -> None:
        if self.cell is None:
            return
        row, text, (across, down) = self.rows[-1], " ".join("".join(self.cell).split()), self.span
        # A label that spans rows holds for each of them. A number would be counted again.
        label = "" if re.fullmatch(r"[-\d.,\s]*", text) and row else text
        for offset in range(across if down > 1 else 0):
            self.carried[len(row) + offset] = ("" if offset else label, len(self.rows) + down - 1)
        row += [text, *[""] * (across - 1)]
        self.cell = None


class _Parser(HTMLParser):
    """Tags arrive in lower case, so Excel's Table, Row and Cell are read with HTML's."""

    def __init__(self, place: str) -> None:
        super().__init__()
        self.grids: list[_Grid] = []
        self._place, self._open, self._sheet, self._hidden = place, list[_Grid](), "", 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, values = tag.removeprefix("ss:"), {name.removeprefix("ss:"): value or "" for name, value in attrs}

        def number(name: str, default: int) -> int:
            text = values.get(name, "")
            return (
                min(int(text), limits.MAX_COLUMNS)
                if text.isascii() and text.isdecimal() and len(text) < 10
                else default
            )

        if tag in ("script", "style", "comment"):
            self._hidden += 1
        elif tag == "worksheet":
            self._sheet = values.get("name", "")
        elif tag == "table":
            self._open.append(_Grid(self._sheet))
            self.grids.append(self._open[-1])
        elif self._open and tag in ("tr", "row"):
            self._open[-1].close_cell()
            self._open[-1].rows.append([])
        elif self._open and tag in ("td", "th", "cell"):
            across = max(1, number("colspan", number("mergeacross", 0) + 1))
            self._open[-1].open_cell(number("index", 0) - 1, across, number("rowspan", number("mergedown", 0) + 1))
            grid = self._open[-1]
            limits.check_columns(self._place, len(grid.rows[-1]) + across)
            limits.check_sheet_area(self._place, len(grid.rows), len(grid.rows[-1]) + across)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("script", "style", "comment"):
            self._hidden = max(0, self._hidden - 1)
        elif self._open and tag in ("td", "th", "cell", "table"):
            (self._open.pop() if tag == "table" else self._open[-1]).close_cell()

    def handle_data(self, data: str) -> None:
        if self._open and not self._hidden and (cell := self._open[-1].cell) is not None:
            cell.append(data)

    def close(self) -> None:
        super().close()
        if self._open:
            raise InvalidInput(refusals.DAMAGED_FILE.of(place=self._place, cause="a table in it does not end"))
