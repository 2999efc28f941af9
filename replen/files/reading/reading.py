"""One file, read as one import kind."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from replen.files.reading.options import ReadOptions
from replen.files.reading.queries import clean_rows
from replen.files.reading.summary import Summary
from replen.kinds import Kind


class Reading:
    summary: Summary
    bad_row_count = 0

    def __init__(self, path: Path, kind: Kind, options: ReadOptions) -> None:
        self._path, self._kind, self._options = path, kind, options

    def batches(self) -> Iterator[pd.DataFrame]:
        cells = pd.read_csv(self._path, dtype=str, keep_default_na=False)
        good = clean_rows(cells, self._kind, self._options, self._path.name).good
        yield good
        self.summary = Summary("one row per record", {name: name for name in good}, len(good))

    def write_bad_rows(self, path: Path) -> None:
        raise NotImplementedError


def read_file(path: Path, kind: Kind, options: ReadOptions) -> Reading:
    return Reading(path, kind, options)
