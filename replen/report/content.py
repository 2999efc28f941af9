"""What a report shows, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from replen.messages.statuses import Status
from replen.records.recommendations import Outlook, Recommendation, StatusTotal
from replen.records.studies import BacktestResult


@dataclass(frozen=True)
class Listed(Recommendation):
    approved: bool = False  # then the quantity, value and due date are the approved ones


@dataclass(frozen=True, slots=True)
class ItemChart:
    history: Mapping[date, float]
    outlook: Outlook


@dataclass(frozen=True, slots=True)
class Content:
    run_id: int
    as_of: date
    period: str  # day, week or month
    newest_demand: date | None
    warnings: Sequence[str]
    remarks: Mapping[str, int]  # and the number of items that each concerns
    statuses: Mapping[Status, StatusTotal]  # of all items, listed or not
    lines: Sequence[Listed]  # most money at risk first: every order line, and some or all of the other items
    charts: Mapping[int, ItemChart]  # by recommendation id
    backtest: BacktestResult | None
