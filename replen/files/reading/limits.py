"""Limits on what is read. Each is well above real use, and a file past one is refused before it fills the memory."""

import numpy as np
import pyarrow.compute as pc

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.cells import Block

MAX_ROWS = 100_000_000
MAX_BAD_ROWS = 1_000_000
MAX_COLUMNS = 16_384
MAX_CELL_LENGTH = 32_767
MAX_LINE_LENGTH = 2_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_SPARSE_SHEET_CELLS = 4_000_000
MAX_STREAMED_BYTES = 8 << 30
MAX_WORKBOOK_BYTES = 1 << 30  # a workbook is held whole
MAX_PACKING_RATIO = 250
_ALWAYS_UNPACKED_BYTES = 32 << 20


def check_unpacked_size(place: str, packed: int, unpacked: int, most: int) -> None:
    """Sizes are in bytes."""
    if unpacked > most:
        raise InvalidInput(refusals.TOO_LARGE.of(place=place, limit=most >> 30))
    if unpacked > max(_ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * packed):
        raise InvalidInput(refusals.PACKED_TOO_TIGHTLY.of(place=place, limit=MAX_PACKING_RATIO))


def check_rows(place: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise InvalidInput(refusals.TOO_MANY_ROWS.of(place=place, limit=MAX_ROWS))


def check_columns(place: str, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InvalidInput(refusals.TOO_MANY_COLUMNS.of(place=place, columns=columns, limit=MAX_COLUMNS))


def check_sheet_area(place: str, rows: int, columns: int, filled: int | None = None) -> None:
    """A sheet takes memory for its empty cells too, so one that is nearly empty has a lower limit."""
    is_sparse = filled is not None and 1000 * filled < rows * columns
    if rows * columns > (most := MAX_SPARSE_SHEET_CELLS if is_sparse else MAX_SHEET_CELLS):
        raise InvalidInput(refusals.SHEET_TOO_LARGE.of(place=place, rows=rows, columns=columns, limit=most))


def cell_too_long(place: str) -> InvalidInput:
    return InvalidInput(refusals.CELL_TOO_LONG.of(place=place, limit=MAX_CELL_LENGTH))


def check_cells(place: str, block: Block) -> None:
    for column in block.columns:
        too_long = np.asarray(pc.utf8_length(column.texts)) > MAX_CELL_LENGTH
        if too_long.any():
            raise cell_too_long(f"{place}, line {block.lines[too_long[column.codes].argmax()]}")
