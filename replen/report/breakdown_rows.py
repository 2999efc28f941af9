"""The sum behind a quantity as the rows of a table, for `explain` and the report alike."""

from typing import NamedTuple

from replen.records.recommendations import Breakdown
from replen.wording import counted


class Row(NamedTuple):
    sign: str  # +, - or = within the sum, and an arrow for each step from its result to the order
    label: str
    units: float


def breakdown_rows(parts: Breakdown, period_name: str) -> list[Row]:
    """`period_name` is the calendar's."""
    span = counted(int(parts.periods), period_name)
    rows = [Row("", f"Demand in the {span} before the next order can arrive", round(parts.sales + parts.lost, 6))]
    if parts.lost:
        rows.append(Row("-", "Lost before a new order can arrive", parts.lost))
    if parts.safety_stock is not None:
        kept = parts.safety_stock
        rows.append(Row("+", "Safety stock", kept) if kept >= 0 else Row("-", "Shortage accepted", -kept))
    rows += [
        Row("-", "In stock", parts.stock) if parts.stock >= 0 else Row("+", "Owed to customers", -parts.stock),
        Row("-", "On order, and due in that time" if parts.late else "On order", parts.on_order),
        Row("=", "Lacking" if parts.lacking >= 0 else "Lacking (below 0, so there is some to spare)", parts.lacking),
    ]
    if parts.lot is not None:
        further = f", for a further {counted(int(parts.further_periods), period_name)}" if parts.further_periods else ""
        rows.append(Row("->", f"The solver's order{further}", parts.lot))
    if parts.packed is not None and parts.packed not in (rows[-1].units, parts.quantity):
        rows.append(Row("->", "As the supplier sells it", parts.packed))
    return [*rows, Row("->", "Order", parts.quantity)]
