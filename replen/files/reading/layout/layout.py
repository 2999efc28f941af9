"""Where each of our columns is found in a table, and how a block of rows becomes records."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa

from replen.files.reading.cells import Block, Cells, Positions
from replen.files.reading.layout.field import Field
from replen.files.reading.layout.header import Header
from replen.files.reading.layout.inheritance import Headings, Inheritance
from replen.files.reading.layout.names import DATE_PARTS
from replen.files.reading.layout.row_rules import RowFilter, RowRule
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.profiles import Profile
from replen.files.reading.values.date_spellings import MONTHS, plain_letters
from replen.files.reading.values.numbers import read_number
from replen.kinds import KINDS


@dataclass(frozen=True, slots=True)
class MatrixColumns:
    """Columns whose headers are values of one of our columns, and whose cells are values of another."""

    key: str
    value: str
    keys: dict[int, str]  # by position


@dataclass(frozen=True, slots=True)
class Records:
    """One column of cells for each of ours. A row of a matrix gives many records."""

    cells: dict[str, Cells]
    rows: Positions  # each record's row in its block
    lines: Positions
    positions: Positions | None = None  # in a matrix, each record's column


@dataclass(frozen=True, slots=True)
class Layout:
    description: str
    header: Header
    fields: dict[str, Field]
    date_parts: dict[str, int] = field(default_factory=dict)
    matrix: MatrixColumns | None = None
    counts_rows: bool = False  # each row is one unit
    notes: list[str] = field(default_factory=list)
    profile: Profile | None = None
    lines_in_cell: str = ""  # see `Usage`
    headings: Headings | None = None
    inheritance: Inheritance | None = None
    filters: list[RowFilter] = field(default_factory=list)
    rules: list[RowRule] = field(default_factory=list)

    @property
    def ruling_columns(self) -> list[SampleColumn]:
        """Those that a filter or a rule reads."""
        rules = [each for each in self.rules if each.rule.cells or each.rule.otherwise != "keep"]
        return [each.column for each in self.filters] + [each.column for each in rules]

    @property
    def is_our_export(self) -> bool:
        return tuple(column.label for column in self.header.columns) in {kind.names for kind in KINDS.values()}

    @property
    def positions(self) -> list[int]:
        """The columns that are read."""
        plain = [each.position for each in self.fields.values() if each.position is not None]
        plain += [each.if_empty for each in self.fields.values() if each.if_empty is not None]
        return sorted({*plain, *self.date_parts.values(), *(self.matrix.keys if self.matrix else ())})

    def records(self, block: Block) -> Records:
        """The block's cells under our names, with a matrix unfolded."""
        cells = {name: each.cells(block) for name, each in self.fields.items() if each.position is not None}
        parts = {part: block.column(self.date_parts[part]) for part in DATE_PARTS if part in self.date_parts}
        rows: Positions = np.arange(len(block.lines))
        positions = None
        if matrix := self.matrix:
            values = Cells.stacked([block.column(position) for position in matrix.keys])
            values = values.rewritten(self.fields[matrix.value].rewrite)
            filled = np.flatnonzero(~values.blank)
            rows, across = np.divmod(filled, len(matrix.keys))
            positions = np.array(list(matrix.keys))[across]
            cells = {name: column.take(rows) for name, column in cells.items()}
            parts = {part: column.take(rows) for part, column in parts.items()}
            keys = Cells(across, pa.array(matrix.keys.values()), np.zeros(len(matrix.keys), bool))
            cells |= {matrix.key: keys, matrix.value: values.take(filled)}
            if matrix.key == "date" and parts:
                parts["period"] = keys
        elif self.lines_in_cell:
            rows, listed = _listed_lines(cells["sku"], self.lines_in_cell)
            cells = {name: column.take(rows) for name, column in cells.items()} | listed
        if parts:
            cells["date"] = _combined(parts, _spell_date)
        if self.counts_rows:
            cells["quantity"] = Cells.repeating("1", len(rows))
        return Records(cells, rows, block.lines[rows], positions)


def _listed_lines(orders: Cells, pattern: str) -> tuple[Positions, dict[str, Cells]]:
    """A record for each line that a cell lists, with its row. A cell that is no such list gives a bad one."""
    lines = [
        [(line["sku"], line["quantity"]) for line in re.finditer(pattern, text)] or [(text, "")]
        for text in orders.texts.to_pylist()
    ]
    sizes = np.array(list(map(len, lines)), int)
    counts = sizes[orders.codes]
    rows = np.repeat(np.arange(len(counts)), counts)
    places = (np.cumsum(sizes) - sizes)[orders.codes][rows] + np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    columns = (Cells.of_texts([line[part] for order in lines for line in order]).take(places) for part in (0, 1))
    return rows, dict(zip(("sku", "quantity"), columns, strict=True))


def _combined(columns: dict[str, Cells], spell: Callable[[dict[str, str]], str]) -> Cells:
    codes = np.zeros(len(columns["year"].codes), np.int64)
    for column in columns.values():
        codes, _ = pd.factorize(codes * len(column.texts) + column.codes)
    examples = np.unique(codes, return_index=True)[1]
    texts = zip(*(column.row_texts(examples) for column in columns.values()), strict=True)
    dates = [spell(dict(zip(columns, map(_whole, row), strict=True))) for row in texts]
    return Cells(codes, pa.array(dates, pa.string()), np.zeros(len(dates), bool))


def _whole(text: str) -> str:
    number = max(read_number(text)) if re.fullmatch(r"2[,.]\d{3}", text) else read_number(text)[0]  # the year 2,024
    return str(int(number)) if number.is_integer() else text.strip()


def _spell_date(parts: dict[str, str]) -> str:
    if not all(parts.values()):
        return " ".join(parts.values()).strip() if not parts["year"].isdecimal() else ""
    year = parts["year"]
    if len(year) == 2 and year.isdecimal():
        year = ("19" if year >= "50" else "20") + year
    if "period" in parts:
        return f"{year}-{parts['period']}"
    if "week" in parts:
        return f"{year}-{'W' * parts['week'].isdecimal()}{parts['week']}"
    month = str(MONTHS.get(plain_letters(parts["month"]).rstrip("."), parts["month"]))
    return "-".join([year, month, parts["day"]] if "day" in parts else [year, month])
