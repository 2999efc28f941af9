"""Cleaning a table block by block, with what has to be remembered between blocks."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.cells import Block, Cells, Mask, Positions, matching
from replen.files.reading.cleaning import columns
from replen.files.reading.cleaning.columns import ReadAs, Values
from replen.files.reading.cleaning.notation import NotationFinder
from replen.files.reading.cleaning.rows import RowSelector, Selection
from replen.files.reading.helper_columns import fold_helpers
from replen.files.reading.layout import Layout, Records
from replen.files.reading.layout.names import MONEY_WORD
from replen.files.reading.options import DATE_ORDERS, ReadOptions
from replen.files.reading.values import words
from replen.files.reading.values.conventions import TwoReadings
from replen.files.reading.values.date_spellings import WEEK_WORDS, Grain
from replen.files.reading.values.dates import half_converted, read_dates, without_times, years_look_like_days
from replen.files.reading.values.durations import as_days
from replen.files.reading.values.numbers import read_numbers
from replen.files.reading.wording import RowSource, quoted
from replen.kinds import Kind

IDENTIFIERS = ("sku", "location", "supplier", "order_id", "line")


@dataclass(frozen=True, slots=True)
class Cleaned:
    good: pd.DataFrame
    lines: Positions  # of the good rows
    bad: pd.DataFrame  # the identifiers, `at` (the line), `column` (where in the row, or empty) and `problem`
    rows: int  # of the table, that the good ones came from
    withdrawn: pd.DataFrame | None = None  # of demand: the item and date of each cancelled row
    unknown: pd.DataFrame | None = None  # of a matrix: the item and date of each cell that says NaN or the like


def problem_frame(
    known: Mapping[str, Any], lines: Positions, problems: list[str], places: list[str] | str = ""
) -> pd.DataFrame:
    """Bad rows in the form of `Cleaned.bad`. `known` has those of their identifiers that could be read."""
    identifiers = {name: np.asarray(known[name]) if name in known else [""] * len(lines) for name in IDENTIFIERS}
    return pd.DataFrame({**identifiers, "column": places, "problem": problems}, dtype="str").assign(at=lines)


def _keys(values: dict[str, Values], records: Mask) -> pd.DataFrame:
    return pd.DataFrame({name: values[name].of_rows(records) for name in ("sku", "location", "date") if name in values})


class Cleaner:
    def __init__(
        self,
        kind: Kind,
        layout: Layout,
        options: ReadOptions,
        source: RowSource,
        all_blocks: Callable[[], Iterator[Block]],
        separator: str = "",
    ) -> None:
        """`all_blocks` is read only if a block leaves the date order or the decimal mark open."""
        self._kind, self._layout, self._options, self._source = kind, layout, options, source
        self._all_blocks, self._separator = all_blocks, separator
        self._has_seen_all = False
        self._notation = NotationFinder(kind, layout, options, source, separator)
        self._rows = RowSelector(kind, layout, source.place)
        self._currencies: dict[str, str] = {}
        self._whole_number_codes: dict[str, bool] = {}
        self._remarks: dict[tuple[str, ReadAs], str] = {}
        self.stated_grains: set[Grain] = set()

    @property
    def notes(self) -> list[str]:
        converted = [
            f"Multiplied {field.place} by {field.scale:g} to get {name}."
            if field.scale != 1
            else f"Read {field.place} as the opposite of {name}."
            for name, field in self._layout.fields.items()
            if field.scale != 1 or field.opposite
        ]
        return [*converted, *self._rows.notes, *self._notation.notes.values(), *self._remarks.values()]

    def clean(self, block: Block, is_first: bool, is_last: bool) -> Cleaned:
        """The block's good and bad rows. Blocks must come in the order of the table."""
        is_file = not self._source.is_query
        block = self._rows.data_rows(block, is_first, is_last) if is_file else block
        records = self._layout.records(block)
        readings = self._observe(records)
        if self._notation.needs_more_rows and not self._has_seen_all and not (is_first and is_last):
            for other in self._all_blocks():
                self._observe(self._layout.records(other))
            self._has_seen_all = True
        values = {name: self._values(name, records.cells[name], readings.get(name)) for name in self._layout.fields}
        unknown = self._unknown_cells(values)
        nothing = Selection(np.zeros(len(block.lines), bool), {})
        selection = self._rows.select(block, records, values, is_last) if is_file else nothing
        left_out, marked = selection.left_out, selection.marked
        bad = self._bad_rows(block, records, values, left_out)
        withdrawn = None
        if marked and self._kind.name == "demand":
            withdrawn = _keys(values, (marked["cancelled"] & ~left_out)[records.rows])
            left_out |= marked["cancelled"] | marked["unusable"]
        kept = ~left_out[records.rows] & ~unknown if left_out.any() or unknown.any() else slice(None)
        self._note_remarks(values, kept)
        good = pd.DataFrame({name: each.of_rows(kept) for name, each in values.items()}, copy=False)
        if marked:
            self._rows.effects.apply(good, marked, records.rows[kept])
        gaps = _keys(values, unknown & ~left_out[records.rows]) if unknown.any() else None
        good = fold_helpers(good, self._kind.name)
        return Cleaned(good, records.lines[kept], bad, int((~left_out).sum()), withdrawn, gaps)

    def _unknown_cells(self, values: dict[str, Values]) -> Mask:
        """The records of a matrix whose cell says that its value is not known. They are neither good nor bad."""
        each = values[self._layout.matrix.value] if self._layout.matrix else next(iter(values.values()))
        if not self._layout.matrix or not each.cause_of.any():
            return np.zeros(len(each.cells.codes), bool)
        texts = (each.cause_of > 0) & matching(each.cells.texts, words.UNKNOWN)
        each.cause_of[texts] = 0
        return np.asarray(texts[each.cells.codes])

    def _observe(self, records: Records) -> dict[str, TwoReadings]:
        readings = {}
        for name, cells in records.cells.items():
            if self._kind.column(name).type == "date":
                records.cells[name] = without_times(cells, self._options.timezone, self._options.timestamps_in_utc)
                readings[name] = self._read_dates(name, records.cells[name])
            elif self._kind.column(name).type in ("number", "share"):
                says_days = name.endswith("_days") and self._layout.fields[name].scale == 1
                readings[name] = read_numbers(as_days(cells) if says_days else cells)
            else:
                continue
            self._notation.observe(name, records.cells[name], readings[name], records.lines)
        return readings

    def _read_dates(self, name: str, cells: Cells) -> TwoReadings:
        field = self._layout.fields[name]
        weeks = any(word in field.label.lower() for word in WEEK_WORDS.split("|") if len(word) > 1)
        dates = read_dates(cells, self._options, weeks, period_end=name == "end_date" or field.at_end)
        place = f"{self._source.place}, {field.place}"
        if years_look_like_days(dates):
            example = quoted(cells.texts[int(dates.short_year.argmax())].as_py())
            raise InvalidInput(refusals.YEARS_RUN_LIKE_DAYS.of(place=place, text=example))
        if not self._options.date_order and half_converted(cells, dates):
            raise InvalidInput(refusals.SWAPPED_DATES.of(place=place, candidates=DATE_ORDERS))
        if name == "date":
            self.stated_grains |= dates.grains
        return TwoReadings(dates.days.first + 1, dates.days.second + 1) if field.at_end else dates.days

    def _values(self, name: str, cells: Cells, readings: TwoReadings | None) -> Values:
        column, field, options = self._kind.column(name), self._layout.fields[name], self._options
        if readings and column.type == "date":
            way = f" in the order {options.date_order}" if options.date_order else ""
            return columns.dates(column, cells, self._notation.values(name, readings), way)
        if readings:
            way = f' with the decimal mark "{options.decimal}"' if options.decimal else ""
            values = columns.numbers(column, field, cells, self._notation.values(name, readings), way)
            if MONEY_WORD.search(name.replace("_", " ")):
                self._currencies[name] = columns.refuse_other_currencies(values, self._currencies.get(name, ""))
            return values
        if column.type == "flag":
            return columns.flags(column, field, cells)
        if column.type in ("choice", "weekdays"):
            return columns.choices(column, cells)
        cells = words.in_language(cells, options.language)
        if name not in self._whole_number_codes:  # 10.0 beside 10.5 is a code as it stands
            self._whole_number_codes[name] = (
                column.type == "code" and not matching(cells.texts, words.DECIMAL_CODE).any()
            )
        # Exports put an apostrophe before a code of digits, so that a spreadsheet keeps it as text.
        marked = column.type == "code" and not (self._source.is_query or self._layout.is_our_export)
        return columns.texts(
            column, cells, guarded=bool(self._separator), marked=marked, whole_numbers=self._whole_number_codes[name]
        )

    def _bad_rows(self, block: Block, records: Records, values: dict[str, Values], left_out: Mask) -> pd.DataFrame:
        """Each bad row with its first problem. They are marked in `left_out`."""
        found: list[Positions] = []
        problems: list[str] = []
        places: list[str] = []

        def claim(bad: Mask) -> Positions:
            candidates = np.flatnonzero(bad & ~left_out[records.rows])
            found.append(candidates[np.unique(records.rows[candidates], return_index=True)[1]])
            left_out[records.rows[found[-1]]] = True
            return found[-1]

        width = len(self._layout.header.columns)
        for extra in block.columns[width:] if self._separator else ():
            sentence = (
                f'the row has more than {width} cells. Put quotes round any value that holds "{self._separator}".'
            )
            count = len(claim(~extra.blank[records.rows]))
            problems += [sentence] * count
            places += [""] * count
        for name, each in values.items():
            if each.cause_of.any():
                bad = claim(each.bad)
                problems += each.problems(bad)
                places += self._places(name, records, bad)
        if either := [values[name] for name in self._kind.either if name in values]:
            empty = [np.asarray(pc.utf8_length(each.distinct))[each.cells.codes] == 0 for each in either]
            count = len(claim(np.all(empty, axis=0)))
            problems += [f"the row needs a {' or a '.join(self._kind.either)}."] * count
            places += [""] * count
        for low, high in (pair for pair in self._kind.ordered if set(pair) <= set(values)):
            lower, upper = values[low], values[high]
            bad = claim(lower.distinct[lower.cells.codes] > upper.distinct[upper.cells.codes])
            verb = "is after" if lower.column.type == "date" else "is above"
            places += [self._layout.fields[low].place] * len(bad)
            problems += [
                f"{quoted(first)} {verb} {high} ({second.strip()})."
                for first, second in zip(lower.cells.row_texts(bad), upper.cells.row_texts(bad), strict=True)
            ]
        bad = np.concatenate([np.zeros(0, int), *found])
        known = {
            name: values[name].distinct.take(values[name].cells.codes[bad]) for name in IDENTIFIERS if name in values
        }
        return problem_frame(known, records.lines[bad], problems, places).sort_values("at", ignore_index=True)

    def _places(self, name: str, records: Records, bad: Positions) -> list[str]:
        field = self._layout.fields[name]
        if records.positions is None or field.position is not None or (name == "date" and self._layout.date_parts):
            return [field.place] * len(bad)
        return [f"column {self._layout.header.columns[position].title}" for position in records.positions[bad]]

    def _note_remarks(self, values: dict[str, Values], kept: Mask | slice) -> None:
        for name, each in values.items():
            place = self._layout.fields[name].place
            for texts, meaning in each.remarks:
                if texts.any() and len(used := np.flatnonzero(texts[each.cells.codes[kept]])):
                    text = each.cells.texts[int(each.cells.codes[kept][used[0]])].as_py()
                    self._remarks.setdefault((name, meaning), f"In {place}, read {quoted(text)} as {meaning.value}.")
            if name in ("sku", "location", "supplier") and each.distinct is not each.cells.texts:
                self._note_merged_codes(name, place, each)

    def _note_merged_codes(self, name: str, place: str, codes: Values) -> None:
        counts = pc.value_counts(pc.utf8_trim_whitespace(codes.cells.texts.filter(~codes.cells.blank_texts).unique()))
        merged = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
        if len(merged):
            note = f"In {place}, read {quoted(merged[0].as_py())} with and without spaces round it as one code."
            self._remarks.setdefault((name, ReadAs.ONE_CODE), note)
