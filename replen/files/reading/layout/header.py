"""Finding the header among title rows, rows of units and data."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from replen.files.reading.layout.names import key_of, matches
from replen.files.reading.layout.period_labels import period_labels
from replen.files.reading.layout.recognising import first_named, recognise
from replen.files.reading.layout.row_rules import holds
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.profiles import Profile
from replen.files.reading.values.date_spellings import is_date
from replen.files.reading.values.numbers import is_number
from replen.kinds import Kind

MAX_TITLE_ROWS = 100
MATRIX_VALUE = {"demand": "quantity", "availability": "in_stock", "stock": "on_hand"}  # kinds that can be a matrix
_MAX_HEADER_ROWS = 10
_WIDEST_SPAN = 8
_SCORE_OF_EXPORT = 100
_UNIT = re.compile(r"(?i)\(.*\)|\[.*\]|[-=:_ ]+|text|string|code|id|units?")


@dataclass(frozen=True, slots=True)
class Header:
    columns: list[SampleColumn]
    first: int  # the row, from 0, in which it starts
    end: int  # the first row of data; equal to `first` if there is no header
    score: int  # how much of it was recognised
    profile: Profile | None = None

    @property
    def exists(self) -> bool:
        return self.end > self.first


class HeaderFinder:
    def __init__(self, kind: Kind, named_headers: Iterable[str]) -> None:
        self._kind = kind
        self._named = {key_of(header) for header in named_headers if not header.isdecimal()} - {""}

    def known_names(self, row: list[str]) -> int:
        """How many different columns of ours a row names. `Date:` is a label in a title block, unless all end so."""
        cells = [cell.strip() for cell in row if cell.strip()]
        if not all(cell.endswith(":") for cell in cells):
            cells = [cell for cell in cells if not cell.endswith(":")]
        return len({name for cell in cells if (name := self._name_of(cell))})

    def find(self, top: list[list[str]]) -> Header:
        """The header among a table's first rows, with what those rows show of each column."""
        width = max(map(len, top))
        rows = [[cell.strip(" \t\r\n\0\xa0\ufeff") for cell in row] + [""] * (width - len(row)) for row in top]
        if known := recognise(rows, self._kind):
            header = _header_of_export(rows, top, *known)
            if self._kind.name not in known[0].kinds:
                return replace(self._search(rows, top), profile=known[0])
            if _cells_agree(header.columns, known[0]):
                return header
        return self._search(rows, top)

    def _search(self, rows: list[list[str]], top: list[list[str]]) -> Header:
        usual = _usual_filling(rows)
        scores = [self._score(rows, number, usual) for number in range(min(len(rows), MAX_TITLE_ROWS))]
        if not max(scores):
            start = next(number for number, row in enumerate(rows) if 2 * _filling(row) > usual)
            exists = _is_unknown_header(rows[start], rows[start + 1 : start + 4])
            return _header(rows, top, start, start, _end_of_stack(rows, start) if exists else start, 0)
        best = [number for number, score in enumerate(scores) if score == max(scores)]
        # Of rows that name as much, the fullest is the header. Data is often fuller than a row of periods.
        anchor = max(best, key=lambda number: (_filling(rows[number]) * (not self._periods(rows[number])), -number))
        end = anchor + 1
        while end < min(len(rows), anchor + _MAX_HEADER_ROWS) and self._continues(rows[anchor], rows[end]):
            end += 1
        while not any(rows[end - 1]):
            end -= 1
        return _header(rows, top, _first_row(rows, anchor), anchor, end, scores[anchor])

    def _name_of(self, cell: str) -> str | None:
        if len(cell) <= 200 and self._named and key_of(cell) in self._named:
            return key_of(cell)
        found = matches(self._kind.name, cell)
        return min(found, key=lambda match: match.rank).name if found else None

    def _rank(self, cell: str) -> int:
        return min((match.rank for match in matches(self._kind.name, cell)), default=0)

    def _periods(self, row: list[str]) -> list[int]:
        found = list(period_labels(row)) if self._kind.name in MATRIX_VALUE else []
        return found if len(found) > 1 else []

    def _score(self, rows: list[list[str]], number: int, usual: int) -> int:
        row = rows[number]
        names, periods = self.known_names(row), self._periods(row)
        if names > 1 and not any(map(is_date, row)):
            return names + 2 * bool(periods)
        if not (names or periods) or 2 * _filling(row) < usual or (_filling(row) == 1 < usual):
            return 0
        if sum(_filling(above) >= _filling(row) and any(map(_is_value, above)) for above in rows[:number]) > 1:
            return 0  # the data has begun
        below = next((later for later in rows[number + 1 :] if any(later)), row)
        if periods and (not names if below is row else any(is_date(below[position]) for position in periods)):
            return 0  # columns of dates, not a row of them
        if periods and 2 * _filling(row) <= max(map(_filling, rows[number : number + 10])):
            return 0  # the report's "from" and "to"
        return names + 2 if periods else names * (not any(map(is_date, row)) or _is_one_period(row, below))

    def _continues(self, header: list[str], row: list[str]) -> bool:
        """Whether a row under the header holds units or more header, and no data."""
        if row[0] and _filling(row) == 1 and not _UNIT.fullmatch(row[0]):
            return False  # a heading
        named = {position: name for position, cell in enumerate(header) if (name := self._name_of(cell))}
        if any(_is_value(row[position]) for position in (*named, *self._periods(header))):
            return False
        described = [row[at] for at, name in named.items() if name == "description" and row[at]]
        if not all(map(_UNIT.fullmatch, described)):
            return False
        subjects = ("sku", "supplier", *self._kind.key[:1] * (self._kind.name in ("locations", "exchange-rates")))
        keys = [at for at, name in named.items() if name in self._kind.key and name in subjects]
        if not keys:
            return not any(map(_is_value, row)) and (not row[0] or bool(_UNIT.fullmatch(row[0])))
        key = row[min(keys, key=lambda at: self._rank(header[at]))]
        return not key or (bool(_UNIT.fullmatch(key)) and _filling(row) > 1)


