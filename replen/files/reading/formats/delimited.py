"""CSV and its relatives, streamed. Arrow reads each stretch that is regular, and the csv module the rest."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.csv

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.cells import Block, Cells
from replen.files.reading.formats.encoding import find_encoding, open_bytes
from replen.files.reading.formats.table import SAMPLE_CELLS, SAMPLE_ROWS, Part, block_rows
from replen.files.reading.options import ReadOptions

STRETCH_CHARACTERS = 12 << 20
_SEPARATORS = "\t;|,"  # commas also occur in numbers and names, so they lose a tie
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_OTHER_FORMATS = re.compile(r'(?i)\s*(%PDF|\{\s*"|\[\s*\{)')
_CONTROL_CHARACTERS = re.compile(r"[\x01-\x08\x0e-\x19]")

Row = tuple[int, list[str]]  # its first line, and its cells


class DelimitedText:
    sheet = ""
    part: Part = "sheet"

    def __init__(self, path: Path, options: ReadOptions, known_names: Callable[[list[str]], int]) -> None:
        self.place = path.name
        self._path = path
        self._encoding = find_encoding(path, options)
        self.notes = [self._encoding.note] if self._encoding.note else []
        with self._open() as text:
            start = self._stretch(text, SAMPLE_CELLS)
        self._check_is_table(start)
        stated = _SEPARATOR_LINE.match(start)
        self._lines_above = int(bool(stated))
        self.separator = stated[1] if stated else _find_separator(start.split("\n")[:200], known_names)
        self.top: list[list[str]] = []
        self.top_lines: list[int] = []
        self._read_top()

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        """Arrow parses the next block on another core while the caller cleans this one."""
        with closing(self._blocks(skip, width)) as blocks, ThreadPoolExecutor(1) as reader:
            coming = reader.submit(next, blocks, None)
            while block := coming.result():
                coming = reader.submit(next, blocks, None)
                yield block

    def _blocks(self, skip: int, width: int) -> Generator[Block, None, None]:
        if skip >= len(self.top):
            return
        with self._open() as text:
            line = self.top_lines[skip]
            for _ in range(line - 1):
                text.readline()
            # A matrix may give a record for every two characters.
            while stretch := self._stretch(text, STRETCH_CHARACTERS // (4 if width > 20 else 1)):
                count = stretch.count("\n")
                if block := self._regular_block(stretch, line, count):
                    yield block
                    line += count
                    continue
                lines = _Lines(chain(io.StringIO(stretch), self._lines(text)), line)
                rows = self._rows(lines, until=line + count)
                while some := list(islice(rows, block_rows(width) // 4)):
                    yield _ragged_block(some, width, self.separator)
                line = lines.next_line

    @contextmanager
    def _open(self) -> Iterator[IO[str]]:
        name = self._encoding.name
        try:
            with open_bytes(self._path) as file:
                without_mark = "utf-8-sig" if codecs.lookup(name).name == "utf-8" else name
                with io.TextIOWrapper(file, without_mark, self._encoding.errors) as text:
                    yield text
        except UnicodeError:
            raise InvalidInput(refusals.WRONG_ENCODING.of(place=self.place, encoding=name)) from None

    def _lines(self, text: IO[str]) -> Iterator[str]:
        while line := text.readline(limits.MAX_LINE_LENGTH + 1):
            if len(line) > limits.MAX_LINE_LENGTH:
                raise InvalidInput(refusals.LINE_TOO_LONG.of(place=self.place, limit=limits.MAX_LINE_LENGTH))
            yield line

    def _stretch(self, text: IO[str], characters: int) -> str:
        """Whole lines, each with its line end."""
        stretch = text.read(characters) + next(self._lines(text), "")
        return stretch if not stretch or stretch.endswith("\n") else stretch + "\n"

    def _check_is_table(self, start: str) -> None:
        if _OTHER_FORMATS.match(start):
            raise InvalidInput(refusals.NOT_A_TABLE.of(place=self.place))
        if len(_CONTROL_CHARACTERS.findall(start)) > len(start) / 50:
            raise InvalidInput(refusals.UNKNOWN_FORMAT.of(place=self.place))

    def _read_top(self) -> None:
        cells = 0
        with self._open() as text:
            for line, row in islice(self._rows(_Lines(self._lines(text), 1)), self._lines_above, SAMPLE_ROWS):
                self.top.append(row)
                self.top_lines.append(line)
                cells += len(row)
                if cells > SAMPLE_CELLS and len(self.top) >= 50:
                    break

    def _regular_block(self, stretch: str, line: int, count: int) -> Block | None:
        """The stretch as Arrow reads it, if each line is one row and all are as wide."""
        if not self.separator.isascii() or self.separator == " ":
            return None
        if '"' in stretch and (f'{self.separator} "' in stretch or stretch[:-1].rpartition("\n")[2].count('"') % 2):
            return None
        width = len(_split(stretch[: stretch.index("\n")], self.separator))
        if not 0 < width <= limits.MAX_COLUMNS or count * width > 2 * len(stretch):
            return None
        data, names = stretch.encode(), [str(position) for position in range(width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.py_buffer(data),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                pyarrow.csv.ParseOptions(delimiter=self.separator, newlines_in_values=True, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))),
            )
        except pa.ArrowInvalid:
            return None
        if table.num_rows != count:
            return None
        return Block([Cells.of_texts(column.combine_chunks()) for column in table.columns], np.arange(count) + line)

    def _rows(self, lines: "_Lines", until: float = float("inf")) -> Iterator[Row]:
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        while (line := lines.next_line) < until:
            lines.taken.clear()
            try:
                row = next(reader, None)
            except csv.Error:
                raise limits.cell_too_long(f"{self.place}, line {line}") from None
            if row is None:
                return
            if len(row) > limits.MAX_COLUMNS:
                limits.check_columns(f"{self.place}, line {line},", len(row))
            if len(lines.taken) > 1 and self._swallows_rows(lines.taken, len(row)):
                raise InvalidInput(refusals.OPEN_QUOTE.of(place=self.place, line=line))
            yield line, row

    def _swallows_rows(self, lines: list[str], width: int) -> bool:
        """Whether a row of several lines comes from a stray quote, and not from a line break in a cell."""
        try:
            next(csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True))
        except csv.Error:
            return True
        return width > 2 and all(line.count(self.separator) == width - 1 for line in lines)


class _Lines:
    """Lines that keep count, and remember which of them the current row took."""

    def __init__(self, lines: Iterable[str], first: int) -> None:
        self._lines = iter(lines)
        self.next_line = first
        self.taken: list[str] = []

    def __iter__(self) -> Iterator[str]:
        for line in self._lines:
            self.next_line += 1
            self.taken.append(line)
            yield line


def _ragged_block(rows: list[Row], width: int, separator: str) -> Block:
    """Short rows are filled up. Whatever lies past the table's width goes into one more column."""
    exact = [row for _, row in rows if len(row) == width]
    # Where the last column may be empty, an unquoted separator pushes out only that empty cell.
    may_shift = 2 * len(exact) >= len(rows) and any(not row[-1] for row in exact)
    for _, row in rows:
        if len(row) > width:
            spilled = any(map(str.strip, row[width:])) or (may_shift and row[width - 1].strip())
            row[width:] = [separator.join(row[width:]) or '""'] if spilled else []
    columns = zip_longest(*(row for _, row in rows), fillvalue="")
    return Block([Cells.of_texts(column) for column in columns], np.array([line for line, _ in rows]))


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # an overlong cell, which is refused with its line when the rows are read
        return []


def _find_separator(lines: list[str], known_names: Callable[[list[str]], int]) -> str:
    """The one that brings out a header, and failing that, the one that gives the most rows of one width."""

    def merit(separator: str) -> tuple[int, int]:
        rows = [row for line in lines if len(row := _split(line, separator)) > 1]
        names = max(map(known_names, rows[:50]), default=0)
        return names if names > 1 else 0, max(Counter(map(len, rows)).values(), default=0)

    best = max(_SEPARATORS, key=merit)
    names, regular_rows = merit(best)
    starts_as_list = known_names(_split(lines[0], best)) == 1 and best not in lines[0]  # one column, under its name
    if names or 2 * regular_rows > (sum(map(bool, lines)) if starts_as_list else 0):
        return best
    widths = {len(_split(line.strip(), " ")) for line in lines if line.strip()}
    return " " if len(widths) == 1 and min(widths) > 2 else ","
