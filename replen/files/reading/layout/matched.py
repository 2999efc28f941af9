"""Which of a table's columns have been found to be ours so far."""

import re
from dataclasses import dataclass, field

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.layout import names
from replen.files.reading.layout.field import Field
from replen.files.reading.layout.names import DATE_PARTS, key_of
from replen.files.reading.layout.recognising import first_named
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.profiles import Profile, Usage
from replen.files.reading.values.durations import is_duration
from replen.files.reading.values.numbers import read_number
from replen.files.reading.wording import RowSource, quoted
from replen.kinds import Kind
from replen.periods import DAYS_PER_YEAR
from replen.wording import listed

_CODE_IN_BRACKETS = ((r"^\s*\[([^\]]+)\] .+$", r"\1"),)  # as Odoo shows a product: "[LAMP-1] Lamp"
_DAYS_IN = {"w(ee)?ks?": 7.0, "months?": DAYS_PER_YEAR / 12}


@dataclass(slots=True)
class ColumnMatching:
    kind: Kind
    source: RowSource
    columns: list[SampleColumn]
    found: dict[str, SampleColumn] = field(default_factory=dict)
    left_out: set[str] = field(default_factory=set)  # by `--column NAME=`
    notes: list[str] = field(default_factory=list)
    profile: Profile | None = None  # only if it holds this kind
    named: set[str] = field(default_factory=set)  # by the user
    negated: set[str] = field(default_factory=set)  # by `--column NAME=-HEADER`
    locations_across: bool = False  # by `--column location=(headers)`

    @property
    def usage(self) -> Usage:
        return self.profile.kinds[self.kind.name] if self.profile else Usage()

    @property
    def free(self) -> list[SampleColumn]:
        """The columns that are not empty and not yet matched."""
        taken = {column.position for column in self.found.values()}
        return [
            column
            for column in self.columns
            if column.position not in taken and column.position >= 0 and (column.label or column.filled)
        ]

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
        scale = -1.0 if name in self.negated else 1.0
        if name == "lead_time_days" and not column.mostly(is_duration):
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
        stand_in = None if name in self.named else first_named(self.columns, self.usage.if_empty.get(name, ()))
        return Field(
            column.title,
            column.position,
            column.label if column.position >= 0 else "",
            scale,
            opposite,
            percent,
            rewrite=self.rewrite(name) + (_CODE_IN_BRACKETS if has_codes_in_brackets(name, column) else ()),
            if_empty=stand_in.position if stand_in and stand_in is not column else None,
            at_end=name == "date" and self.usage.dated_at_end,
        )

    def rewrite(self, name: str) -> tuple[tuple[str, str], ...]:
        return self.profile.rewrite.get(name, ()) if self.profile else ()

    def missing(self, name: str, reason: str = "") -> InvalidInput:
        """The question for a required column that was not found."""
        if self.profile and self.usage.columns and not reason:
            reason = f"It was recognised as {self.profile.name}, from: {self.profile.found_at}. "
        shown = [column for column in self.columns if column.position >= 0 and (column.label or column.filled)]
        values = {"place": self.source.place, "name": name, "reason": reason, "candidates": candidates_of(shown)}
        if not any(column.label for column in shown):
            first_row = listed(quoted(column.cells[0]) for column in self.columns if column.cells)
            return InvalidInput(refusals.NO_HEADER.of(**values, first_row=first_row))
        return InvalidInput(
            refusals.MISSING_COLUMN.of(**values, titles=titles_of(shown), way_out=self.source.way_to_name(name))
        )


def has_codes_in_brackets(name: str, column: SampleColumn) -> bool:
    return (
        name in ("sku", "component")
        and column.label != name
        and any(re.match(_CODE_IN_BRACKETS[0][0], cell) for cell in column.filled)
    )


def titles_of(columns: list[SampleColumn]) -> str:
    return listed((column.title for column in columns if column.position >= 0), 20)


def candidates_of(columns: list[SampleColumn]) -> tuple[tuple[int, str], ...]:
    """Each column's position from 1, which answers the question, and its header."""
    return tuple((column.position + 1, column.label) for column in columns if column.position >= 0)
