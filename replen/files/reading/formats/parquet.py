"""Parquet files, streamed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.cells import Block, Cells
from replen.files.reading.formats.table import Part, block_rows, sample_rows
from replen.files.reading.options import ReadOptions


class Parquet:
    """Its column names count as line 1, as they would in CSV."""

    sheet = ""
    part: Part = "sheet"
    separator = ""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        import pyarrow.parquet

        self.place = path.name
        self.notes: list[str] = []
        self._path, self._zone = path, ZoneInfo(options.timezone)
        with self._refusing_damage(), pyarrow.parquet.ParquetFile(path) as file:
            self._names, metadata = file.schema_arrow.names, file.metadata
        limits.check_rows(self.place, metadata.num_rows)
        limits.check_columns(self.place, len(self._names))
        unpacked = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
        limits.check_unpacked_size(self.place, path.stat().st_size, unpacked, limits.MAX_STREAMED_BYTES)
        self.top: list[list[str]] = [self._names]
        if first := next(self._blocks(sample_rows(len(self._names))), None):
            columns = [column.row_texts(first.lines - 2) for column in first.columns]
            self.top += map(list, zip(*columns, strict=True))
        self.top_lines = list(range(1, len(self.top) + 1))

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        for block in self._blocks(block_rows(len(self._names))):
            yield block.take(block.lines > skip)

    def _blocks(self, rows: int) -> Iterator[Block]:
        import pyarrow.parquet

        line = 2
        with self._refusing_damage():
            columns = range(pyarrow.parquet.read_metadata(self._path).num_columns)
            with pyarrow.parquet.ParquetFile(self._path, read_dictionary=columns) as file:
                for batch in file.iter_batches(rows, use_threads=False):
                    block = Block(
                        [Cells.of_arrow(column, self._zone) for column in batch], np.arange(len(batch)) + line
                    )
                    limits.check_cells(self.place, block)
                    yield block
                    line += len(batch)

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, OverflowError, UnicodeError) as error:
            raise InvalidInput(refusals.DAMAGED_PARQUET.of(place=self.place, cause=str(error))) from None
