"""What every format offers."""

from collections.abc import Iterator
from typing import Literal, Protocol

from replen.files.reading.cells import Block

Part = Literal["sheet", "file", "table"]  # what a table is within its file

SAMPLE_ROWS = 1000
SAMPLE_CELLS = 200_000
BLOCK_CELLS = 1_500_000


class Table(Protocol):
    place: str  # the file, and the sheet if it has several
    sheet: str  # its name among the file's tables
    part: Part
    separator: str  # empty unless the table is text
    notes: list[str]
    top: list[list[str]]  # the first rows, from which the layout is found
    top_lines: list[int]

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        """All rows after the first `skip`, which make a table `width` columns wide. It can be called again."""


def sample_rows(width: int) -> int:
    return min(SAMPLE_ROWS, max(50, SAMPLE_CELLS // max(width, 1)))


def block_rows(width: int) -> int:
    return BLOCK_CELLS // max(width, 5)
