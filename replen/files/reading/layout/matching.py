"""Matching a table's columns to ours: first as the user says, then by their headers."""

import difflib
import re
from dataclasses import dataclass, field

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.layout import names
from replen.files.reading.layout.layout import Field
from replen.files.reading.layout.names import DATE_PARTS, Match, key_of, matches, names_of
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.options import ReadOptions
from replen.files.reading.values.date_spellings import read_date
from replen.files.reading.values.numbers import CURRENCY, read_number
from replen.files.reading.values.words import read_flag
from replen.files.reading.wording import RowSource, listed, quoted
from replen.kinds import Kind
from replen.periods import DAYS_PER_YEAR

_DAYS_IN = {"w(ee)?ks?": 7.0, "months?": DAYS_PER_YEAR / 12}


@dataclass(slots=True)
class ColumnMatching:
    kind: Kind
    source: RowSource
    columns: list[SampleColumn]
    found: dict[str, SampleColumn] = field(default_factory=dict)
    left_out: set[str] = field(default_factory=set)  # by `--column NAME=`
    notes: list[str] = field(default_factory=list)

    @property
    def free(self) -> list[SampleColumn]:
        """The columns that are not empty and not yet matched."""
        taken = {column.position for column in self.found.values()}
        return [column for column in self.columns if column.position not in taken and (column.label or column.filled)]

    @property
    def date_parts(self) -> dict[str, SampleColumn]:
        return {part: self.found[part] for part in DATE_PARTS if part in self.found}

    @property
    def has_date(self) -> bool:
        return "date" in self.found or len(self.date_parts) > 1

    def fields(self) -> dict[str, Field]:
        fields = {name: self._field(name, column) for name, column in self.found.items() if name not in DATE_PARTS}
        if len(self.date_parts) > 1:
            fields["date"] = Field(listed(column.title for column in self.date_parts.values()))
        return fields

    def _field(self, name: str, column: SampleColumn) -> Field:
        scale = 1.0
        if name == "lead_time_days":
            scale = next((days for unit, days in _DAYS_IN.items() if re.search(rf"\b{unit}\b", column.words)), 1.0)
        kind_of_value = self.kind.column(name).type
        opposite = (
            kind_of_value == "flag" and name != "exclude" and bool(names.OPPOSITE.fullmatch(key_of(column.label)))
        )
        percent = (
            kind_of_value == "share"
            and bool(re.search("%|percent|pct", f"{column.label} {column.remark}".lower()))
            and any(abs(value) > 1 for cell in column.filled if "%" not in cell for value in read_number(cell))
        )
        return Field(column.title, column.position, column.label, scale, opposite, percent)

    def missing(self, name: str, reason: str = "") -> InvalidInput:
        """The question for a required column that was not found."""
        shown = [column for column in self.columns if column.label or column.filled]
        values = {"place": self.source.place, "name": name, "reason": reason, "candidates": _candidates(shown)}
        if not any(column.label for column in self.columns):
            first_row = listed(quoted(column.cells[0]) for column in self.columns if column.cells)
            return InvalidInput(refusals.NO_HEADER.of(**values, first_row=first_row))
        return InvalidInput(
            refusals.MISSING_COLUMN.of(**values, titles=_titles(shown), way_out=self.source.way_to_name(name))
        )


def match_columns(kind: Kind, columns: list[SampleColumn], options: ReadOptions, source: RowSource) -> ColumnMatching:
    matching = ColumnMatching(kind, source, columns)
    _match_named(matching, options)
    candidates: dict[str, list[tuple[Match, SampleColumn]]] = {}
    for column in columns:
        for match in matches(kind.name, column.label, column.remark):
            if _fits(kind, match, column):
                candidates.setdefault(match.name, []).append((match, column))
    by_need = sorted(kind.names, key=lambda name: not kind.column(name).required)
    for own_names_only in (True, False):
        for name in by_need:
            if name != "date" or not matching.date_parts:
                ranked = [pair for pair in candidates.get(name, []) if pair[0].rank == 0 or not own_names_only]
                _match_best(matching, name, ranked)
    if "date" not in matching.found:
        _match_date_parts(matching, candidates)
    return matching


def _titles(columns: list[SampleColumn]) -> str:
    return listed((column.title for column in columns), 20)


def _candidates(columns: list[SampleColumn]) -> tuple[tuple[int, str], ...]:
    """Each column's position from 1, which answers the question, and its header."""
    return tuple((column.position + 1, column.label) for column in columns)