def _header_of_export(rows: list[list[str]], top: list[list[str]], profile: Profile, anchor: int) -> Header:
    end = _end_of_stack(rows, anchor) if profile.stacked_header else anchor + 1
    is_lowest = profile.stacked_header and end == anchor + 1 and anchor > 0 and not rows[anchor - 1][0]
    header = _header(rows, top, anchor - (is_lowest and "Quantity" in rows[anchor]), anchor, end, _SCORE_OF_EXPORT)
    columns = [replace(each, label=each.stacked or each.label, remark="") for each in header.columns]
    return replace(header, columns=columns, profile=profile)


def _cells_agree(columns: list[SampleColumn], profile: Profile) -> bool:
    named = [(rule, first_named(columns, rule.column)) for rule in profile.rules]
    return all(holds(rule, column) for rule, column in named if column and column.filled)


def _end_of_stack(rows: list[list[str]], anchor: int) -> int:
    """The lower rows of a header leave the first column empty, and have no values."""
    end = anchor + 1
    while end < len(rows) and any(rows[end]) and not rows[end][0] and not any(map(_is_value, rows[end])):
        end += 1
    return end


def _spanning_labels(band: list[list[str]], position: int) -> tuple[str, str]:
    """A column's lowest label after the one that spans it, and that one. A label spans the empty cells to its right."""
    lowest = max((number for number, row in enumerate(band) if row[position]), default=0)
    for at in range(position, max(0, position - _WIDEST_SPAN), -1) if lowest else ():
        if group := band[lowest - 1][at]:
            is_own_column = at < position and not band[lowest][at]
            return ("", "") if is_own_column else (f"{group} {band[lowest][position]}", group)
    return "", ""


def _is_value(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or is_date(cell))


def _is_unknown_header(row: list[str], below: list[list[str]]) -> bool:
    """It has no numbers or dates, or has none above a column of dates: products may have numbers for names."""
    return not any(map(_is_value, row)) or any(
        not re.search(r"\d", cell) and len(below) > 1 and all(is_date(later[position]) for later in below)
        for position, cell in enumerate(row)
    )


def _is_one_period(row: list[str], below: list[str]) -> bool:
    return all(is_number(under) for cell, under in zip(row, below, strict=True) if is_date(cell))


def _filling(row: list[str]) -> int:
    return len(row) - row.count("")


def _usual_filling(rows: list[list[str]]) -> int:
    counts = Counter(filter(None, map(_filling, rows)))
    return max(counts, key=lambda filling: (counts[filling] * filling, filling))


def _first_row(rows: list[list[str]], anchor: int) -> int:
    """Rows just above the names belong to the header: they may hold the years, or names that it lacks."""
    first = anchor
    while first > max(0, anchor - 2) and (any(rows[first - 1][1:]) or (rows[first - 1][0] and not rows[anchor][0])):
        first -= 1
    return first


def _header(rows: list[list[str]], top: list[list[str]], first: int, anchor: int, end: int, score: int) -> Header:
    width = max(map(len, top[first:end])) if end > first else len(top[first])
    data = [row for row in rows[end:] if any(row)]
    columns = []
    for position in range(width):
        below = [row[position] for row in rows[anchor:end] if row[position].strip("-=:_ ")]
        above = [row[position] for row in rows[first:anchor] if row[position]]
        label, *remarks = below or above[-1:] or [""]
        remark = " ".join(remark for remark in remarks if remark != label and not any(map(str.isdigit, remark[:1])))
        columns.append(
            SampleColumn(
                position, label, remark, [row[position] for row in data], *_spanning_labels(rows[first:end], position)
            )
        )
    return Header(columns, first, end, score)
