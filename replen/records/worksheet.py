"""The current plan as a buyer works through it."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from replen.messages.statuses import Status
from replen.records import Selection
from replen.records.orders import Action, Outcome

Sort = Literal["money_at_risk", "value", "quantity", "stock", "due_date", "sku", "supplier", "status"]


@dataclass(frozen=True, slots=True)
class Window:
    """Part of a list that the user sorts, and so cannot go by key."""

    limit: int = 50
    offset: int = 0


@dataclass(frozen=True, slots=True)
class LineFilter:
    selection: Selection = field(default_factory=Selection)
    words: str = ""  # each is sought in the SKU, the location, the description and the supplier
    statuses: tuple[Status, ...] = ()
    show: Literal["undecided", "orderable", "items"] = "items"  # the second adds the items that could be ordered
    sort: Sort = "money_at_risk"
    reverse: bool = False  # numbers start with the largest, and the rest with the first


@dataclass(frozen=True, slots=True)
class Line:
    """A recommendation or a transfer, with what it takes to change its quantity."""

    recommendation_id: int
    item_id: int
    number: int  # 0 for an item's main line
    sku: str
    location: str
    description: str
    supplier: str
    from_location: str
    status: Status
    quantity: float  # as recommended
    is_decided: bool
    value: float | None
    due_date: date | None
    unit_cost: float | None
    pack_size: float | None
    moq: float | None
    volume: float | None  # of one unit
    stock: float | None
    on_order: float | None
    money_at_risk: float
    reason: str
    price_breaks: list[tuple[float, float | None]] = field(
        default_factory=list
    )  # from that quantity up; the first is 0


@dataclass(frozen=True, slots=True)
class ListedDecision:
    decision_id: int
    recommendation_id: int | None
    item_id: int
    sku: str
    location: str
    supplier: str  # or the location that sends
    decision: Action
    outcome: Outcome
    quantity: float | None
    recommended: float | None
    value: float | None
    due_date: date | None
    snooze_until: date | None
    order_id: str | None
    line_id: int | None
    state: Literal["to-send", "sent", "cancelled", ""]  # of an approval's line. Received or matched counts as sent
    decided_by: str
    decided_at: datetime
    remark: str | None


@dataclass(frozen=True, slots=True)
class SupplierTotal:
    supplier: str
    lines: int = 0  # to decide on
    value: float = 0.0
    urgent: int = 0
    money_at_risk: float = 0.0
    approved_lines: int = 0  # to send
    approved_value: float = 0.0


@dataclass(frozen=True, slots=True)
class OrderProgress:
    """One location's order from a supplier: the lines to decide on, and those to send."""

    location: str
    value: float
    volume: float
    minimum: float | None  # in our currency
    container_volume: float | None
