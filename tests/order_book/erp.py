"""What really happens at a company: its shelf, its orders, and an ERP with habits. It knows nothing of replen."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import count


@dataclass(eq=False)
class Order:
    """Units that a supplier owes. Until it is keyed into the ERP, it has no number."""

    sku: str
    quantity: int
    ordered: date
    due: date
    supplier: str = "ACME"
    reference: str = ""
    received: int = 0
    received_on: date | None = None
    status: str = "open"
    number: str = ""
    line: int = 1
    names: set[str] = field(default_factory=set)  # every reference and number that it has had

    @property
    def outstanding(self):
        return self.quantity - self.received if self.status == "open" else 0


@dataclass(frozen=True)
class Habits:
    feed: str  # files, complete-files or source
    references: str  # none, line, or order for the first line's on every line
    open_lines_only: bool
    dates_receipts: bool


class Erp:
    def __init__(self, habits, stock):
        self.habits, self.stock, self.orders, self._numbers = habits, dict(stock), [], count(1)

    def supply(self, sku):
        return self.stock[sku] + sum(order.outstanding for order in self.orders if order.sku == sku)

    def awaited(self, *, keyed):
        return [order for order in self.orders if order.outstanding and bool(order.number) == keyed]

    def key(self, orders, day):
        """Orders of different items go on one purchase order."""
        number, first = f"P{next(self._numbers)}", orders[0].reference
        for line, order in enumerate(orders, start=1):
            order.number, order.line, order.ordered = number, line, day
            order.names.add(number)
            order.reference = {"none": "", "line": order.reference, "order": first}[self.habits.references]

    def merge(self, order, into):
        into.quantity, into.received = into.quantity + order.quantity, into.received + order.received
        into.received_on = max(filter(None, [into.received_on, order.received_on]), default=None)
        into.names |= order.names
        self.orders.remove(order)

    def split(self, order):
        moved = order.outstanding // 3
        if moved:
            line = max(one.line for one in self.orders if one.number == order.number) + 1
            rest = {"quantity": moved, "received": 0, "received_on": None, "line": line, "names": set(order.names)}
            self.orders.append(replace(order, due=order.due + timedelta(days=2), **rest))
            order.quantity -= moved

    def renumber(self, order):
        order.number = f"P{next(self._numbers)}"
        order.names.add(order.number)

    def recreate(self, order, day):
        """Cancels it, and orders the rest anew."""
        again = {"quantity": order.outstanding, "received": 0, "received_on": None, "names": set(order.names)}
        self.orders.append(new := replace(order, ordered=day, **again))
        self.renumber(new)
        order.status = "cancelled"

    def deliver(self, order, units, day):
        order.received, order.received_on = order.received + units, day
        self.stock[order.sku] += units

    def order_rows(self):
        return [
            {"order_id": one.number, "line": one.line, "sku": one.sku, "supplier": one.supplier}
            | {"quantity": one.quantity, "ordered_date": str(one.ordered), "due_date": str(one.due)}
            | {"reference": one.reference, "status": one.status, "received_quantity": one.received}
            | {"received_date": str(one.received_on) if one.received_on and self.habits.dates_receipts else ""}
            for one in self.orders
            if one.number and (one.outstanding or not self.habits.open_lines_only)
        ]
