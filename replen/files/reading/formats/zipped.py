"""Zip archives of tables, as shops send their larger exports."""

import shutil
import tempfile
import weakref
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from replen.errors import InvalidInput
from replen.files.reading import limits, refusals
from replen.files.reading.formats.table import Table
from replen.files.reading.formats.workbook import refusing_damage
from replen.files.reading.options import ReadOptions
from replen.files.reading.wording import Names, quoted

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".html", ".htm")
_MOST_FILES = 50
_ENCRYPTED = 1


def is_plain_archive(path: Path) -> bool:
    """Whether it is a zip file that is no workbook."""
    try:
        with ZipFile(path) as archive:
            return not {"xl/workbook.xml", "content.xml", "[Content_Types].xml"} & set(archive.namelist())
    except (BadZipFile, OSError, ValueError):
        return False


def open_members(
    path: Path, options: ReadOptions, open_file: Callable[[Path, ReadOptions], list[Table]]
) -> list[Table]:
    """The tables of its files. `options.sheet` names a file, or a sheet of its only file."""
    tables = []
    with refusing_damage(path.name), ZipFile(path) as archive:
        members = _wanted(path.name, archive, options.sheet)
        unpacked = sum(member.file_size for member in members)
        limits.check_unpacked_size(path.name, path.stat().st_size, unpacked, limits.MAX_STREAMED_BYTES)
        folder = _Folder()
        for number, member in enumerate(members):
            if member.flag_bits & _ENCRYPTED:
                raise InvalidInput(refusals.HAS_PASSWORD.of(place=path.name))
            copy = folder.path / str(number) / _name(member)
            copy.parent.mkdir()
            with archive.open(member) as packed, copy.open("wb") as file:
                shutil.copyfileobj(packed, file)
            if is_plain_archive(copy):
                continue
            is_named = len(_members(archive)) > 1 or options.sheet in (member.filename, copy.name)
            for table in open_file(copy, replace(options, sheet=None) if is_named else options):
                table.place = f"{path.name}, {table.place}"
                if len(members) > 1:
                    table.sheet, table.part = member.filename, "file"
                weakref.finalize(table, lambda _: None, folder)  # holds the folder for as long as the table lives
                tables.append(table)
    if not tables:
        raise InvalidInput(refusals.NO_TABLE_IN_ARCHIVE.of(place=path.name))
    return tables


class _Folder:
    """A temporary folder, deleted when nothing refers to it any more."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="replen-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def _name(member: ZipInfo) -> str:
    return PurePosixPath(member.filename.replace("\\", "/").replace(":", "_")).name


def _members(archive: ZipFile) -> list[ZipInfo]:
    return [
        member
        for member in archive.infolist()
        if member.filename.lower().endswith(_ENDINGS) and not _name(member).startswith((".", "~$"))
    ]


def _wanted(place: str, archive: ZipFile, asked: str | None) -> list[ZipInfo]:
    members = _members(archive)
    names = Names(member.filename for member in members)
    if asked is None and len(members) > _MOST_FILES:
        raise InvalidInput(refusals.WHICH_FILE.of(place=place, kind="the rows", candidates=names))
    if asked is None or len(members) < 2:
        return members
    if found := [member for member in members if asked in (member.filename, _name(member))]:
        return found[:1]
    if asked.isdecimal() and 1 <= int(asked) <= len(members):
        return [members[int(asked) - 1]]
    raise InvalidInput(refusals.NO_SUCH_SHEET.of(place=place, sheet=quoted(asked), candidates=names))
