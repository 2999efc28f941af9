"""Approved orders on their way to another system."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from replen.records.orders import ApprovedLine


class SendState(StrEnum):
    UNCONFIRMED = "unconfirmed"  # it may have arrived, so its lines count as sent
    SENT = "sent"
    REFUSED = "refused"  # it surely has not, so its lines are to be sent again
    WITHDRAWN = "withdrawn"  # refused, and its lines have since been cancelled or sent in another way


TROUBLED = (SendState.UNCONFIRMED, SendState.REFUSED)


@dataclass(frozen=True, slots=True)
class OutgoingOrder:
    """It never changes under one key."""

    key: str
    order_id: str
    supplier: str
    location: str
    currency: str  # the supplier's, where that is not ours
    lines: list[ApprovedLine]

    @property
    def value(self) -> float:
        return round(sum(line.value or 0 for line in self.lines), 2)


@dataclass(frozen=True)
class OutboxEntry:
    """As `outbox` lists it: the fields are its columns, in order."""

    outbox_id: int
    order_id: str
    supplier: str
    location: str
    lines: int
    value: float
    state: SendState
    erp_number: str
    cause: str
    attempts: int
    tried_at: datetime
    tried_by: str
    target: str
    order_key: str


@dataclass(frozen=True)
class Attempt:
    """As `outbox --attempts` lists it: the fields are its columns, in order."""

    outbox_id: int
    order_id: str
    supplier: str
    location: str
    tried_at: datetime
    tried_by: str
    outcome: SendState
    erp_number: str
    cause: str
    order_key: str
