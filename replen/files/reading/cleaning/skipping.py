"""Rows that are plainly no data: empty ones, repeated headers and footnotes."""

import re
from collections import Counter, defaultdict
from enum import Enum

import numpy as np
import pyarrow.compute as pc

from replen.files.reading.cells import Block, Mask, Positions
from replen.files.reading.cleaning.totals import TOTAL_PHRASE
from replen.files.reading.layout import Layout
from replen.files.reading.values.date_spellings import is_date
from replen.kinds import Kind
from replen.wording import counted, listed

_MOST_FOOTNOTES = 20
_LINES_NAMED = 5


class Skipped(Enum):
    """The sorts of row that are no data."""

    EMPTY = "empty row"
    REPEATED_HEADER = "repeated header"
    FOOTNOTE = "footnote"
    TOTALS = "totals row"
    HEADING = "heading"
    GROUP = "group total"
    NO_PRODUCT = "row with no sku"
    FINISHED = "incomplete row that is closed or cancelled"


def _counted(count: int, what: Skipped) -> str:
    noun, _, rest = what.value.partition("row ")
    return (
        f"{counted(count, noun + 'row')} {rest.replace('is ', 'are ' if count > 1 else 'is ')}"
        if rest
        else counted(count, what.value)
    )


class RowSkipper:
    def __init__(self, kind: Kind, layout: Layout) -> None:
        self._layout = layout
        self._positions = [position for position in layout.positions if position >= 0]
        self._required = sum(column.required for column in kind.columns)
        self._counts: Counter[Skipped] = Counter()
        self._lines: dict[Skipped, list[int]] = defaultdict(list)

    @property
    def notes(self) -> list[str]:
        return [
            f"Skipped {_counted(count, what)} (line{'s' * (count > 1)} {listed(self._lines[what], total=count)})."
            for what, count in self._counts.items()
        ]

    def data_rows(self, block: Block, is_last: bool) -> Block:
        """The block without the rows that can be told from data before any cell is parsed."""
        filled = np.zeros(len(block.lines), np.int16)
        for position in self._positions:
            filled += ~block.column(position).blank
        empty = filled == 0
        if self._layout.profile:  # such as the rows of a product's further pictures
            empty[empty] = block.filled_cells(np.flatnonzero(empty)) == 0
        kinds = {Skipped.EMPTY: empty, Skipped.REPEATED_HEADER: self._repeated_headers(block)}
        if is_last and not (self._layout.profile and self._layout.profile.stacked_header):
            kinds[Skipped.FOOTNOTE] = self._footnotes(block, filled)
        for what, rows in kinds.items():
            self.record(what, block.lines[rows])
        return block.take(~np.logical_or.reduce(list(kinds.values())))

    def count(self, what: Skipped) -> int:
        return self._counts[what]

    def record(self, what: Skipped, lines: Positions) -> None:
        """Count rows for the note on their sort."""
        if len(lines):
            self._counts[what] += len(lines)
            self._lines[what] = [*self._lines[what], *lines[:_LINES_NAMED].tolist()][:_LINES_NAMED]

    def _repeated_headers(self, block: Block) -> Mask:
        """As where several exports were joined into one file."""
        same = np.full(len(block.lines), self._layout.header.exists and len(self._positions) > 1)
        for position in self._positions:
            if same.any():
                cells, label = block.column(position), self._layout.header.columns[position].label
                same &= np.asarray(pc.equal(pc.utf8_trim(cells.texts, ' "\ufeff'), label))[cells.codes]
        return same

    def _footnotes(self, block: Block, filled: Positions) -> Mask:
        footnotes = np.zeros(len(filled), bool)
        for row in np.flatnonzero(filled)[: -_MOST_FOOTNOTES - 1 : -1]:
            if not self._is_footnote(block, row, stands_apart=not filled[max(0, row - 3) : row].all()):
                break
            footnotes[row] = True
        return footnotes

    def _is_footnote(self, block: Block, row: int, stands_apart: bool) -> bool:
        """Whether a row at the end is a sentence or a rule, and not a record that lacks some cells."""
        cells = {at: text for at, column in enumerate(block.columns) if (text := column.text(row).strip())}
        position, text = next(iter(cells.items()), (0, ""))
        if re.search(TOTAL_PHRASE, text) or is_date(text) or len(cells) > 2:
            return False
        if len(cells) == 2:  # "Printed by:" and a name, or a sentence with a comma in it
            is_cut = text.count(" ") > 1 and self._required > 2 and not self._layout.matrix
            return text.endswith(":") or (is_cut and stands_apart)
        if " " not in text:
            return not re.search(r"\w", text)
        if self._required > 1 or stands_apart:
            return True
        codes_have_spaces = block.columns[position].where(r"\S \S").mean() > 0.5
        return len(self._layout.header.columns) > 1 and text.count(" ") > 1 and not codes_have_spaces
