"""One column's distinct texts as values of its type, each with the cause if it is bad."""

import dataclasses
from dataclasses import dataclass
from datetime import date
from enum import Enum
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from replen.files.reading.cells import Cells, Floats, Mask, Positions, matching
from replen.files.reading.layout import Field
from replen.files.reading.values import words
from replen.files.reading.values.dates import NO_DATE
from replen.files.reading.values.numbers import DASH, currency_of, may_be_one_currency
from replen.files.reading.wording import quoted
from replen.kinds import FIRST_YEAR, LAST_YEAR, MAX_CODE_LENGTH, Column
from replen.periods import day_number
from replen.wording import listed

_DAY_RANGE = day_number(date(FIRST_YEAR, 1, 1)), day_number(date(LAST_YEAR, 12, 31))
_OFTEN_IN_PERCENT = ("service_level", "fill_rate", "yield_rate")
_SECONDS_PER_DAY = 86_400


class ReadAs(Enum):
    """How a text was read that does not plainly say so."""

    EMPTY = "empty"
    ZERO = "0"
    PERCENTAGE = "a percentage"
    WHOLE_NUMBER = "a whole number"
    UNMARKED = "a code without the apostrophe"
    ONE_CODE = "one code"


@dataclass(slots=True)
class Values:
    """One column of a block, parsed."""

    column: Column
    cells: Cells
    distinct: Any = None  # for each text, its value: floats, or an Arrow array of text
    causes: list[str] = dataclasses.field(default_factory=lambda: [""])
    cause_of: Positions = dataclasses.field(init=False)  # for each text, its place in `causes`
    remarks: list[tuple[Mask, ReadAs]] = dataclasses.field(
        default_factory=list
    )  # texts that deserve a note, and how they were read

    def __post_init__(self) -> None:
        self.cause_of = np.zeros(len(self.cells.texts), np.int8)

    def refuse(self, texts: Mask, cause: str) -> None:
        """Mark texts as bad. The first cause that a text gets is kept."""
        self.cause_of[texts & (self.cause_of == 0)] = len(self.causes)
        self.causes.append(cause)

    def take_as_empty(self, pattern: str, among: Mask) -> Mask:
        """The texts that are empty or say so. They are bad in a required column."""
        marked = among & matching(self.cells.texts, pattern) if among.any() else among
        if self.column.required:
            self.refuse(self.cells.blank_texts, "is empty")
            return self.cells.blank_texts
        self.remarks.append((marked, ReadAs.EMPTY))
        return self.cells.blank_texts | marked

    @property
    def bad(self) -> Mask:
        return np.asarray(self.cause_of[self.cells.codes] > 0)

    def problems(self, rows: Positions) -> list[str]:
        codes, places = np.unique(self.cells.codes[rows], return_inverse=True)
        texts = self.cells.texts.take(codes).to_pylist()
        sentences = [
            f"{'the cell' if self.cells.blank_texts[code] else quoted(text)} {self.causes[self.cause_of[code]]}."
            for code, text in zip(codes, texts, strict=True)
        ]
        return [sentences[place] for place in places]

    def of_rows(self, rows: Mask | slice) -> Any:
        """The values of these rows, as a column of a clean frame."""
        if isinstance(self.distinct, pa.Array):
            cells = Cells(self.cells.codes, self.distinct, self.cells.typed).take(rows)
            cells = cells.with_texts(cells.texts)
            return pd.Categorical.from_codes(
                cells.codes, pd.Index(cells.texts.to_pandas(), dtype="str"), validate=False
            )
        if self.column.type == "date":
            seconds = np.nan_to_num(self.distinct).astype(np.int64) * _SECONDS_PER_DAY
            return np.where(np.isnan(self.distinct), np.datetime64("NaT", "s"), seconds.astype("M8[s]"))[
                self.cells.codes[rows]
            ]
        return self.distinct[self.cells.codes[rows]]


def numbers(column: Column, field: Field, cells: Cells, parsed: Floats, way: str) -> Values:
    """`parsed` is NaN for a text that is no number, and `way` names the notation that the user gave."""
    values = Values(column, cells)
    unread = np.isnan(parsed)
    if column.required and unread.any():
        dashes = matching(cells.texts, DASH)
        values.remarks.append((dashes, ReadAs.ZERO))
        parsed, unread = np.where(dashes, 0, parsed), unread & ~dashes
    empty = values.take_as_empty(f"{words.NO_VALUE}|{DASH}", among=unread)
    values.refuse(unread & ~empty, f"is not a number{way}")
    in_percent = matching(cells.texts, "[%％]")
    if column.type == "share":
        implied = ~in_percent & ~unread & field.percent
        implied |= ~in_percent & (parsed >= 50) & (parsed <= 100) & (column.name in _OFTEN_IN_PERCENT)
        values.remarks.append((implied, ReadAs.PERCENTAGE))
        parsed = np.where(implied, np.round(parsed.clip(-1e15, 1e15) / 100, 12), parsed)
    else:
        values.refuse(in_percent, "is a percentage, and a plain number is needed")
    with np.errstate(over="ignore"):
        parsed = parsed * field.scale + 0.0  # adding 0 turns -0 into 0
    values.distinct = np.where(parsed == 0, np.nan, parsed) if column.zero_is_unset else parsed
    _check_range(values)
    return values


