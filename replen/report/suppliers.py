"""Order lines added up by supplier."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from replen.messages.statuses import URGENT
from replen.report.content import Listed

_MOST_SUPPLIERS = 15


@dataclass(frozen=True, slots=True)
class OrderTotal:
    name: str
    lines: int
    urgent: int
    unpriced: int
    value: float
    approved: float
    is_supplier: bool

    @classmethod
    def of(cls, name: str, orders: Sequence[Listed], *, is_supplier: bool = False) -> Self:
        return cls(
            name=name,
            lines=len(orders),
            urgent=sum(line.status in URGENT for line in orders),
            unpriced=sum(line.value is None for line in orders),
            value=sum(line.value or 0 for line in orders),
            approved=sum(line.value or 0 for line in orders if line.approved),
            is_supplier=is_supplier,
        )


def supplier_totals(orders: Sequence[Listed]) -> list[OrderTotal]:
    """The largest first, and one row for all the small ones."""
    groups: dict[str, list[Listed]] = {}
    for line in orders:
        groups.setdefault(line.supplier, []).append(line)
    totals = [OrderTotal.of(name, lines, is_supplier=True) for name, lines in groups.items()]
    totals.sort(key=lambda total: (-total.value, -total.lines, total.name))
    if len(totals) <= _MOST_SUPPLIERS + 1:
        return totals
    small = totals[_MOST_SUPPLIERS:]
    rest = OrderTotal.of(f"{len(small):,} other suppliers", [line for one in small for line in groups[one.name]])
    return [*totals[:_MOST_SUPPLIERS], rest]
