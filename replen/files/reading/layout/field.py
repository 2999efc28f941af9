"""Where one of our columns is found in a table."""

from dataclasses import dataclass

import numpy as np

from replen.files.reading.cells import Block, Cells


@dataclass(frozen=True, slots=True)
class Field:
    title: str  # for the summary and for messages
    position: int | None = None  # None: it is not one column of the table
    label: str = ""
    scale: float = 1.0  # such as 7, for a lead time in weeks
    opposite: bool = False  # "Discontinued" for `active`
    percent: bool = False  # 20 means 20%
    rewrite: tuple[tuple[str, str], ...] = ()  # patterns and their replacements
    if_empty: int | None = None  # the position of the column that stands in for an empty cell
    at_end: bool = False  # a date that stands for the end of its day or month

    def cells(self, block: Block) -> Cells:
        assert self.position is not None
        cells = block.column(self.position).rewritten(self.rewrite)
        if self.if_empty is None:
            return cells
        blank = block.column(self.position).blank | cells.blank
        stand_in = block.column(self.if_empty).rewritten(self.rewrite)
        return cells.joined(stand_in, np.where(blank, stand_in.codes + len(cells.texts), cells.codes))

    @property
    def place(self) -> str:
        return f"column {self.title}" if self.label else self.title
