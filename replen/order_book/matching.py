"""Tells which lines are one and the same order, so that it is counted once.

Units that the ERP has added are explained by the best evidence first: a reference, a line that they renumber, an
approval of the same quantity, and then one of a like quantity. What is left is only suggested.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import combinations

from replen.order_book.book import IN_DOUBT, Book, Cause, Line, Match, MatchState, are_equal
from replen.order_book.states import LineState

_REFERENCE = re.compile(r"(?<![A-Z0-9])RP-?(\d{8}-\d+|\d+)", re.IGNORECASE)
# An ERP's order may bear an earlier date than its approval: surely by a day, and perhaps by a weekend.
_SURELY_EARLY, _PERHAPS_EARLY = timedelta(days=1), timedelta(days=3)
# A line that is so much older bears the reference of another database.
_TOO_EARLY_FOR_REFERENCE = timedelta(days=31)
# The larger quantity over the smaller. An approval that was never sent must not be lost to a loose likeness.
_LIKE_SENT, _LIKE_UNSENT, _UNREMARKABLE = 2.0, 1.34, 1.12
_MOST_COMBINED = 8


@dataclass(frozen=True, slots=True)
class Evidence:
    """What the book itself does not show."""

    day: date
    match_days: int
    orders_of: Mapping[str, str] = field(default_factory=dict)  # the order number of any approval, by its reference
    load_id: int = 0  # of the load that has just come, if any; the rest are about that
    dropped: Mapping[int, float] = field(default_factory=dict)  # units by line id: cancelled, lowered or gone
    absent: frozenset[int] = frozenset()  # open lines that a file which may be partial lacks
    sent_as: Mapping[str, set[str]] = field(default_factory=dict)  # references, by the number that the ERP gave them


def references_in(*texts: str) -> set[str]:
    """Those of our references and order numbers that an ERP's fields name, however it spells or joins them."""
    return {f"RP-{number}" for text in texts for number in _REFERENCE.findall(text)}


def match_lines(book: Book, evidence: Evidence) -> None:
    """Guesses that nobody has confirmed are made afresh, since a later line may explain things better."""
    guesses = [match for match in book.matches if match.state in IN_DOUBT and _is_guess_at_approval(match)]
    for guess in guesses:
        book.part(guess)
        book.matches.remove(guess)
    _by_reference(book, evidence)
    _renumbered(book, evidence, surely=True)
    _by_quantity(book, evidence)
    _renumbered(book, evidence, surely=False)
    _suggest(book, evidence)
    _weigh_references(book, evidence)
    ids = {(frozenset(guess.old), frozenset(guess.new)): guess.id for guess in guesses}
    for match in book.matches:
        match.id = match.id or ids.get((frozenset(match.old), frozenset(match.new)))


def _is_guess_at_approval(match: Match) -> bool:
    """Unless the ERP has since dropped or changed one of its lines, when there is nothing left to guess from."""
    is_whole = all(
        line.status in (LineState.OPEN, LineState.CLOSED) and line.quantity >= units
        for line, units in match.new.items()
    )
    return (
        match.cause != Cause.REFERENCE
        and all(line.is_approval for line in match.old)
        and (is_whole or match.state == MatchState.SUGGESTED)
    )


def _erp_lines(book: Book) -> list[Line]:
    lines = (line for line in book.lines if not line.is_approval and line.status != LineState.REPLACED)
    return sorted(lines, key=lambda line: (line.added_on, line.due_date, line.id))


def _added(book: Book) -> list[Line]:
    return [
        line
        for line in _erp_lines(book)
        if line.added_quantity > 0 and line.status in (LineState.OPEN, LineState.CLOSED)
    ]


def _by_reference(book: Book, evidence: Evidence) -> None:
    approvals = [line for line in book.lines if line.is_approval]
    for line in _erp_lines(book):
        names = references_in(line.reference, line.order_id) | evidence.sent_as.get(line.order_id, set())
        named = [one for one in approvals if one.reference in names]
        # An ERP that keeps one reference for a whole order gives each line that of some other item.
        orders = names | {evidence.orders_of.get(name) for name in names}
        named = named or [one for one in approvals if one.order_id in orders and one.status != LineState.CANCELLED]
        for approval in named:
            is_older = line.ordered_date and line.ordered_date < approval.added_on - _TOO_EARLY_FOR_REFERENCE
            if is_older or line in book.heirs(approval) or book.were_parted(approval, line):
                continue
            if line.added_quantity > 0:
                _drop_guess(book, approval, line, evidence)
            uncovered = approval.quantity - sum(one.quantity for one in book.heirs(approval) if _stands(one, evidence))
            if not book.heirs(approval) or (uncovered > 0 and line.added_quantity > 0):
                is_rest = approval.receipts and line.stated_received is None and are_equal(line.quantity, approval.rest)
                book.join(
                    [approval], {line: uncovered}, MatchState.CERTAIN, Cause.THE_REST if is_rest else Cause.REFERENCE
                )