def _match_named(matching: ColumnMatching, options: ReadOptions) -> None:
    known = names_of(matching.kind)
    for is_saved, mapping in ((True, options.saved_columns), (False, options.columns)):
        for given_name, header in mapping.items():
            name = re.sub("[- ]", "_", given_name.strip().lower())
            if name not in known:
                nearest = difflib.get_close_matches(name, known, n=1)
                hint = f"Did you mean {nearest[0]}?" if nearest else f"It has {listed(known, 50)}."
                raise InvalidInput(
                    refusals.NOT_A_COLUMN.of(
                        kind=matching.kind.name, given=quoted(given_name), hint=hint, candidates=known
                    )
                )
            if not header.strip():
                matching.found.pop(name, None)
                matching.left_out.add(name)
            elif column := _named_column(matching, name, header.strip(), is_saved):
                matching.found[name] = column
                matching.left_out.discard(name)
            elif not is_saved:
                raise InvalidInput(
                    refusals.NO_SUCH_HEADER.of(
                        place=matching.source.place,
                        name=name,
                        header=quoted(header),
                        titles=_titles(matching.columns),
                        candidates=_candidates(matching.columns),
                    )
                )


def _named_column(matching: ColumnMatching, name: str, header: str, is_saved: bool) -> SampleColumn | None:
    columns = matching.columns
    if header.isdecimal() and 1 <= int(header) <= len(columns):
        # A saved position is for files like the one that it was saved for, not for those that use our own names.
        required = {column.name for column in matching.kind.columns if column.required}
        return None if is_saved and required <= {column.label for column in columns} else columns[int(header) - 1]
    same = [column for column in columns if column.label == header]
    same = same or [column for column in columns if key_of(header) and key_of(column.label) == key_of(header)]
    if len(same) > 1:
        positions = listed(column.position + 1 for column in same)
        raise InvalidInput(
            refusals.REPEATED_HEADER.of(
                place=matching.source.place,
                name=name,
                header=quoted(header),
                positions=positions,
                candidates=_candidates(same),
            )
        )
    return same[0] if same else None


def _fits(kind: Kind, match: Match, column: SampleColumn) -> bool:
    """Whether the cells bear out a header that has other meanings too."""
    if not column.filled:
        return True
    if match.name in DATE_PARTS:
        return match.name in ("month", "week") or column.holds_numbers
    if match.rank == 0:
        return True
    if match.name == "date" and not re.search("dat|fecha", match.key):
        return column.mostly(lambda cell: read_date(cell, weeks=True) or read_date(cell))
    if match.name == "quantity" and names.DOUBTFUL_QUANTITY.fullmatch(match.key):  # it may be money
        return not any(
            CURRENCY.search(cell.lower()) or re.search(r"[.,](?!0\b)\d\d?\b|\.\d{4}", cell) for cell in column.filled
        )
    if kind.column(match.name).type == "flag" and match.key == "status":
        return all(read_flag(cell) in (0, 1) and not cell.isdecimal() for cell in column.filled)
    if match.key in ("items", "products"):  # in the plural, it may be a count
        return column.holds_text
    return match.key != "units" or not column.holds_text


def _match_best(matching: ColumnMatching, name: str, candidates: list[tuple[Match, SampleColumn]]) -> None:
    if name in matching.found or name in matching.left_out or not candidates:
        return
    free = {column.position for column in matching.free}
    candidates = [(match, column) for match, column in candidates if column.position in free]
    if not candidates:
        return
    rank = min(match.rank for match, _ in candidates)
    best = [(match, column) for match, column in candidates if match.rank == rank]
    (match, column), *rivals = best
    if name != "description" and any(rival.cells != column.cells or not column.filled for _, rival in rivals):
        titles = listed(f"{each.title} (column {each.position + 1})" for _, each in best)
        raise InvalidInput(
            refusals.WHICH_COLUMN.of(
                place=matching.source.place,
                name=name,
                titles=titles,
                candidates=_candidates([each for _, each in best]),
                way_out=matching.source.way_to_name(name),
            )
        )
    matching.found[name] = column
    if name == "quantity" and names.DOUBTFUL_QUANTITY.fullmatch(match.key):
        matching.notes.append(f"Read {column.title} as units, not as money.")
    if name == "sku" and names.PRODUCT_NAME.fullmatch(match.key):
        matching.notes.append(f"Found no product code, so {column.title} serves as one.")


def _match_date_parts(matching: ColumnMatching, candidates: dict[str, list[tuple[Match, SampleColumn]]]) -> None:
    found, named = matching.found, set(matching.date_parts)
    for part in DATE_PARTS:
        if not named - {"year"} or part == "year":
            _match_best(matching, part, candidates.get(part, []))
    if "month" in found and "week" in found:
        weeks_of_month = all(cell in "12345" for cell in found["week"].filled) and len(set(found["month"].filled)) > 1
        del found["week" if "day" in found or weeks_of_month else "month"]
    unusable = DATE_PARTS if "year" not in found else ("day",) if "month" not in found else ()
    for part in unusable:
        found.pop(part, None)
