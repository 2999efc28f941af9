"""Reads what a buyer filled in: the workbook of `orders`, or its CSV with a decision column added."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from math import isnan
from pathlib import Path

import numpy as np

from replen.errors import InvalidInput
from replen.files.reading.formats import Table, open_tables
from replen.files.reading.options import ReadOptions
from replen.files.reading.values.date_spellings import read_date
from replen.files.reading.values.numbers import read_number
from replen.files.reading.wording import quoted
from replen.kinds import FIRST_YEAR, LAST_YEAR, MAX_AMOUNT
from replen.messages import Message, errors, notices
from replen.records.orders import Action
from replen.wording import listed

_REQUIRED = ("sku", "recommendation_id", "decision")
_COLUMNS = (*_REQUIRED, "location", "quantity", "snooze_until")
_ACTIONS = (
    {"": None}
    | dict.fromkeys(("approve", "approved"), Action.APPROVE)
    | dict.fromkeys(("reject", "rejected"), Action.REJECT)
)
_MOST_PROBLEMS = 10


@dataclass(frozen=True, slots=True)
class FilledRow:
    place: str  # the file, sheet and row
    recommendation_id: int
    sku: str
    location: str | None  # None where the file has no such column
    action: Action | None  # None while undecided
    quantity: float | None
    snooze_until: date | None


@dataclass(frozen=True, slots=True)
class FilledFile:
    rows: list[FilledRow]
    problems: list[str]  # of the rows that could not be read
    notes: list[Message]


def refusal(problems: list[str]) -> InvalidInput:
    more = [f"And {len(problems) - _MOST_PROBLEMS:,} more."] * (len(problems) > _MOST_PROBLEMS)
    return InvalidInput(errors.NOTHING_DECIDED.of(problems="\n".join([*problems[:_MOST_PROBLEMS], *more])))


def read_decisions(path: Path, options: ReadOptions) -> FilledFile:
    tables = [table for table in open_tables(path, options, _count_known) if table.top]
    ours = [table for table in tables if {"decision", "recommendation_id"} & set(_header(table))]
    if not ours:
        raise InvalidInput(
            f"{path.name} has no decision and recommendation_id columns in its first row. "
            "Start from `replen orders --output FILE.xlsx`."
        )
    left_out = [quoted(table.sheet) for table in tables if table not in ours]
    filled = FilledFile([], [], [notices.SHEETS_NOT_READ.of(sheets=listed(left_out))] * bool(left_out))
    for table in ours:
        for number, cells in _rows(table):
            where = f"{path.name}, sheet {quoted(table.sheet)}, row" if table.sheet else f"{path.name}, line"
            place = f"{where} {number}"
            try:
                if cells["decision"] or cells["recommendation_id"]:  # Others are the buyer's own notes.
                    filled.rows.append(_filled_row(place, cells, table.separator, options))
            except InvalidInput as problem:
                filled.problems.append(f"{place}: {problem}")
    return filled


def _name(heading: str) -> str:
    name = "_".join(heading.casefold().split())
    return "snooze_until" if name == "snooze" else name


def _count_known(headings: list[str]) -> int:
    return sum(_name(heading) in _COLUMNS for heading in headings)


def _header(table: Table) -> list[str]:
    return [_name(heading) for heading in table.top[0]]


def _rows(table: Table) -> Iterator[tuple[int, dict[str, str]]]:
    header = _header(table)
    if missing := [name for name in _REQUIRED if name not in header]:
        way_out = "Add one, and fill it with approve or reject" if missing == ["decision"] else "Keep the headings"
        raise InvalidInput(f"{table.place} has no {missing[0]} column in its first row. {way_out}.")
    if repeated := [name for name in _COLUMNS if header.count(name) > 1]:
        raise InvalidInput(f"{table.place} has more than one {repeated[0]} column. Keep the one that counts.")
    names = [name for name in _COLUMNS if name in header]
    for block in table.blocks(1, len(header)):
        everything = np.arange(len(block.lines))
        columns = [block.column(header.index(name)).row_texts(everything) for name in names]
        for number, *texts in zip(block.lines.tolist(), *columns, strict=True):
            cells = dict(zip(names, map(str.strip, texts), strict=True))
            # A decision filled down the whole column also reaches the rows below the last line.
            if cells["sku"] or cells["recommendation_id"]:
                yield number, cells


def _filled_row(place: str, cells: dict[str, str], separator: str, options: ReadOptions) -> FilledRow:
    action = _ACTIONS.get(cells["decision"].casefold())
    if cells["decision"].casefold() not in _ACTIONS:
        raise InvalidInput(f"the decision {quoted(cells['decision'])} is not approve or reject.")
    key = cells["recommendation_id"].removesuffix(".0")
    if not (key.isdecimal() and len(key) <= 18):
        raise InvalidInput(
            f"{quoted(key)} is not a recommendation_id. Leave that column as it was. To order an item that is not "
            "listed, use `replen approve SKU --quantity N`."
        )
    quantity = (
        None if action == Action.REJECT else _quantity(cells.get("quantity", ""), separator, options.saved_decimal)
    )
    snooze = _snooze_date(cells.get("snooze_until", ""), options)
    if action == Action.APPROVE and quantity is not None and quantity <= 0:
        raise InvalidInput(
            f"a quantity of {quantity:g} cannot be approved. Give one above 0, or set the decision to reject."
        )
    if quantity is not None and quantity > MAX_AMOUNT:
        raise InvalidInput(f"the quantity {quantity:g} is past the limit of {MAX_AMOUNT:,.0f}.")
    if action == Action.APPROVE and snooze:
        raise InvalidInput("a snooze date goes with reject. Clear the date, or change the decision.")
    return FilledRow(place, int(key), cells["sku"], cells.get("location"), action, quantity, snooze)


def _quantity(text: str, separator: str, decimal: str | None) -> float | None:
    if not text:
        return None
    with_point, with_comma = read_number(text)
    readings = {reading for reading in (with_point, with_comma) if not isnan(reading)}
    if not readings or "%" in text:
        raise InvalidInput(f"the quantity {quoted(text)} is not a number.")
    if len(readings) == 1:
        return readings.pop()
    # Number cells and our own CSV have a decimal point.
    if "," not in text and separator in ("", ","):
        return with_point
    if decimal is None:
        raise InvalidInput(
            f"the quantity {quoted(text)} could be {with_point:g} or {with_comma:g}. Write it without a thousands "
            "separator, or set files.decimal."
        )
    return with_point if decimal == "." else with_comma


def _snooze_date(text: str, options: ReadOptions) -> date | None:
    if not text:
        return None
    spelled = read_date(text, options.timezone)
    orders = {"dmy": spelled.day_first, "mdy": spelled.month_first} if spelled else {}
    days = {day for day in orders.values() if day and FIRST_YEAR <= day.year <= LAST_YEAR}
    if len(days) > 1 and options.date_order:
        return orders[options.date_order]
    if len(days) != 1:
        problem = "could be day or month first" if days else "is not a date"
        raise InvalidInput(f"snooze_until {quoted(text)} {problem}. Write it as 2026-03-14.")
    return days.pop()
