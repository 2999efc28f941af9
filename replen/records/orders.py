"""Order lines and the decisions on them."""

from dataclasses import dataclass, fields
from datetime import date
from enum import StrEnum


class Action(StrEnum):
    APPROVE = "approve"
    REJECT = "reject"
    RECEIVE = "receive"
    CANCEL = "cancel"


class Outcome(StrEnum):
    """Of a decision that replen has acted on."""

    DONE = "done"
    REFUSED = "refused"


class LineState(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    CANCELLED = "cancelled"
    GONE = "gone"  # from the source
    REPLACED = "replaced"  # an approval, by the real order


class Origin(StrEnum):
    FILE = "file"
    SOURCE = "source"
    APPROVAL = "approval"


@dataclass(frozen=True, slots=True)
class Decision:
    action: Action
    quantity: float | None = None  # in place of the recommended one
    snooze_until: date | None = None


@dataclass(frozen=True, slots=True)
class Signature:
    by: str
    day: date | None = None  # unless given: today, or the run's date if it was made with --as-of


@dataclass(frozen=True, slots=True)
class PastDecision:
    recommendation_id: int | None
    item_id: int
    action: Action
    quantity: float | None
    decided_on: date
    decided_by: str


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


APPROVED_COLUMNS = tuple(part.name for part in fields(ApprovedLine))


@dataclass(frozen=True, slots=True)
class OpenLine:
    """An order line that still awaits something."""

    id: int
    item_id: int
    order_id: str
    sku: str
    location: str
    outstanding: float
    ordered_date: date | None
    due_date: date
    origin: Origin
