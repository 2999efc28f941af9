"""What a report shows, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from replen.messages.statuses import Status
from replen.periods import Calendar
from replen.records import Page
from replen.records.recommendations import Breakdown, Fate, Outlook, Recommendation, StatusTotal, Transfer
from replen.records.studies import BacktestResult, Projected, Review
from replen.report.saving import Saving


@dataclass(frozen=True)
class Listed(Recommendation):
    fate: Fate | None = None  # once it is approved, the quantity, value and due date are the approved ones
    dropped: float = 0.0  # the quantity that was rejected or cancelled

    @property
    def approved(self) -> bool:
        return self.fate == Fate.APPROVED


@dataclass(frozen=True, slots=True)
class ItemChart:
    history: Mapping[date, float]
    outlook: Outlook
    breakdown: Breakdown | None


@dataclass(frozen=True, slots=True)
class Content:
    run_id: int
    as_of: date
    calendar: Calendar
    currency: str | None
    newest_demand: date | None
    warnings: Sequence[str]
    remarks: Mapping[str, int]  # and the number of items that each concerns
    statuses: Mapping[Status, StatusTotal]  # of all items, listed or not
    planned: int  # how many of them
    lines: Sequence[Listed]  # most money at risk first: every order line, and some or all of the other items
    charts: Mapping[int, ItemChart]  # by recommendation id
    backtest: BacktestResult | None
    saving: Saving | None
    projection: Projected | None = None
    transfers: Page[Transfer] | None = None  # that are still to decide on
    review: Review | None = None  # once there is more than one plan to look back on
