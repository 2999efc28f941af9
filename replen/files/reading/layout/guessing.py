"""Columns that no header names, where their cells leave no doubt. Each guess becomes a note."""

import re
from itertools import pairwise

from replen.files.reading.layout.matched import ColumnMatching
from replen.files.reading.layout.names import COUNT_WORD, LABEL_WORD, MONEY_WORD, OTHER_WORD, TOTAL_WORD
from replen.files.reading.layout.plausibility import names_parties
from replen.files.reading.layout.sample import SampleColumn
from replen.wording import listed

_NOT_PRODUCTS = (
    "first|last|full|user|member|company|account|employee|staff|cashier|seller|rep|store|shop|supplier|vendor"
)


def guess_date(matching: ColumnMatching) -> None:
    if not matching.has_date:
        _take_the_only(matching, "date", [column for column in matching.free if column.holds_dates], "dates")


def guess_sku(matching: ColumnMatching, among: list[SampleColumn]) -> None:
    """Take the only column of names or codes that is not known to be something else."""
    named = [column for column in among if column.holds_text and not OTHER_WORD.search(column.words)]
    named = [column for column in named if not names_parties(column) and column.words != "name"]
    # "coffee_name" beside "card" will do, but "Store name" or "First name" beside an unknown header will not.
    called_names = [column for column in named if re.fullmatch(rf"(?!({_NOT_PRODUCTS}) )\w+ name", column.words)]
    _take_the_only(matching, "sku", called_names or named, "names or codes")


def guess_row_labels(matching: ColumnMatching, among: list[SampleColumn]) -> None:
    """In a matrix, what stands beside the periods is the product, even if it is a number."""
    if among and among[0].holds_text:  # else numbers come first, and they may be the codes
        guess_sku(matching, among)
    labels = [column for column in among if not (TOTAL_WORD.search(column.words) or MONEY_WORD.search(column.words))]
    if len(labels) == 1 and (labels[0].words in ("id", "unnamed 0") or not OTHER_WORD.search(labels[0].words)):
        _take_the_only(matching, "sku", labels, "labels")


def guess_quantity(matching: ColumnMatching) -> None:
    """Only without a header: under an unknown one, the numbers may well be money."""
    numbers = [column for column in matching.free if column.holds_numbers and not _counts_up(column, matching)]
    if not any(column.label for column in matching.columns if column.position >= 0):
        _take_the_only(matching, "quantity", numbers, "amounts")


def why_not_one_unit_a_row(matching: ColumnMatching) -> str | None:
    """None if the rows are evidently single sales, and nothing in them could be a quantity."""
    if "quantity" in matching.left_out:
        return None
    way_out = "If each row is one unit, add --column quantity= with nothing after it. "
    numbers = [column for column in matching.free if column.holds_numbers or COUNT_WORD.search(column.words)]
    tickets = [column for column in numbers if _counts_up(column, matching)]
    if doubtful := [
        column
        for column in numbers
        if COUNT_WORD.search(column.words) or not (LABEL_WORD.search(column.words) or column in tickets)
    ]:
        return f"{listed(column.title for column in doubtful)} may or may not count units. {way_out}"
    keys = list(zip(*(column.cells for column in matching.found.values()), strict=True))
    has_times = any(
        column.holds_times and len({cell[-8:] for cell in column.filled}) > 1 for column in matching.columns
    )
    return None if has_times or len(set(keys)) < len(keys) else way_out


def _counts_up(column: SampleColumn, matching: ColumnMatching) -> bool:
    """Whether it runs like a ticket number: never down, and never the same on two days."""
    if "date" not in matching.found or not all(cell.isdecimal() and len(cell) < 20 for cell in column.cells):
        return False
    rows = list(zip(map(int, column.cells), matching.found["date"].cells, strict=True))
    enough = 3 if any(each.holds_times for each in matching.columns) else 20
    return len(set(column.cells)) >= enough and all(
        a < b or (a, day) == (b, next_day) for (a, day), (b, next_day) in pairwise(rows)
    )


def _take_the_only(matching: ColumnMatching, name: str, columns: list[SampleColumn], content: str) -> None:
    if len(columns) == 1 and name not in matching.found and name not in matching.left_out:
        matching.found[name] = columns[0]
        matching.notes.append(f"Took {columns[0].title} for {name}, as the only column of {content}.")
