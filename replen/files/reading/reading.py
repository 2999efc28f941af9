"""One file, read as one import kind."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from replen.errors import InvalidInput
from replen.files.reading import limits
from replen.files.reading.cells import Block, Cells
from replen.files.reading.cleaning import ADDITIVE_KINDS, Cleaned, Cleaner, drop_broken_groups, drop_repeats
from replen.files.reading.formats import Table, open_tables
from replen.files.reading.layout import HeaderFinder, Layout, choose_table
from replen.files.reading.options import ReadOptions
from replen.files.reading.summary import Summary, Tally
from replen.files.reading.values.numbers import is_number
from replen.files.reading.wording import Origin
from replen.kinds import Kind
from replen.wording import counted

_BAD_ROWS_LISTED = 10


def read_file(path: Path, kind: Kind, options: ReadOptions) -> "Reading":
    """Open a file and work out its layout. Its rows are read by `Reading.batches`."""
    finder = HeaderFinder(kind, [*options.columns.values(), *options.saved_columns.values()])
    table, layout = choose_table(open_tables(path, options, finder.known_names), finder, kind, options)
    return Reading(path, table, layout, kind, options)


class Reading:
    """`summary`, `bad_row_count` and `write_bad_rows` hold once `batches` has run to its end."""

    summary: Summary

    def __init__(self, path: Path, table: Table, layout: Layout, kind: Kind, options: ReadOptions) -> None:
        self._path, self._table, self._layout, self._kind, self._options = path, table, layout, kind, options
        self._origin = Origin(table.place)
        self._problems: dict[int, str] = {}  # by line

    @property
    def bad_row_count(self) -> int:
        return len(self._problems)

    def batches(self) -> Iterator[pd.DataFrame]:
        """Clean frames, at least one. The file may still be refused after the first, so store nothing until the end."""
        kind, layout, table = self._kind, self._layout, self._table
        self._problems = {}
        cleaner = Cleaner(kind, layout, self._options, self._origin, self._blocks, table.separator)
        tally, notes = Tally(kind), list[str]()
        parts = self._cleaned(cleaner)
        if kind.name not in ADDITIVE_KINDS:
            whole = drop_repeats(_joined(list(parts)), kind, self._origin, notes)
            if self._options.keep_going:
                whole = drop_broken_groups(whole, kind)
            self._take_problems(whole, is_last=True)
            parts = iter([whole])
        for part in parts:
            tally.add(part.good, part.rows)
            yield part.good
        columns = {name: field.label or field.title for name, field in layout.fields.items()}
        notes = [*table.notes, *layout.notes, *cleaner.notes, *notes]
        self.summary = tally.summary(layout.description, columns, cleaner.spelled_grains, notes)

    def write_bad_rows(self, path: Path) -> None:
        """Write the bad rows as they came, under their header, so that they can be corrected and imported."""
        if path.exists() and path.samefile(self._path):
            raise InvalidInput(f"{path} is the file being imported. Choose another file for the bad rows.")
        try:
            with path.open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file, delimiter=self._table.separator or ",").writerows(self._bad_rows())
        except OSError as error:
            raise InvalidInput(f"The bad rows cannot be written to {path}: {error.strerror}.") from None

    def _blocks(self) -> Iterator[Block]:
        header, rows = self._layout.header, 0
        for block in self._table.blocks(header.end, len(header.columns)):
            rows += len(block.lines)
            limits.check_rows(self._table.place, rows)
            limits.check_cells(self._table.place, block)
            yield block

    def _cleaned(self, cleaner: Cleaner) -> Iterator[Cleaned]:
        blocks = self._blocks()
        block: Block | None = next(blocks, Block([Cells.of_texts([])], np.zeros(0, int)))
        is_first = True
        while block:
            following = next(blocks, None)
            part = cleaner.clean(block, is_first, is_last=following is None)
            self._take_problems(part, is_last=following is None)
            yield part
            block, is_first = following, False

    def _take_problems(self, part: Cleaned, is_last: bool) -> None:
        self._problems.update(zip(part.bad["at"].tolist(), part.bad["problem"].tolist(), strict=True))
        if not self._problems or (self._options.keep_going and len(self._problems) <= limits.MAX_BAD_ROWS):
            return
        count = f"{'' if is_last else 'at least '}{counted(len(self._problems), 'bad row')}"
        lines = sorted(self._problems)[:_BAD_ROWS_LISTED]
        listing = [f"{self._origin.at(line)}{_joint(self._problems[line])}{self._problems[line]}" for line in lines]
        way_out = (
            f"The limit is {limits.MAX_BAD_ROWS:,}."
            if self._options.keep_going
            else "Correct the file, or add --bad-rows FILE to load the good rows and write the rest there."
        )
        raise InvalidInput(
            "\n".join([f"{self._table.place} has {count}, so none of it was loaded.", *listing, way_out])
        )

    def _bad_rows(self) -> Iterator[list[str]]:
        header, guard = self._layout.header, _guard_text if self._table.separator else _guard
        width = len(header.columns)
        for number, row in enumerate(self._table.top[header.first : header.end]):
            yield [
                *map(guard, row),
                *[""] * (width - len(row)),
                *(["", ""] if number else ["found in line", "problem"]),
            ]
        wanted = np.array(list(self._problems), int)
        for block in self._blocks() if len(wanted) else ():
            rows = np.flatnonzero(np.isin(block.lines, wanted))
            cells = zip(
                *(block.column(at).row_texts(rows) for at in range(max(width, len(block.columns)))), strict=True
            )
            for line, texts in zip(block.lines[rows].tolist(), cells, strict=True):
                extra = filter(None, texts[width:])
                yield [*map(guard, texts[:width]), str(line), self._problems[line], *map(guard, extra)]


def _joint(problem: str) -> str:
    return ", " if problem.startswith("column") else ": "


def _guard(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula."""
    return f"'{text}" if re.match(r"'*[=+\-@\t]", text) and not is_number(text) else text


def _guard_text(text: str) -> str:
    """A cell from a text file still has its guard, if it had one."""
    return text if text.startswith("'") else _guard(text)


def _joined(parts: list[Cleaned]) -> Cleaned:
    if len(parts) == 1:
        return parts[0]
    good = pd.concat([part.good for part in parts], ignore_index=True)
    good = good.astype(dict.fromkeys(parts[0].good.select_dtypes("category"), "category"))
    bad = pd.concat([part.bad for part in parts], ignore_index=True)
    return Cleaned(good, np.concatenate([part.lines for part in parts]), bad, len(good))
