"""Opening a file as tables of cells. Its first bytes decide the format, because its name often lies."""

from collections.abc import Callable
from pathlib import Path

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.formats.delimited import DelimitedText
from replen.files.reading.formats.frame import Frame
from replen.files.reading.formats.markup import is_markup, open_markup
from replen.files.reading.formats.parquet import Parquet
from replen.files.reading.formats.table import Table
from replen.files.reading.formats.workbook import open_sheets
from replen.files.reading.formats.zipped import is_plain_archive, open_members
from replen.files.reading.options import ReadOptions
from replen.files.reading.wording import RowSource

__all__ = ["Frame", "Table", "open_tables", "source_of"]

_ZIP, _OLD_OFFICE, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15"


def open_tables(path: Path, options: ReadOptions, known_names: Callable[[list[str]], int]) -> list[Table]:
    """The tables that a file holds. `known_names` counts the headers that it knows in a row."""
    if not path.is_file():
        raise InvalidInput((refusals.NOT_A_FILE if path.exists() else refusals.NO_SUCH_FILE).of(place=str(path)))
    try:
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as error:
        raise InvalidInput(refusals.CANNOT_OPEN.of(place=str(path), cause=error.strerror)) from None
    if start.startswith(_ZIP) and is_plain_archive(path):
        return open_members(path, options, lambda member, asked: open_tables(member, asked, known_names))
    if start.startswith((_ZIP, _OLD_OFFICE)):
        return list(open_sheets(path, options, zipped=start.startswith(_ZIP)))
    if start.startswith(_PARQUET):
        return [Parquet(path, options)]
    if is_markup(path):
        return list(open_markup(path, options))
    return [DelimitedText(path, options, known_names)]


def source_of(table: Table) -> RowSource:
    return RowSource(table.place, labels=table.labels if isinstance(table, Frame) else None)