def refuse_other_currencies(values: Values, usual: str) -> str:
    """Amounts in several currencies cannot be compared. Returns the usual one: as given, or else the commonest."""
    named = np.flatnonzero(matching(values.cells.texts, r"[\pL\p{Sc}]") & (values.cause_of == 0))
    currencies = np.array([currency_of(text) for text in values.cells.texts.take(named).to_pylist()], str)
    rows = np.bincount(values.cells.codes, minlength=len(values.cells.texts))[named]
    found = list(dict.fromkeys(filter(None, currencies.tolist())))
    usual = usual or max(found, key=lambda currency: rows[currencies == currency].sum(), default="")
    others = np.zeros(len(values.cause_of), bool)
    others[named] = np.isin(currencies, [each for each in found if not may_be_one_currency(each, usual)])
    values.refuse(others, f"is in another currency than the {usual} of other rows. Convert the column to one currency")
    return usual


def _check_range(values: Values) -> None:
    column, parsed = values.column, values.distinct
    low, high = (f"{limit:,.0f}" for limit in (column.minimum, column.maximum))
    hint = ". Write a share as 0.2 or 20%" if column.type == "share" else ""
    if column.open_range:
        values.refuse(parsed <= column.minimum, f"must be above {low}")
        values.refuse(parsed >= column.maximum, f"must be below {high}{hint}")
    values.refuse(parsed < column.minimum, "is negative" if column.minimum == 0 else f"is below the limit of {low}")
    values.refuse(parsed > column.maximum, f"is above the limit of {high}{hint}")


def dates(column: Column, cells: Cells, days: Floats, way: str) -> Values:
    values = Values(column, cells)
    usable = (days >= _DAY_RANGE[0]) & (days <= _DAY_RANGE[1])
    empty = values.take_as_empty(f"{words.NO_VALUE}|{NO_DATE}", among=~usable)
    values.refuse(np.isnan(days) & ~empty, f"is not a date{way}")
    values.refuse(~usable & ~empty, f"is not a date from {FIRST_YEAR} to {LAST_YEAR}")
    values.distinct = np.where(usable, days, np.nan)
    return values


def flags(column: Column, field: Field, cells: Cells) -> Values:
    flags = np.array([words.read_flag(text) for text in cells.texts.to_pylist()], float)
    values = Values(column, cells, 1 - flags if field.opposite else flags)
    empty = values.take_as_empty(words.NO_VALUE, among=np.isnan(flags))
    values.refuse(np.isnan(flags) & ~empty, "is not yes or no")
    return values


def choices(column: Column, cells: Cells) -> Values:
    if column.type == "weekdays":
        read, cause = [*map(words.read_weekdays, cells.texts.to_pylist())], "is not a list of weekdays, such as mon,thu"
    else:
        read = [words.read_choice(text, column.choices) for text in cells.texts.to_pylist()]
        cause = f"is not one of {listed(column.choices, 20)}"
    values = Values(column, cells, pa.array([choice or "" for choice in read], pa.string()))
    unread = np.array([choice is None for choice in read], bool)
    values.refuse(unread & ~values.take_as_empty(words.NO_VALUE, among=unread), cause)
    return values


def texts(column: Column, cells: Cells, *, guarded: bool, marked: bool, whole_numbers: bool) -> Values:
    is_code = column.type == "code"
    tidy = words.tidied(cells, code=is_code, guarded=guarded, whole_numbers=whole_numbers)
    values = Values(column, cells, tidy)
    if marked and tidy is not cells.texts and (digits := matching(tidy, r"^'[0-9][0-9 ./-]*$")).any():
        values.remarks.append((digits, ReadAs.UNMARKED))
        values.distinct = tidy = pc.if_else(pa.array(digits), pc.utf8_slice_codeunits(tidy, 1), tidy)
    lengths = np.asarray(pc.utf8_length(tidy))
    if column.required:
        values.refuse(lengths == 0, "is empty")
    elif (unset := matching(tidy, words.NO_CODE)).any():
        values.remarks.append((unset, ReadAs.EMPTY))
        values.distinct = pc.if_else(pa.array(unset), "", tidy)
    if whole_numbers and tidy is not cells.texts:
        values.remarks.append((matching(cells.texts, r"^(0|[1-9][0-9]*)\.0+$"), ReadAs.WHOLE_NUMBER))
    if is_code:
        values.refuse(lengths > MAX_CODE_LENGTH, f"is longer than the limit of {MAX_CODE_LENGTH} characters")
        values.refuse(matching(tidy, words.SPREADSHEET_ERROR), "is a spreadsheet error")
        values.refuse(
            matching(tidy, words.LOST_DIGITS),
            "is a long code that a spreadsheet has rounded. Export the column as text",
        )
    return values
