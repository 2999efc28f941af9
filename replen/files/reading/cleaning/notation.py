"""Finding each column's date order or decimal mark from all of its cells."""

import re
from collections import defaultdict

import numpy as np

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.cells import Cells, Floats, Positions
from replen.files.reading.layout import Layout
from replen.files.reading.layout.names import MONEY_WORD
from replen.files.reading.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions
from replen.files.reading.values.conventions import Choice, Evidence, Example, TwoReadings, agreed
from replen.files.reading.values.numbers import read_numbers
from replen.files.reading.wording import RowSource, quoted
from replen.kinds import Kind
from replen.periods import date_of

_CHOICES: dict[str | None, Choice] = {"dmy": "first", "mdy": "second", ".": "first", ",": "second"}


class NotationFinder:
    def __init__(self, kind: Kind, layout: Layout, options: ReadOptions, source: RowSource, separator: str) -> None:
        self._kind, self._layout, self._options, self._source, self._separator = (
            kind,
            layout,
            options,
            source,
            separator,
        )
        self._evidence: dict[str, Evidence] = defaultdict(Evidence)
        self._doubtful_days: dict[str, set[tuple[float, float]]] = defaultdict(set)
        self.notes: dict[str, str] = {}

    def observe(self, name: str, cells: Cells, readings: TwoReadings, lines: Positions) -> None:
        self._evidence[name].observe(cells, readings, lines)
        if self._is_date(name) and self._evidence[name].is_open:
            both = readings.ambiguous
            self._doubtful_days[name].update(zip(readings.first[both], readings.second[both], strict=True))

    @property
    def needs_more_rows(self) -> bool:
        return any(evidence.is_open and not self._given(name) for name, evidence in self._evidence.items())

    def values(self, name: str, readings: TwoReadings) -> Floats:
        """Each text's value in the column's notation. Raises a question if nothing settles that."""
        if given := self._given(name):
            return readings.only(given)
        evidence = self._evidence[name]
        # 1.5 beside 2,5 is clear enough. 13/01 beside 01/13 means that no row can be trusted.
        if len(evidence.proofs) > 1 and (evidence.doubt or self._is_date(name)):
            raise self._mixed(name, evidence)
        if not evidence.doubt:
            return readings.preferring("first")
        siblings = [each for other, each in self._evidence.items() if self._is_date(other) == self._is_date(name)]
        settle = self._settle_date_order if self._is_date(name) else self._settle_decimal_mark
        return readings.preferring(agreed([evidence]) or agreed(siblings) or settle(name, evidence.doubt))

    def _is_date(self, name: str) -> bool:
        return self._kind.column(name).type == "date"

    def _given(self, name: str) -> Choice | None:
        return _CHOICES.get(self._options.date_order if self._is_date(name) else self._options.decimal)

    def _settle_date_order(self, name: str, doubt: Example) -> Choice:
        position = self._layout.fields[name].position
        column = None if position is None or position < 0 else self._layout.header.columns[position]
        if column and (pattern := re.search(r"\b(dd? mm?|mm? dd?) yy", column.words)):
            return "first" if pattern[1].startswith("d") else "second"
        choice: Choice | None = None
        if re.match(r"\D*\d\d?\. ?\d\d?\.", doubt.text):
            choice, reason = "first", "dates with dots have the day first"
        elif monthly := self._monthly_reading(name):
            choice, reason = monthly, "that makes every date the first of a month"
        if not choice:
            raise InvalidInput(
                refusals.WHICH_DATE_ORDER.of(
                    place=self._at(name, doubt),
                    text=doubt.text,
                    first=_day(doubt.first),
                    second=_day(doubt.second),
                    candidates=DATE_ORDERS,
                    way_out=self._source.way_to_order_dates,
                )
            )
        self.notes[name] = f"Read {doubt.text} as {_day(doubt.first if choice == 'first' else doubt.second)}: {reason}."
        return choice

    def _monthly_reading(self, name: str) -> Choice | None:
        """Nobody trades from 2 to 12 January only, year after year."""
        days = np.array(list(self._doubtful_days[name])).astype(np.int64).astype("M8[D]")
        if len(days) < 12:
            return None
        is_first = (days == days.astype("M8[M]")).all(axis=0)
        return "first" if is_first[0] else "second" if is_first[1] else None

    def _settle_decimal_mark(self, name: str, doubt: Example) -> Choice:
        has_comma = "," in doubt.text
        columns = self._layout.header.columns
        is_ours = self._separator == "," and all(column.label in self._kind.names for column in columns)
        if not has_comma and (is_ours or self._source.is_query):
            return "first"
        choice = self._mark_of_other_columns() or _CHOICES.get(self._options.saved_decimal)
        if choice:
            return choice
        if self._separator != ",":
            raise InvalidInput(
                refusals.WHICH_DECIMAL_MARK.of(
                    place=self._at(name, doubt),
                    text=doubt.text,
                    first=float(doubt.first),
                    second=float(doubt.second),
                    candidates=DECIMAL_MARKS,
                    way_out=self._source.way_to_mark_decimals,
                )
            )
        self.notes[name] = (
            f"Read {doubt.text} as {doubt.first:g}, as is usual between commas. "
            f"If it is {doubt.second:g}, add --decimal ,"
        )
        return "first"

    def _mark_of_other_columns(self) -> Choice | None:
        """What prices and the like prove in a text file. Codes and times such as 10.30 prove nothing."""
        evidence = Evidence()
        for column in self._layout.header.columns:
            if self._separator and column.holds_numbers and MONEY_WORD.search(column.words):
                cells = Cells.of_texts(column.filled)
                evidence.observe(cells, read_numbers(cells), np.zeros(len(column.filled), int))
        return agreed([evidence])

    def _mixed(self, name: str, evidence: Evidence) -> InvalidInput:
        first, second = evidence.proofs["first"], evidence.proofs["second"]
        if self._is_date(name):
            refusal = refusals.MIXED_DATE_ORDERS.of(candidates=DATE_ORDERS, way_out=self._source.way_to_order_dates)
        else:
            refusal = refusals.MIXED_DECIMAL_MARKS.of(
                candidates=DECIMAL_MARKS, way_out=self._source.way_to_mark_decimals
            )
        return InvalidInput(
            refusal.of(
                place=self._at(name, first),
                text=quoted(first.text),
                other=quoted(second.text),
                other_place=f"{self._source.row_word} {second.line}",
            )
        )

    def _at(self, name: str, example: Example) -> str:
        return f"{self._source.at(example.line)}, {self._layout.fields[name].place}"


def _day(number: float) -> str:
    day = date_of(int(number))
    return f"{day.day} {day:%B %Y}"
