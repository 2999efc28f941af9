"""One item's recent order lines, receipts and matches, while the rules work on them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from replen.order_book.states import LineState, Move, Origin, after
from replen.tolerances import DECIMALS, QUANTITY_NOISE


class MatchState(StrEnum):
    CERTAIN = "certain"
    DOUBTFUL = "doubtful"  # it counts once until the buyer says otherwise
    SUGGESTED = "suggested"  # it counts twice until then
    CONFIRMED = "confirmed"
    UNDONE = "undone"  # kept, so that it is not made again


class Cause(StrEnum):
    REFERENCE = "reference"
    SAME_QUANTITY = "same-quantity"
    OTHER_QUANTITY = "other-quantity"
    RENUMBERED = "renumbered"
    # The new line is for what the old one still awaited, so the old one keeps its receipts.
    THE_REST = "the-rest"


IN_FORCE = (MatchState.CERTAIN, MatchState.DOUBTFUL, MatchState.CONFIRMED)
IN_DOUBT = (MatchState.DOUBTFUL, MatchState.SUGGESTED)


@dataclass(eq=False, slots=True)
class Receipt:
    id: int | None  # None until it is stored
    counted_on: date | None
    date: date
    quantity: float
    load_id: int
    date_guessed: bool
    by_hand: bool
    booked_on: int | None  # the line on which a buyer entered it


@dataclass(eq=False, slots=True)
class Line:
    """As in replen_purchase_orders."""

    id: int
    order_id: str
    supplier: str
    quantity: float
    unit_cost: float | None
    ordered_date: date | None
    due_date: date
    status: LineState
    reference: str
    origin: Origin
    load_id: int
    is_sent: bool
    replaced_by: int | None
    added_quantity: float
    added_load_id: int
    added_on: date
    stated_received: float | None
    receipts: list[Receipt] = field(default_factory=list)

    @property
    def is_approval(self) -> bool:
        return self.origin == Origin.APPROVAL

    @property
    def received(self) -> float:
        return round(sum(receipt.quantity for receipt in self.receipts), DECIMALS)

    @property
    def rest(self) -> float:
        return max(round(self.quantity - self.received, DECIMALS), 0)

    @property
    def is_awaited(self) -> bool:
        return self.status == LineState.OPEN and self.rest > 0


@dataclass(eq=False, slots=True)
class Match:
    """Says that the `new` lines are the same order as the `old` ones."""

    id: int | None  # None until it is stored
    old: dict[Line, LineState]  # with the state that each was in
    new: dict[Line, float]  # with the added units of each that this explains
    state: MatchState
    cause: Cause


@dataclass(slots=True)
class Book:
    lines: list[Line] = field(default_factory=list)
    matches: list[Match] = field(default_factory=list)

    def in_force(self) -> list[Match]:
        return [match for match in self.matches if match.state in IN_FORCE]

    def heirs(self, line: Line) -> list[Line]:
        """The lines that took its place, and those that took theirs."""
        found = [line]
        for one in found:
            found += [new for match in self.in_force() if one in match.old for new in match.new if new not in found]
        return found[1:]

    def were_parted(self, old: Line, new: Line) -> bool:
        return any(match.state == MatchState.UNDONE and old in match.old and new in match.new for match in self.matches)

    def join(self, old: Iterable[Line], new: dict[Line, float], state: MatchState, cause: Cause) -> Match:
        match = Match(None, {line: line.status for line in old}, new, state, cause)
        self.matches.append(match)
        if state in IN_FORCE:
            self.enforce(match)
        return match

    def enforce(self, match: Match) -> None:
        """The new lines take the place of the old ones, and what they do not say themselves."""
        first = next(iter(match.old))
        for line, units in match.new.items():
            match.new[line] = min(units, line.added_quantity)
            line.added_quantity = round(line.added_quantity - match.new[line], DECIMALS)
            line.supplier = line.supplier or first.supplier
            if match.cause == Cause.REFERENCE:  # Otherwise a guess would pass for a fact from now on.
                line.reference = line.reference or first.reference
            line.unit_cost = line.unit_cost or first.unit_cost
            if match.cause != Cause.THE_REST and all(
                old.is_approval and old.status == LineState.CLOSED for old in match.old
            ):
                line.status = after(line.status, Move.CLOSE) if line.status == LineState.OPEN else line.status
        for line in match.old:
            line.replaced_by = line.replaced_by or next(iter(match.new)).id
            if match.cause != Cause.THE_REST:
                line.status = after(line.status, Move.REPLACE)
            elif line.status == LineState.OPEN:
                line.status = after(line.status, Move.CLOSE)

    def part(self, match: Match) -> None:
        """The reverse of `join`. The caller keeps the match as undone, or drops it."""
        was_in_force, match.state = match.state in IN_FORCE, MatchState.UNDONE
        if not was_in_force:
            return
        for line, units in match.new.items():
            line.added_quantity = round(line.added_quantity + units, DECIMALS)
        for line, state in match.old.items():
            if heirs := self.heirs(line):
                line.replaced_by = heirs[0].id
                continue
            earlier = (other.old[line] for other in self.matches if line in other.old)
            line.status, line.replaced_by = (
                next((one for one in (state, *earlier) if one != LineState.REPLACED), LineState.OPEN),
                None,
            )
            for holder in self.lines:
                for receipt in [one for one in holder.receipts if one.booked_on == line.id and holder is not line]:
                    holder.receipts.remove(receipt)
                    line.receipts.append(receipt)


def are_equal(one: float, other: float) -> bool:
    return abs(one - other) < QUANTITY_NOISE