def _drop_guess(book: Book, approval: Line, line: Line, evidence: Evidence) -> None:
    """A line that names the approval beats another order that only looked like it."""
    for match in book.in_force():
        is_guess = match.cause == Cause.SAME_QUANTITY and match.state != MatchState.CONFIRMED
        stands = all(
            one.status == LineState.OPEN and one.id not in {*evidence.absent, *evidence.dropped} for one in match.new
        )
        if is_guess and stands and approval in match.old and all(one.order_id != line.order_id for one in match.new):
            book.part(match)
            book.matches.remove(match)


def _stands(line: Line, evidence: Evidence) -> bool:
    """A line that left the ERP's list after it was due was delivered, and not withdrawn."""
    if line.status == LineState.GONE:
        return line.replaced_by is None and line.id not in evidence.dropped and line.due_date <= evidence.day
    return line.status in (LineState.OPEN, LineState.CLOSED)


def _weigh_references(book: Book, evidence: Evidence) -> None:
    """A reference says which order it is, and not that all of it is there. The outbox knows that all of it was."""
    for match in book.matches:
        if match.cause == Cause.REFERENCE and match.state in (MatchState.CERTAIN, MatchState.DOUBTFUL):
            (approval,) = match.old
            heirs = [line for line in book.heirs(approval) if line.replaced_by is None]
            is_short = sum(line.quantity for line in heirs) * _UNREMARKABLE < approval.quantity
            is_short &= not any(approval.reference in evidence.sent_as.get(line.order_id, ()) for line in heirs)
            is_withdrawn = approval.status == LineState.CANCELLED and any(line.is_awaited for line in heirs)
            match.state = MatchState.DOUBTFUL if is_short or is_withdrawn else MatchState.CERTAIN


def _renumbered(book: Book, evidence: Evidence, *, surely: bool) -> None:
    """The ERP's own lines under new numbers. Unless `surely`, the quantity alone is evidence enough."""
    left = {line: evidence.dropped[line.id] for line in book.lines if line.id in evidence.dropped}
    left |= {line: line.quantity for line in book.lines if line.id in evidence.absent}

    def could_be(old: Line, new: Line) -> bool:
        if new is old or book.were_parted(old, new):
            return False
        same_order = old.order_id == new.order_id or (bool(old.reference) and old.reference == new.reference)
        same_dates = [
            old.due_date == new.due_date,
            old.ordered_date is not None and old.ordered_date == new.ordered_date,
        ]
        if old.id in evidence.absent:
            return not surely or (same_order + sum(same_dates) + (new.ordered_date is None) >= 2)
        return same_order or any(same_dates) if surely else old.due_date > evidence.day

    for cause in (Cause.RENUMBERED, Cause.THE_REST):
        old = {
            line: units for line, units in left.items() if line.replaced_by is None and not _is_suggested(book, line)
        }
        if cause == Cause.THE_REST:
            old = {line: line.rest for line in old if line.receipts and line.rest}
        new = {line: line.added_quantity for line in _added(book) if line.added_load_id == evidence.load_id}
        for olds, news in _equal_sums(old, new, could_be):
            if any(line.id in evidence.absent for line in olds):
                book.join(olds, news, MatchState.DOUBTFUL if surely else MatchState.SUGGESTED, cause)
            elif dead := [line for line in olds if line.status != LineState.OPEN]:
                book.join(dead, news, MatchState.CERTAIN, cause)
            else:  # Units moved from one live line to another, and neither takes the other's place.
                for line in news:
                    line.added_quantity = 0


def _is_suggested(book: Book, line: Line) -> bool:
    return any(match.state == MatchState.SUGGESTED and line in match.old for match in book.matches)


def _unmatched(book: Book) -> list[Line]:
    """Those that were sent come first, since only they can have reached the ERP by the usual way."""
    approvals = [line for line in book.lines if line.is_approval and line.replaced_by is None]
    live = [line for line in approvals if line.status != LineState.CANCELLED or line.receipts]
    return sorted(live, key=lambda line: (not (line.is_sent or line.receipts), line.added_on, line.id))


