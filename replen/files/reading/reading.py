"""One file, read as one import kind."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.cells import Block, Cells
from replen.files.reading.cleaning import ADDITIVE_KINDS, Cleaned, Cleaner, drop_broken_groups, settle_repeats
from replen.files.reading.formats import Frame, Table, open_tables, source_of
from replen.files.reading.helper_columns import with_helpers
from replen.files.reading.layout import HeaderFinder, Layout, choose_table
from replen.files.reading.options import ReadOptions
from replen.files.reading.summary import Summary, SummaryBuilder
from replen.files.reading.unknown import UnknownCells
from replen.files.reading.values.numbers import is_number
from replen.files.reading.wording import Lines
from replen.kinds import Kind
from replen.wording import counted

_BAD_ROWS_LISTED = 10


def read_file(path: Path, kind: Kind, options: ReadOptions) -> "Reading":
    """Open a file and work out its layout. Its rows are read by `Reading.batches`."""
    kind = with_helpers(kind.name)
    finder = HeaderFinder(kind, [*options.columns.values(), *options.saved_columns.values()])
    table, layout = choose_table(path.name, open_tables(path, options, finder.known_names), finder, kind, options)
    return Reading(path, table, layout, kind, options)


def read_frame(name: str, frame: pd.DataFrame, kind: Kind, options: ReadOptions) -> "Reading":
    """The same for a DataFrame. Errors call it by `name`."""
    kind = with_helpers(kind.name)
    finder = HeaderFinder(kind, [*options.columns.values(), *options.saved_columns.values()])
    table, layout = choose_table(name, [Frame(name, frame, options)], finder, kind, options)
    return Reading(Path(name), table, layout, kind, options)


class Reading:
    """All but `batches` hold once that has run to its end."""

    summary: Summary
    withdrawn: list[pd.DataFrame]  # of demand: the sku, location and date of the cancelled rows, which count as 0
    unknown: pd.DataFrame  # of demand: the sku, location and date of each day whose demand the file calls unknown

    def __init__(self, path: Path, table: Table, layout: Layout, kind: Kind, options: ReadOptions) -> None:
        self._path, self._table, self._layout, self._kind, self._options = path, table, layout, kind, options
        self._source = source_of(table)
        self._problems: dict[int, tuple[str, str]] = {}  # by line: the column, or empty, and what is wrong

    @property
    def bad_row_count(self) -> int:
        return len(self._problems)

    @property
    def first_problem(self) -> str:
        line = min(self._problems)
        return _worded(self._source.at(line), *self._problems[line])

    def batches(self) -> Iterator[pd.DataFrame]:
        """Clean frames, at least one. The file may still be refused after the first, so store nothing until the end."""
        kind, layout, table = self._kind, self._layout, self._table
        self._problems = {}
        cleaner = Cleaner(kind, layout, self._options, self._source, self._blocks, table.separator)
        builder, notes = SummaryBuilder(kind), list[str]()
        parts = self._cleaned(cleaner)
        if kind.name not in ADDITIVE_KINDS:
            whole = settle_repeats(_joined(list(parts)), kind, self._source, notes, bool(layout.profile))
            if self._options.keep_going:
                whole = drop_broken_groups(whole, kind)
            self._take_problems(whole, is_last=True)
            parts = iter([whole])
        self.withdrawn, unknown = [], UnknownCells(kind, layout)
        for part in parts:
            builder.add(part.good, part.rows)
            unknown.add(part.good, part.unknown)
            self.withdrawn += [] if part.withdrawn is None or part.withdrawn.empty else [part.withdrawn]
            yield part.good
        columns = {name: field.label or field.title for name, field in layout.fields.items()}
        notes = [*table.notes, *layout.notes, *cleaner.notes, *notes]
        summary = builder.summary(layout.description, columns, cleaner.stated_grains, notes)
        self.unknown = unknown.days(summary.grain, summary.notes)
        self.summary = replace(summary, export=layout.profile.name if layout.profile else None)

    def write_bad_rows(self, path: Path) -> None:
        """Write the bad rows as they came, under their header, so that they can be corrected and imported."""
        if path.exists() and path.samefile(self._path):
            raise InvalidInput(refusals.BAD_ROWS_OVER_INPUT.of(place=str(path)))
        try:
            with path.open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file, delimiter=self._table.separator or ",").writerows(self._bad_rows())
        except OSError as error:
            raise InvalidInput(refusals.BAD_ROWS_NOT_WRITTEN.of(place=str(path), cause=error.strerror)) from None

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
        lines, places, problems = (part.bad[name].tolist() for name in ("at", "column", "problem"))
        self._problems.update(zip(lines, zip(places, problems, strict=True), strict=True))
        if not self._problems or (self._options.keep_going and len(self._problems) <= limits.MAX_BAD_ROWS):
            return
        count = f"{'' if is_last else 'at least '}{counted(len(self._problems), 'bad row')}"
        lines = sorted(self._problems)[:_BAD_ROWS_LISTED]
        listing = [_worded(self._source.at(line), *self._problems[line]) for line in lines]
        refusal = refusals.TOO_MANY_BAD_ROWS if self._options.keep_going else refusals.BAD_ROWS
        refusal = refusals.BAD_ROWS_IN_FRAME if self._source.is_frame else refusal
        raise InvalidInput(
            refusal.of(
                place=self._table.place,
                count=len(self._problems),
                how_many=count,
                examples=Lines(listing),
                limit=limits.MAX_BAD_ROWS,
            )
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
                yield [*map(guard, texts[:width]), str(line), _worded("", *self._problems[line]), *map(guard, extra)]


def _worded(row: str, column: str, problem: str) -> str:
    place = ", ".join(filter(None, (row, column)))
    return f"{place}: {problem}" if place else problem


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
