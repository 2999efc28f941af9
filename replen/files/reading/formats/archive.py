"""A look inside zipped workbooks, for what calamine cannot do.

It lays a sheet out whole, so one far-off cell would fill the memory. It also reads a failed formula as an empty
cell, and knows nothing of the number formats that give a code its leading zeros.
"""

import html
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

from replen.files.reading import limits

Overrides = dict[int, dict[int, str]]  # row -> column -> the text that the sheet shows there, both from 0

_CELL = rb"<(?:\w+:)?c "
_FILLED_CELL = re.compile(_CELL + rb'[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_WHOLE_CELL = re.compile(_CELL + rb"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_ROW_END = b"row>"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_RELATION = "{*}Relationship"


def inspect_archive(path: Path) -> bool:
    """Refuse an archive that is too large. True for xlsx, False for ods."""
    with ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked_size(path.name, path.stat().st_size, unpacked, limits.MAX_WORKBOOK_BYTES)
        if "xl/workbook.xml" in archive.namelist():
            return True
        _check_ods_area(archive, path.name)
        return False


def inspect_xlsx_sheets(path: Path, places: dict[str, str]) -> dict[str, Overrides]:
    """`places` has each sheet's name, with how messages name it."""
    with ZipFile(path) as archive:
        digits, members = _padded_styles(archive), _sheet_members(archive)
        return {name: _inspect_sheet(archive, members[name], digits, place) for name, place in places.items()}


def _inspect_sheet(archive: ZipFile, member: str, digits: dict[bytes, int], place: str) -> Overrides:
    overrides: Overrides = {}
    rows = columns = cells = 0
    for xml in _whole_rows(archive, member, place):
        if filled := _FILLED_CELL.findall(xml):
            rows = max(rows, *map(int, {row for _, row in filled}))
            columns = max(columns, *map(_column_number, {letters for letters, _ in filled}))
            cells += len(filled)
            limits.check_sheet_area(place, rows, columns)
        if digits or b't="e"' in xml or _FORMULA.search(xml):
            _collect_overrides(xml, digits, overrides)
    limits.check_sheet_area(place, rows, columns, cells)
    return overrides


def _sheet_members(archive: ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels")).iterfind(_RELATION)
    targets = {each.get("Id"): each.attrib["Target"] for each in relations}
    stored, members = {each.lower(): each for each in archive.namelist()}, {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = "".join(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        member = "xl/" + targets.get(relation, "").removeprefix("/").removeprefix("xl/")
        members[sheet.attrib["name"]] = stored.get(member.lower(), member)
    return members


def _padded_styles(archive: ZipFile) -> dict[bytes, int]:
    """The styles with a format such as 00000, and their number of digits."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    used = (formats.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % style: len(code) for style, code in enumerate(used) if re.fullmatch("00+", code)}


def _whole_rows(archive: ZipFile, member: str, place: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(member) as file:
        while chunk := file.read(4 << 20):
            xml, end, rest = (rest + chunk).rpartition(_ROW_END)
            if len(rest) > 32 * limits.MAX_LINE_LENGTH:
                raise limits.cell_too_long(place)
            yield xml + end


def _collect_overrides(xml: bytes, digits: dict[bytes, int], overrides: Overrides) -> None:
    for cell in _WHOLE_CELL.finditer(xml):
        attributes, found = dict(_ATTRIBUTE.findall(cell[1])), _VALUE.search(cell[2])
        kind, value = attributes.get(b"t", b"n"), found[1].decode() if found else ""
        if kind == b"e":
            text = html.unescape(value)
        elif kind == b"n" and not value and _FORMULA.search(cell[2]):
            text = "#FORMULA NEVER CALCULATED"
        elif kind == b"n" and value.isdecimal() and attributes.get(b"s") in digits:
            text = value.zfill(digits[attributes[b"s"]])
        else:
            continue
        if reference := re.fullmatch(rb"([A-Z]+)(\d+)", attributes.get(b"r", b"")):
            overrides.setdefault(int(reference[2]) - 1, {})[_column_number(reference[1]) - 1] = text


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _check_ods_area(archive: ZipFile, place: str) -> None:
    row = column = last_row = last_column = cells = cells_in_row = 0
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag in (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
                column += (repeats := int(element.get(f"{_TABLE}number-columns-repeated", 1)))
                if element.get(_VALUE_TYPE) or len(element):
                    last_column, cells_in_row = max(last_column, column), cells_in_row + repeats
            elif element.tag == f"{_TABLE}table-row":
                row += (repeats := int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                last_row, cells = row if cells_in_row else last_row, cells + repeats * cells_in_row
                column = cells_in_row = 0
                element.clear()
            elif element.tag == f"{_TABLE}table":
                limits.check_sheet_area(place, last_row, last_column, cells)
                row = last_row = last_column = cells = 0
