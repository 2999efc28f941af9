"""The statuses of items and of runs. Their values are stored, and public."""

from enum import StrEnum


class Status(StrEnum):
    """An item's, in a plan. Most urgent first."""

    OUT_OF_STOCK = "out-of-stock"
    EXPEDITE = "expedite"
    OVERDUE = "overdue"
    EXPIRING = "expiring"
    ORDER_TODAY = "order-today"
    WAITING = "waiting"
    EXCESS = "excess"
    DEAD = "dead"
    NOT_PLANNED = "not-planned"
    FINE = "fine"

    @property
    def label(self) -> str:
        return self.replace("-", " ").capitalize()


class RunStatus(StrEnum):
    RUNNING = "running"
    COMPLETE = "complete"
    FAILED = "failed"
    CANCELLED = "cancelled"
    CRASHED = "crashed"


MEANINGS = {
    Status.OUT_OF_STOCK: "Nothing is left, and it is in demand",
    Status.EXPEDITE: "Will run out before a new order can arrive",
    Status.OVERDUE: "An open order is past its due date",
    Status.EXPIRING: "Stock will expire before it is sold",
    Status.WAITING: "Needs an order, which has to wait; each item says why",
    Status.EXCESS: "Stock and open orders exceed a year's demand",
    Status.DEAD: "In stock, and inactive or with no demand",
    Status.NOT_PLANNED: "Left out of the plan; each item says why",
}
URGENT = (Status.OUT_OF_STOCK, Status.EXPEDITE, Status.OVERDUE)
SURPLUS = (Status.EXCESS, Status.DEAD)
