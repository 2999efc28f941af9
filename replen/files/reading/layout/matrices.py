"""Tables with a column per period or a column per product."""

import re
from collections import Counter

from replen.errors import InvalidInput
from replen.files.reading import refusals
from replen.files.reading.formats import Table
from replen.files.reading.layout.header import MATRIX_VALUE, Header
from replen.files.reading.layout.layout import MatrixColumns
from replen.files.reading.layout.matched import ColumnMatching
from replen.files.reading.layout.names import (
    COUNT_WORD,
    MEASURE_WORD,
    MONEY_WORD,
    OTHER_WORD,
    PLACE_WORD,
    TOTAL_WORD,
    is_place,
    words_of,
)
from replen.files.reading.layout.period_labels import (
    PeriodWithoutYear,
    numbered_periods,
    period_labels,
    with_years,
    years_in,
)
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.values.words import read_flag
from replen.files.reading.wording import quoted
from replen.wording import listed

_YEAR = re.compile(r"(FY ?)?(19|20)\d\d")
_STOCK_WORDS = re.compile(
    r"(?i)(?<![^\W_])(?:qty|quantity|units|stock|on[ _]hand|inventory|soh|bestand)(?: (?:in|at))?(?![^\W_])"
)
_QUALIFIERS = re.compile(r"\b(0|all|of|is|net|gross|grand|daily|day|row|order|unit|items|no|number|eur|usd|gbp)\b")


def period_columns(matching: ColumnMatching, header: Header, table: Table) -> MatrixColumns | None:
    """The columns whose headers are days, weeks or months, if the table has such."""
    band = [[cell.strip() for cell in row] for row in table.top[header.first : header.end]]
    years = {at: found[0] for row in band for at, cell in enumerate(row) if len(found := years_in(cell)) == 1}
    free = {column.position: column for column in matching.free}
    labels = max(map(period_labels, reversed(band)), key=len, default={})
    if not labels and years:
        labels = max(map(numbered_periods, band), key=len)
    labels = {position: label for position, label in labels.items() if position in free}
    if not labels or (len(labels) == 1 and (matching.has_date or MATRIX_VALUE[matching.kind.name] in matching.found)):
        return None
    _check_one_measure(matching, band, labels, free)
    keys = {position: label for position, label in labels.items() if isinstance(label, str)}
    yearless = {position: label for position, label in labels.items() if isinstance(label, PeriodWithoutYear)}
    if "year" in matching.found and not keys:
        keys = {position: label.suffix for position, label in yearless.items()}
    else:
        matching.found.pop("year", None)
        keys |= _dated(matching, yearless, years, table, header) if yearless else {}
    for key, count in Counter(keys.values()).items():
        if count > 1:
            raise InvalidInput(refusals.REPEATED_PERIOD.of(place=table.place, count=count, period=quoted(key)))
    return MatrixColumns("date", MATRIX_VALUE[matching.kind.name], dict(sorted(keys.items())))


def _check_one_measure(
    matching: ColumnMatching,
    band: list[list[str]],
    labels: dict[int, str | PeriodWithoutYear],
    free: dict[int, SampleColumn],
) -> None:
    """Refuse a matrix in which money, or a period that was not understood, stands among the units."""
    for position in range(min(labels), max(labels) + 1):
        words = " ".join(words_of(row[position]) for row in band if position < len(row))
        if position in labels and MONEY_WORD.search(words) and not COUNT_WORD.search(words):
            raise InvalidInput(refusals.MONEY_AMONG_PERIODS.of(place=matching.source.place, position=position + 1))
        column = free.get(position)
        is_known = TOTAL_WORD.search(words) or MONEY_WORD.search(words) or (column and _YEAR.fullmatch(column.label))
        if position not in labels and column and column.holds_numbers and not is_known:
            raise InvalidInput(refusals.NOT_A_PERIOD.of(place=matching.source.place, title=column.title))


def _dated(
    matching: ColumnMatching, labels: dict[int, PeriodWithoutYear], years: dict[int, int], table: Table, header: Header
) -> dict[int, str]:
    if stated := {position: year for position, year in years.items() if position in labels}:
        if min(stated) > min(labels):
            matching.notes.append("The first periods have no year, so it was counted back from the first one given.")
        return with_years(labels, stated)
    titles = [table.sheet, *(cell for row in table.top[: header.end] for cell in row)]
    titled = {year for title in titles for year in years_in(title)}
    if len(titled) == 1:
        year = titled.pop()
        dated = with_years(labels, {min(labels): year})
        if all(key.startswith(str(year)) for key in dated.values()):
            matching.notes.append(f"Took the year {year} from the title.")
            return dated
    examples = listed([header.columns[position].title for position in labels], 2)
    raise InvalidInput(refusals.PERIODS_WITHOUT_YEAR.of(place=table.place, examples=examples))


