"""Puts each receipt on the line that it belongs to, so that a delivery that is reported twice counts once."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from replen.order_book.book import Book, Cause, Line, Receipt, are_equal
from replen.order_book.states import LineState
from replen.tolerances import DECIMALS

# A buyer and an ERP may date one delivery so many days apart.
SAME_DELIVERY_DAYS = 3


def place_receipts(book: Book, reported_on: Mapping[int, date]) -> None:
    """`reported_on` is the date of each delivery that the ERP has just reported, by line id."""
    successions = [match for match in book.in_force() if match.cause != Cause.THE_REST]
    superseded = {line for match in successions for line in match.old}
    standing = sorted(
        (line for line in book.lines if line not in superseded), key=lambda line: (line.due_date, line.id)
    )
    for line in standing:
        kin = _kin(book, line)
        for donor in sorted(book.lines, key=lambda one: (one not in superseded, one not in kin)):
            if (lacking := round((line.stated_received or 0) - line.received, DECIMALS)) > 0 and donor is not line:
                if donor in kin:
                    _move(donor, line, min(lacking, donor.received if donor in superseded else _excess(donor)))
                if donor not in superseded:
                    _move_same_delivery(donor, line, reported_on.get(line.id), is_kin=donor in kin)
    # What the ERP has not reported yet fills its order's lines as they fall due.
    for donor in book.lines:
        lines = [line for line in standing if line in _kin(book, donor)] if donor.receipts else []
        for line in lines:
            if line.is_awaited and line is not donor:
                _move(donor, line, min(line.rest, donor.received if donor in superseded else _excess(donor)))
        if donor.status == LineState.REPLACED and lines:
            _move(donor, lines[-1], donor.received)


def _kin(book: Book, line: Line) -> set[Line]:
    """The lines of the same order, under any of its numbers."""
    links = [{*match.old, *match.new} for match in book.in_force() if match.cause != Cause.THE_REST]
    kin = {line} | {one for one in book.lines if one.order_id == line.order_id and not one.is_approval}
    while reached := [link for link in links if link & kin and link - kin]:
        kin = kin.union(*reached)
    return kin


def _unreported(line: Line) -> float:
    """Its receipts beyond the ERP's total for it."""
    return max(round(line.received - (line.stated_received or 0), DECIMALS), 0)


def _excess(line: Line) -> float:
    """What is neither the ERP's nor fits the line: beyond its quantity, or reported for it once and now no longer."""
    withdrawn = sum(one.quantity for one in line.receipts if not one.by_hand) - (line.stated_received or 0)
    beyond = line.received - line.quantity
    return min(_unreported(line), max(beyond, withdrawn if line.stated_received is not None else 0, 0))


def _move_same_delivery(donor: Line, line: Line, day: date | None, *, is_kin: bool) -> None:
    """The buyer booked it on one line, and the ERP on another. Between two orders, its quantity must agree too."""
    if day is None or donor.status == LineState.GONE:
        return
    for receipt in list(donor.receipts):
        lacking = round((line.stated_received or 0) - line.received, DECIMALS)
        if receipt.by_hand and abs((receipt.date - day).days) <= SAME_DELIVERY_DAYS:
            units = min(receipt.quantity, _unreported(donor), lacking)
            if units > 0 and (is_kin or (are_equal(units, receipt.quantity) and are_equal(units, lacking))):
                _move_part(receipt, donor, line, units)


def _move(donor: Line, line: Line, units: float) -> None:
    """The newest receipts go first."""
    for receipt in sorted(donor.receipts, key=lambda one: one.date, reverse=True):
        if (part := min(receipt.quantity, round(units, DECIMALS))) > 0:
            _move_part(receipt, donor, line, part)
            units -= part


def _move_part(receipt: Receipt, donor: Line, line: Line, units: float) -> None:
    if are_equal(units, receipt.quantity):
        donor.receipts.remove(receipt)
        line.receipts.append(receipt)
    else:
        receipt.quantity = round(receipt.quantity - units, DECIMALS)
        line.receipts.append(replace(receipt, id=None, quantity=units))
