"""Whether the cells bear out a header that has other meanings too."""

import re
from math import isnan

from replen.files.reading.layout import names
from replen.files.reading.layout.names import DATE_PARTS, Match
from replen.files.reading.layout.sample import SampleColumn
from replen.files.reading.values.date_spellings import read_date
from replen.files.reading.values.numbers import CURRENCY, read_number
from replen.files.reading.values.words import read_flag
from replen.kinds import Kind

_COMPANY = re.compile(r"(?i)@\w+\.|\b(ltd|llc|inc|gmbh|plc|corp|pvt|pty|s\.?a\.?r\.?l|b\.v|& co|& sons)\b|^#\d+$")
_UNIT_PRICE = re.compile(r"\b(price|cost)\b")
_OTHER_COST = re.compile(r"\b(order|ordering|setup|fixed|holding|carrying|shortage|stockout|penalty|backorder)\b")


def fits(kind: Kind, match: Match, column: SampleColumn, columns: list[SampleColumn]) -> bool:
    if not column.filled or column.label == match.name not in DATE_PARTS:
        return True
    if match.name in DATE_PARTS:
        return match.name in ("month", "week") or column.holds_numbers
    if match.name in ("on_hand", "backorders", "received_quantity", "outstanding_quantity"):
        return not _says_yes_or_no(column, match, columns) and _is_count(kind, match, column, columns)
    if match.name == "order_cost" and match.key == "ordercost":
        return not is_unit_price(column, columns)
    if match.rank == 0:
        return True
    if match.name == "date" and not re.search("dat|fecha", match.key):
        return column.mostly(lambda cell: read_date(cell, weeks=True) or read_date(cell))
    if match.name == "quantity" and names.DOUBTFUL_QUANTITY.fullmatch(match.key):
        return not _holds_money(column)
    if kind.column(match.name).type == "flag" and match.key == "status":
        return all(read_flag(cell) in (0, 1) and not cell.isdecimal() for cell in column.filled)
    if match.name == "sku" and match.key == "name" and kind.name not in ("products", "stock"):
        return not (
            names_parties(column)
            or any(names.PARTY_WORD.search(each.words) and not _is_named_party(each) for each in columns)
        )
    if match.key in ("items", "products"):  # in the plural, it may be a count
        return column.holds_text
    return match.key != "units" or not column.holds_text


def names_parties(column: SampleColumn) -> bool:
    """Whether it holds customers or their orders, which are no products."""
    return bool(names.PARTY_WORD.search(column.words)) or 4 * sum(
        bool(_COMPANY.search(cell)) for cell in column.filled
    ) >= max(1, len(column.filled))


def is_unit_price(column: SampleColumn, columns: list[SampleColumn]) -> bool:
    """Whether it keeps in step with another price of one unit, as a cost for each order would not."""
    for other in columns:
        if _UNIT_PRICE.search(other.words) and not _OTHER_COST.search(other.words):
            pairs = [(_number(own), _number(cell)) for own, cell in zip(column.cells, other.cells, strict=True)]
            pairs = [(own, price) for own, price in pairs if own > 0 and price > 0]
            close = sum(0.25 <= own / price <= 1.5 for own, price in pairs)
            if len({own for own, _ in pairs}) > 1 and close >= 0.8 * len(pairs):
                return True
    return False


def _is_named_party(column: SampleColumn) -> bool:
    """Beside a column that names the customer, "Name" is free to be the product."""
    return bool(re.fullmatch(r"(customer|client|buyer|kunde|cashier|salesperson)( name| id)?", column.words))


def _says_yes_or_no(column: SampleColumn, match: Match, columns: list[SampleColumn]) -> bool:
    if not column.mostly(lambda cell: read_flag(cell) in (0, 1)):
        return False
    if column.label.endswith("?") or not column.holds_numbers:
        return True
    if match.key not in ("instock", "backorder", "backorders", "received", "delivered", "open", "pending"):
        return False
    rivals = sum(any(each.name == match.name for each in names.matches("stock", other.label)) for other in columns)
    return set(column.filled) <= {"0", "1"} and (len(column.filled) > 3 or rivals > 1 or match.name != "on_hand")


def _is_count(kind: Kind, match: Match, column: SampleColumn, columns: list[SampleColumn]) -> bool:
    """A bare "Balance" or "Received" may be money, and then it is often more than the quantity."""
    is_bare = names.DOUBTFUL_OUTSTANDING.fullmatch(match.key) or match.key in ("received", "delivered", "rcvd")
    if match.name == "on_hand" or not is_bare:
        return True
    ordered = [
        each for each in columns if any(found.name == "quantity" for found in names.matches(kind.name, each.label))
    ]
    excess = sum(
        _number(own) > _number(cell)
        for each in ordered[:1]
        for own, cell in zip(column.cells, each.cells, strict=False)
    )
    return column.holds_numbers and not _holds_money(column) and 4 * excess <= len(column.filled)


def _holds_money(column: SampleColumn) -> bool:
    return any(
        CURRENCY.search(cell.lower()) or re.search(r"[.,](?!0\b)\d\d?\b|\.\d{4}", cell) for cell in column.filled
    )


def _number(cell: str) -> float:
    with_point, with_comma = read_number(cell)
    return with_comma if isnan(with_point) else with_point
