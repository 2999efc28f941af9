"""The status of an item in a plan."""

from enum import StrEnum


class Status(StrEnum):
    """Most urgent first. The values are stored, and public."""

    OUT_OF_STOCK = "out-of-stock"
    EXPEDITE = "expedite"
    OVERDUE = "overdue"
    ORDER_TODAY = "order-today"
    EXCESS = "excess"
    DEAD = "dead"
    NOT_PLANNED = "not-planned"
    FINE = "fine"

    @property
    def label(self) -> str:
        return self.replace("-", " ").capitalize()


MEANINGS = {
    Status.OUT_OF_STOCK: "Nothing is left, and it is in demand",
    Status.EXPEDITE: "Will run out before a new order can arrive",
    Status.OVERDUE: "An open order is past its due date",
    Status.EXCESS: "Stock and open orders exceed a year's demand",
    Status.DEAD: "In stock, with no demand",
    Status.NOT_PLANNED: "Left out of the plan; each item says why",
}
URGENT = (Status.OUT_OF_STOCK, Status.EXPEDITE, Status.OVERDUE)
SURPLUS = (Status.EXCESS, Status.DEAD)
