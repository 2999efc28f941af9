"""Filling in what rows take from the first row of their order, or from the headings above them."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from replen.files.reading.cells import HEADING, SECTION, Block, Cells, Mask, Positions
from replen.files.reading.cleaning.totals import TOTAL_ALONE, TOTAL_START
from replen.files.reading.layout import Layout
from replen.files.reading.layout.inheritance import Headings, Inheritance, heading_of
from replen.wording import counted, listed

_CLOSING = re.compile(r"(?is)(?:sub|grand )?total(?: for)?:?\s*(.*?)(?: with sub-?(?:items|categories))?")


class HeadingReader:
    """Headings nest, and a row "Total X" ends the heading X. One that follows an unended one's rows takes its place."""

    def __init__(self, headings: Headings, layout: Layout) -> None:
        self._headings = headings
        self._nests = bool(headings.sections)
        self._rewrite = next((each.rewrite for each in layout.fields.values() if each.position == HEADING), ())
        self._positions = [position for position in layout.positions if position >= 0]
        self._open = [headings.first] if headings.first else []
        self._has_rows = False  # the innermost heading has had rows without a label of their own

    def read(self, block: Block) -> tuple[Block, Mask, Mask]:
        """The block with the columns HEADING and SECTION, and which of its rows are headings and which totals."""
        filled, labelled = block.filled_cells(), np.zeros(len(block.lines), bool)
        for position in self._headings.margins:
            labelled |= ~block.column(position).blank
        first = block.columns[0]
        rows = np.flatnonzero(
            labelled | (filled == 1) | first.where(TOTAL_START) | (filled == 2) & first.where(r":\s*$")
        )
        is_heading, is_total = np.zeros((2, len(filled)), bool)
        names, previous = [self._names(self._open)], -1
        for row, cells in zip(
            rows, zip(*(column.row_texts(rows) for column in block.columns), strict=True), strict=True
        ):
            self._has_rows |= bool(filled[previous + 1 : row].any())
            margin = (cells[at] for at in self._headings.margins if at < len(cells))
            text, own, previous = next(cell.strip() for cell in (*margin, *cells) if cell.strip()), [], int(row)
            is_bare = (
                labelled[row]
                and filled[row] < 4
                and not any(cells[at].strip() for at in self._positions if at < len(cells))
            )
            if self._closes(text):
                is_total[row] = True
            elif heading := heading_of(cells) or (text if is_bare else ""):
                is_heading[row] = self._opens(heading)
            elif labelled[row]:
                own = [text]
            names.append(self._names([*self._open, *own]))
        self._has_rows |= bool(filled[previous + 1 :].any())
        codes = np.searchsorted(rows, np.arange(len(filled)), side="right")
        made = {}
        for position, texts in zip((HEADING, SECTION), zip(*names, strict=True), strict=True):
            cells_made = Cells(codes, pa.array(texts, pa.string()), np.zeros(len(texts), bool)).take(slice(None))
            made[position] = cells_made.with_texts(cells_made.texts)
        return replace(block, replaced=block.replaced | made), is_heading, is_total

    def _closes(self, text: str) -> bool:
        if not (closing := _CLOSING.fullmatch(text)):
            return False
        names = [self._bare(each) for each in self._open]
        if (name := self._bare(closing[1])) in names:
            del self._open[len(names) - 1 - names[::-1].index(name) :]
            self._has_rows = False
            return True
        return not name or bool(re.match("(?i)total for |.* with sub", text))

    def _opens(self, heading: str) -> bool:
        if not heading.startswith(self._headings.label):
            return False
        if self._has_rows or not self._nests:
            del self._open[-1:]
        self._open.append(heading)
        self._has_rows = False
        return True

    def _bare(self, heading: str) -> str:
        """Without its label, and without what the profile takes off."""
        if self._headings.label:
            heading = heading.removeprefix(self._headings.label).lstrip(": ")
        for pattern, replacement in self._rewrite:
            heading = re.sub(pattern, replacement, heading, flags=re.DOTALL)
        return heading

    def _names(self, headings: list[str]) -> tuple[str, str]:
        """The full name, as in `Parent:Child`, and the section."""
        has_section = bool(headings and self._nests and re.fullmatch(self._headings.sections, headings[0], re.I))
        parts = [self._bare(each) for each in headings[has_section:]]
        while len(parts) > 1 and has_section and re.fullmatch(self._headings.sections, parts[0], re.I):
            del parts[0]
        if len(parts) > 1 and headings[-1].endswith((" - Other", " – Other")):  # the rows of the parent itself
            del parts[-1]
        return ":".join(parts), headings[0] if has_section else ""


class Inheritor:
    def __init__(self, inheritance: Inheritance, layout: Layout) -> None:
        self._inheritance = inheritance
        self._columns = [inheritance.within, *inheritance.columns]
        inherited = {column.position for column in self._columns}
        labels = [layout.fields[name].position for name in ("sku", "location", "date") if name in layout.fields]
        # A row that has none of these is no line, but a total or a remark.
        self._own = [at for at in labels if at is not None and at not in inherited] or [
            at for at in layout.positions if at not in inherited
        ]
        self._shown = {*layout.positions, *(column.position for column in layout.ruling_columns)}
        self._carried = {column.position: Cells.repeating("", 1) for column in self._columns}  # of the last row
        self._filled_rows, self._filled_columns = 0, dict[str, None]()

    @property
    def notes(self) -> list[str]:
        rows = counted(self._filled_rows, "row")
        note = f"Filled in {listed(self._filled_columns)} on {rows} from the row that begins their order or group."
        return [note] if self._filled_rows else []

    def fill(self, block: Block) -> tuple[Block, Mask]:
        """The block with its cells filled in, and which of its rows have a key of their own."""
        size, keys = len(block.lines), block.column(self._inheritance.within.position)
        has_key = ~keys.blank
        if not size:
            return block, has_key
        is_line = np.logical_or.reduce([np.zeros(size, bool), *(~block.column(at).blank for at in self._own)])
        for at in self._own:
            is_line &= has_key | ~block.column(at).where(TOTAL_ALONE)
        # Row `size` stands for the last row of the block before.
        carried_key = self._carried[self._inheritance.within.position]
        groups = keys.joined(carried_key, np.append(keys.codes, len(keys.texts))).codes
        groups = np.append(groups[np.maximum.accumulate(np.where(has_key, np.arange(size), -1))], groups[size])
        replaced, changed = {}, np.zeros(size, bool)
        for column in self._columns:
            cells, carried = block.column(column.position), self._carried[column.position]
            codes = np.append(cells.codes, len(cells.texts))
            of_group = _first_filled(groups, np.append(~cells.blank, ~carried.blank))[groups[:size]]
            takes = cells.blank & (of_group >= 0)
            last = codes[of_group[-1:]] if of_group[-1] >= 0 else cells.codes[-1:]
            self._carried[column.position] = cells.joined(carried, last)
            if (takes := takes & is_line).any():
                replaced[column.position] = cells.joined(carried, np.where(takes, codes[of_group], cells.codes))
                if column.position in self._shown:
                    changed |= takes
                    self._filled_columns[column.title] = None
        self._filled_rows += int(changed.sum())
        return replace(block, replaced=block.replaced | replaced), has_key


def _first_filled(groups: Positions, filled: Mask) -> Positions:
    """For each group, its first row that is filled, or -1."""
    first = np.full(groups.max() + 1, -1)
    rows = np.flatnonzero(filled)[::-1]
    first[groups[rows]] = rows
    return first
