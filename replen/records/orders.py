"""Order lines and the decisions on them."""

from dataclasses import dataclass, fields
from datetime import date
from enum import StrEnum

from replen.order_book.book import MatchState
from replen.order_book.states import Origin


class Action(StrEnum):
    APPROVE = "approve"
    REJECT = "reject"
    RECEIVE = "receive"
    CANCEL = "cancel"
    AMEND = "amend"


class Outcome(StrEnum):
    """Of a decision that replen has acted on."""

    DONE = "done"
    REFUSED = "refused"
    UNDONE = "undone"


class Advice(StrEnum):
    """What to do about an open line."""

    SEND = "send"
    CHASE = "chase"
    BRING_FORWARD = "bring-forward"
    PUSH_OUT = "push-out"
    CANCEL = "cancel"
    WAIT = "wait"


@dataclass(frozen=True, slots=True)
class Decision:
    action: Action
    quantity: float | None = None  # in place of the recommended one
    snooze_until: date | None = None
    forced: bool = False  # the pack size and the minimum are overruled on purpose


@dataclass(frozen=True, slots=True)
class Signature:
    by: str
    day: date | None = None  # unless given: today, or the run's date if it was made with --as-of


@dataclass(frozen=True, slots=True)
class SeenLine:
    """An open line as a user saw it. An action on it is refused if it now awaits another quantity."""

    id: int
    outstanding: float


@dataclass(frozen=True, slots=True)
class PastDecision:
    recommendation_id: int | None
    item_id: int
    action: Action
    quantity: float | None
    decided_on: date
    decided_by: str
    remark: str | None


@dataclass(frozen=True)
class ApprovedLine:
    """As `orders --approved` lists it: the fields are its columns, in order."""

    order_id: str
    reference: str
    sku: str
    location: str
    description: str
    supplier: str
    quantity: float
    due_date: date
    unit_cost: float | None
    value: float | None
    supplier_sku: str
    purchase_unit: str
    purchase_quantity: float | None
    ordered_date: date
    decided_by: str
    recommendation_id: int
    currency: str = ""  # the supplier's, where that is not ours. `unit_cost` and `value` are in ours
    currency_unit_cost: float | None = None


APPROVED_COLUMNS = tuple(part.name for part in fields(ApprovedLine))


@dataclass(frozen=True, kw_only=True)
class ApprovedTransfer:
    """As `transfers --approved` lists it: the fields are its columns, in order."""

    order_id: str
    reference: str
    sku: str
    from_location: str
    location: str
    description: str
    quantity: float
    ordered_date: date
    due_date: date
    decided_by: str
    recommendation_id: int


@dataclass(frozen=True, slots=True)
class Party:
    """To a purchase order. What is not known is empty."""

    name: str = ""
    address: str = ""
    email: str = ""


@dataclass(frozen=True, slots=True)
class OpenLine:
    """An order line that still awaits something."""

    id: int
    item_id: int
    order_id: str
    line: str
    reference: str
    sku: str
    location: str
    supplier: str
    quantity: float
    outstanding: float
    ordered_date: date | None
    due_date: date
    origin: Origin
    is_sent: bool
    by_hand: bool
    from_location: str = ""  # of a transfer


@dataclass(frozen=True)
class OpenOrder:
    """As `open-orders` lists it: the fields are its columns, in order."""

    order_id: str
    line: str
    reference: str
    sku: str
    location: str
    description: str
    supplier: str
    quantity: float
    received_quantity: float
    outstanding: float
    unit_cost: float | None
    value: float | None  # of what is outstanding
    ordered_date: date | None
    due_date: date
    needed_date: date | None  # when stock runs out without it; None if that is not known, or not within a year
    days_late: int
    action: Advice
    reason: str
    doubt: str
    origin: str  # file, source, approval, or by-hand for an approval that the plan did not ask for
    line_id: int
    from_location: str = ""  # of a transfer, which has no value


@dataclass(frozen=True)
class ListedMatch:
    """As `matches` lists it: the fields are its columns, in order."""

    match_id: int
    state: MatchState
    sku: str
    location: str
    supplier: str
    was: str  # the references or order numbers of the old lines
    was_quantity: float
    now: str
    now_quantity: float
    reason: str
    decided_by: str