def product_columns(matching: ColumnMatching) -> MatrixColumns | None:
    """Only where the rows are plainly days or orders: else a table with unknown headers would pass for this one."""
    value = MATRIX_VALUE[matching.kind.name]
    unknown = [column for column in matching.free if column.label and not _is_something_else(column)]
    products = [
        column
        for column in unknown
        if column.holds_numbers or not column.filled or (value == "in_stock" and column.mostly(_is_flag))
    ]
    if len(products) < 2 or (
        len(products) < 5 and any(column.holds_text and column not in products for column in unknown)
    ):
        return None
    # A report's measures, such as "Gross sales" and "Page views", are not products.
    if 3 * sum(bool(MEASURE_WORD.search(column.words)) for column in products) > len(products):
        return None
    times = [column for column in matching.free if column.holds_times]
    moments = list(zip(*(column.cells for column in (*matching.found.values(), *times)), strict=True))
    is_sparse = 3 * sum(cell not in ("", "0") for column in products for cell in column.cells) <= 2 * len(
        products
    ) * len(moments)
    if len(set(moments)) < 0.9 * len(moments) and not (is_sparse and len(products) > 2):
        return None
    return MatrixColumns("sku", value, {column.position: column.label for column in products})


def location_columns(matching: ColumnMatching) -> MatrixColumns | None:
    """The columns whose headers are locations, in a table with a row for each product."""
    value = MATRIX_VALUE[matching.kind.name]
    if "sku" not in matching.found or "location" in matching.found or value in matching.named:
        return None
    if pattern := matching.usage.location_columns:
        named = [column for column in matching.columns if column.position >= 0 and re.fullmatch(pattern, column.label)]
        places = {column.position: column.label for column in named if column is not matching.found["sku"]}
        return MatrixColumns("location", value, places) if len(places) > (value in matching.found) else None
    if count := matching.found.get(value):  # such as "Stock" over "Leeds" and "York"
        spanned = [each for each in matching.columns if each.group and each.group == count.label]
        places = {each.position: each.stacked.removeprefix(each.group).strip() for each in spanned}
        places = {position: place for position, place in places.items() if is_place(place)}
        if len(places) > 1:
            return MatrixColumns("location", value, places)
    if value in matching.found and not matching.locations_across:
        return None
    numbers = [column for column in matching.free if column.label and (column.holds_numbers or not column.filled)]
    places = {column.position: name for column in numbers if (name := _place_of(column, matching.locations_across))}
    if not matching.locations_across and not _are_plainly_places(matching, numbers, places):
        return None
    return MatrixColumns("location", value, places) if places else None


def _place_of(column: SampleColumn, is_asked: bool) -> str:
    """`North` for `Qty North`, `Stock (North)`, and `Qty` under `North`."""
    if column.group and is_place(column.group):
        is_count = _STOCK_WORDS.fullmatch(column.stacked.removeprefix(column.group).strip())
        return column.group if is_count else ""
    if not (is_place(column.label) or (is_asked and not _is_something_else(column))):
        return ""
    name = _STOCK_WORDS.sub("", column.label).strip(" -_:/()[]")
    return name or column.label


def _are_plainly_places(matching: ColumnMatching, numbers: list[SampleColumn], places: dict[int, str]) -> bool:
    if len(set(places.values())) < max(2, len(places)):
        return False
    columns = [column for column in numbers if column.position in places]
    if not any(column.filled for column in columns):
        return False
    if any(PLACE_WORD.search(words_of(place)) for place in places.values()):
        return True
    if all(_STOCK_WORDS.search(column.stacked or column.label) for column in columns):
        return True
    # In English, the words for everything else that could stand here are known.
    in_english = re.search("sku|item|product|part|material", matching.found["sku"].words)
    others = [column for column in numbers if column not in columns and MEASURE_WORD.search(column.words)]
    return matching.kind.name == "stock" and bool(in_english) and not others


def _is_flag(cell: str) -> bool:
    return read_flag(cell) in (0, 1)


def _is_something_else(column: SampleColumn) -> bool:
    """Whether the header is wholly made of words for totals, money and the like. "Colgate Total" is a product."""
    words = column.words
    if OTHER_WORD.fullmatch(words):
        return True
    for pattern in (TOTAL_WORD, MONEY_WORD, OTHER_WORD, COUNT_WORD):
        words = pattern.sub("", words).strip()
    return words != column.words and (column.holds_text or not _QUALIFIERS.sub("", words).strip())