def _is_later(book: Book, approval: Line, line: Line) -> bool:
    # What the plan already counted as supply cannot be the order that it asked for on top of that.
    if line.added_load_id <= approval.load_id or book.were_parted(approval, line):
        return False
    is_dated = line.ordered_date is not None and line.added_load_id == line.load_id
    return (line.added_on if is_dated else max(line.added_on, line.due_date)) >= approval.added_on - _PERHAPS_EARLY


def _same_supplier(approval: Line, line: Line) -> bool:
    return not approval.supplier or not line.supplier or approval.supplier.casefold() == line.supplier.casefold()


def _by_quantity(book: Book, evidence: Evidence) -> None:
    def in_time(approval: Line, line: Line) -> bool:
        return _is_later(book, approval, line) and (line.added_on - approval.added_on).days <= evidence.match_days

    def fits(approval: Line, line: Line) -> bool:
        return in_time(approval, line) and _same_supplier(approval, line)

    def is_sure(approval: Line, line: Line) -> bool:
        is_early = (
            line.added_load_id == line.load_id and (line.ordered_date or date.max) < approval.added_on - _SURELY_EARLY
        )
        return fits(approval, line) and not is_early and approval.status != LineState.CANCELLED

    # Where a line that was not yet due has just left, the new one may as well be that.
    rivals = any(
        line.id in evidence.dropped and line.replaced_by is None and line.due_date > evidence.day for line in book.lines
    )
    for could_be, cause in ((is_sure, Cause.SAME_QUANTITY), (in_time, Cause.SAME_QUANTITY), (fits, Cause.THE_REST)):
        old = {line: line.quantity for line in _unmatched(book)}
        if cause == Cause.THE_REST:
            old = {line: line.rest for line in old if line.receipts and line.is_awaited}
        new = {line: line.added_quantity for line in _added(book)}
        for olds, news in _equal_sums(old, new, could_be):
            book.join(
                olds, news, MatchState.CERTAIN if could_be is is_sure and not rivals else MatchState.DOUBTFUL, cause
            )

    pairs = [
        (max(approval.quantity / line.added_quantity, line.added_quantity / approval.quantity), approval, line)
        for approval in _unmatched(book)
        for line in _added(book)
        if fits(approval, line)
    ]
    for ratio, approval, line in sorted(pairs, key=lambda pair: pair[0]):
        like = _LIKE_SENT if approval.is_sent or approval.receipts else _LIKE_UNSENT
        if ratio <= like and approval.replaced_by is None and line.added_quantity > 0:
            book.join([approval], {line: line.added_quantity}, MatchState.DOUBTFUL, Cause.OTHER_QUANTITY)


def _suggest(book: Book, evidence: Evidence) -> None:
    for approval in _unmatched(book):
        for line in _added(book):
            is_same = are_equal(line.added_quantity, approval.quantity)
            in_time = (line.added_on - approval.added_on).days <= evidence.match_days
            if _is_later(book, approval, line) and (is_same or in_time) and approval.status != LineState.CANCELLED:
                cause = Cause.SAME_QUANTITY if is_same else Cause.OTHER_QUANTITY
                book.join([approval], {line: line.added_quantity}, MatchState.SUGGESTED, cause)


def _equal_sums(
    old: dict[Line, float], new: dict[Line, float], could_be: Callable[[Line, Line], bool]
) -> Iterator[tuple[list[Line], dict[Line, float]]]:
    """Lines of the same quantity: one for one, and then merged or split, in the fewest parts. Each is used once."""
    old, new = dict(old), dict(new)

    def parts_of(total: float, lines: list[Line], units: dict[Line, float], size: int) -> list[Line]:
        candidates = combinations(lines if size == 1 else lines[-_MOST_COMBINED:], size)
        return next((list(parts) for parts in candidates if are_equal(sum(map(units.__getitem__, parts)), total)), [])

    for size in range(1, min(max(len(old), len(new)), _MOST_COMBINED) + 1):
        for line in list(new):
            if merged := parts_of(new[line], [one for one in old if could_be(one, line)], old, size):
                old = {one: units for one, units in old.items() if one not in merged}
                yield merged, {line: new.pop(line)}
        for line in list(old) if size > 1 else ():
            if split := parts_of(old[line], [one for one in new if could_be(line, one)], new, size):
                del old[line]
                yield [line], {one: new.pop(one) for one in split}
