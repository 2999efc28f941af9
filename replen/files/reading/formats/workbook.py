"""The sheets of xlsx, xls and ods files."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile
from zlib import error as ZlibError
from zoneinfo import ZoneInfo

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.cells import Block, Cells, text_of
from replen.files.reading.formats.archive import Overrides, inspect_archive, inspect_xlsx_sheets
from replen.files.reading.formats.table import Part, block_rows, sample_rows
from replen.files.reading.options import ReadOptions
from replen.files.reading.wording import Names, quoted


class Sheet:
    separator = ""
    part: Part = "sheet"

    def __init__(self, place: str, sheet: Any, overrides: Overrides, zone: ZoneInfo) -> None:
        self.place, self.sheet = place, sheet.name
        self.notes: list[str] = []
        self._cells, self._overrides, self._zone = sheet, overrides, zone
        self._width = sheet.end[1] + 1 if sheet.end else 0
        self.top = [[text_of(cell, zone) for cell in row] for row in islice(self._rows(), sample_rows(self._width))]
        self.top_lines = list(range(1, len(self.top) + 1))

    def blocks(self, skip: int, width: int) -> Iterator[Block]:
        rows, line = islice(self._rows(), skip, None), skip + 1
        while some := list(islice(rows, block_rows(self._width))):
            columns = [Cells.of_objects(column, self._zone) for column in zip(*some, strict=True)]
            yield Block(columns, np.arange(len(some)) + line)
            line += len(some)

    def _rows(self) -> Iterator[list[Any]]:
        if not self._width:
            return
        merges: dict[int, list[tuple[int, int]]] = {}
        for (top, column), (bottom, _) in self._cells.merged_cell_ranges or ():
            merges.setdefault(top, []).append((column, bottom))
        carried: dict[int, tuple[Any, int]] = {}
        with refusing_damage(self.place):
            for number, cells in enumerate(self._cells.iter_rows()):
                row: list[Any] = [""] * (self._width - len(cells)) + cells
                for column, text in self._overrides.get(number, {}).items():
                    if column < self._width:
                        row[column] = text
                # A label merged down holds for each of its rows. A number does not: it would be counted again.
                for column, bottom in merges.get(number, ()):
                    if column < self._width and not isinstance(row[column], int | float):
                        carried[column] = (row[column], bottom)
                for column, (value, bottom) in carried.items():
                    if number <= bottom:
                        row[column] = value
                yield row


def open_sheets(path: Path, options: ReadOptions, zipped: bool) -> list[Sheet]:
    """The sheet that was asked for, or else every visible one."""
    with refusing_damage(path.name):
        limits.check_unpacked_size(path.name, path.stat().st_size, path.stat().st_size, limits.MAX_WORKBOOK_BYTES)
        is_xlsx = zipped and inspect_archive(path)
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        is_alone, zone = len(workbook.sheet_names) == 1, ZoneInfo(options.timezone)
        places = {
            name: path.name if is_alone else f"{path.name}, sheet {quoted(name)}"
            for name in _wanted(path.name, workbook, options.sheet)
        }
        overrides = inspect_xlsx_sheets(path, places) if is_xlsx else {}
        return [
            Sheet(place, workbook.get_sheet_by_name(name), overrides.get(name, {}), zone)
            for name, place in places.items()
        ]


def _wanted(place: str, workbook: CalamineWorkbook, asked: str | None) -> list[str]:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if asked is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or names
    if found := [name for name in names if name.strip().casefold() == asked.strip().casefold()]:
        return found[:1]
    if asked.isdecimal() and 1 <= int(asked) <= len(names):
        return [names[int(asked) - 1]]
    raise InvalidInput(refusals.NO_SUCH_SHEET.of(place=place, sheet=quoted(asked), candidates=Names(names)))


@contextmanager
def refusing_damage(place: str) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InvalidInput(refusals.HAS_PASSWORD.of(place=place)) from None
    except InvalidInput:
        raise
    except BaseException as error:
        damage = (
            CalamineError,
            BadZipFile,
            ZlibError,
            ParseError,
            OSError,
            EOFError,
            KeyError,
            ValueError,
            RuntimeError,
        )
        # A panic in calamine arrives as a BaseException whose class cannot be imported.
        if isinstance(error, damage) or type(error).__name__ == "PanicException":
            raise InvalidInput(refusals.DAMAGED_WORKBOOK.of(place=place, cause=str(error))) from None
        raise
