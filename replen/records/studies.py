"""The results of the studies."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any, TypedDict

from replen.messages import Message

if TYPE_CHECKING:
    import pandas as pd

# A dictionary, because it is stored as JSON and its flow returns it. `from` is a keyword, hence this form.
BacktestResult = TypedDict(
    "BacktestResult",
    {
        "from": str,
        "to": str,
        "period": str,
        "dates": list[str],
        "items": int,
        "left_out": dict[str, int],  # by reason
        "warnings": list[str],
        "solvers": list[dict[str, Any]],  # as `backtest --format json` prints them
        "cost_by_period": dict[str, list[float]],
        "frontier": dict[str, Any] | None,
    },
)


@dataclass(frozen=True, slots=True)
class Listing:
    """A look ahead, with the columns that its command lists."""

    as_of: date
    rows: "pd.DataFrame"
    warnings: Sequence[Message | str]


@dataclass(frozen=True, slots=True)
class Projected:
    """A stored projection."""

    id: int
    run_id: int | None
    as_of: date
    months: list[dict[str, Any]]  # the totals, as `project --by month` lists them
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class Review:
    first: date
    last: date
    tables: dict[str, "pd.DataFrame"]  # forecasts, overrides, changes, suppliers and stock


@dataclass(frozen=True, slots=True)
class SegmentResult:
    """The costs are those of the later periods, which only confirmed or rejected the choice."""

    segment: str
    items: int
    choice: str
    default_cost: float
    tuned_cost: float

    @property
    def saving(self) -> float:
        """As a share of the default's cost."""
        return 1 - self.tuned_cost / self.default_cost if self.default_cost else 0.0


@dataclass(frozen=True, slots=True)
class Tuned:
    tuning: dict[str, dict[str, str | float | int | bool]]  # for each segment, the settings that were changed
    segments: tuple[SegmentResult, ...]
    notices: list[Message]

    @property
    def headers(self) -> list[str]:
        return ["Segment", "Choice", "Items", "Default cost", "Tuned cost", "Saving"]

    @property
    def rows(self) -> list[list[str]]:
        return [
            [
                *(one.segment, one.choice, f"{one.items:,}"),
                *(f"{one.default_cost:,.0f}", f"{one.tuned_cost:,.0f}", f"{one.saving:.1%}"),
            ]
            for one in self.segments
        ]

    @property
    def notes(self) -> list[str]:
        return list(map(str, self.notices))
