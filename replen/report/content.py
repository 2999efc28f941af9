"""What a report shows, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from replen.arrays import Floats

# As `orders` lists it. An approved line has its approved quantity, value and due date, and `approved` set.
Line = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class StatusTotal:
    items: int
    money_at_risk: float


@dataclass(frozen=True, slots=True)
class ItemChart:
    history: Mapping[date, float]
    dates: Sequence[date]  # of the coming periods, to which the rest belong
    mean: Floats
    sigma: Floats
    arrivals: Floats
    new_order: Floats
    stock: Floats
    stock_without: Floats


@dataclass(frozen=True, slots=True)
class Content:
    run_id: int
    as_of: date
    period: str  # day, week or month
    newest_demand: date | None
    warnings: Sequence[str]
    remarks: Mapping[str, int]  # and the number of items that each concerns
    statuses: Mapping[str, StatusTotal]  # of all items, listed or not
    lines: Sequence[Line]  # most money at risk first: every order line, and some or all of the other items
    charts: Mapping[int, ItemChart]  # by recommendation id
    backtest: Mapping[str, Any] | None
