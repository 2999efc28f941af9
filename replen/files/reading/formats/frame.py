"""A pandas DataFrame, read as a file would be."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa

from replen.files.reading import limits
from replen.files.reading.cells import Block, Cells
from replen.files.reading.formats.table import Part, block_rows, sample_rows
from replen.files.reading.options import ReadOptions


class Frame:
    """Its column names count as line 1. The levels of its index that have a name are columns too."""

    sheet = ""
    part: Part = "table"
    separator = ""

    def __init__(self, name: str, frame: pd.DataFrame, options: ReadOptions) -> None:
        self.place, self.labels, self._zone = name, frame.index, ZoneInfo(options.timezone)
        self.notes: list[str] = []
        levels = [level for level in frame.index.names if level is not None and level not in frame.columns]
        self._frame = frame.reset_index(levels) if levels else frame
        limits.check_rows(name, len(frame))
        limits.check_columns(name, self._frame.shape[1])
        first = self._block(0, sample_rows(self._frame.shape[1]))
        self.top = [[str(label).removesuffix(" 00:00:00") for label in self._frame.columns]]
        self.top += map(list, zip(*(column.row_texts(first.lines - 2) for column in first.columns), strict=True))
        self.top_lines = list(range(1, len(self.top) + 1))

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        rows = block_rows(self._frame.shape[1])
        for start in range(max(skip - 1, 0), len(self._frame), rows):
            yield self._block(start, rows)

    def _block(self, start: int, rows: int) -> Block:
        part = self._frame.iloc[start : start + rows]
        return Block([cells_of(column, self._zone) for _, column in part.items()], np.arange(len(part)) + start + 2)


def cells_of(column: pd.Series, zone: ZoneInfo) -> Cells:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.categories.dtype != "str":
        column = column.astype(object)
    if column.dtype == object or column.dtype.kind == "c" or isinstance(column.dtype, pd.SparseDtype):
        return Cells.of_objects(column.to_numpy(dtype=object), zone)
    array = pa.array(column, from_pandas=True)
    return Cells.of_arrow(array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array, zone)
