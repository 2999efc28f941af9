"""What every chunk of a run is loaded against."""

from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from replen.messages import Message
from replen.periods import Calendar, day_number
from replen.planning.context import Context
from replen.registry import AUTO
from replen.settings import Settings


@dataclass(frozen=True, slots=True)
class Successions:
    """Which items replace which, in the whole catalogue. The keys are item ids."""

    # A row for each old item and each new one that it ends up in: new_id, old_id, old (its sku), the new one's share
    # of it, and steps (1 for the one that it replaces directly).
    handovers: pd.DataFrame
    refusals: dict[int, Message]
    notes: dict[int, Message]


@dataclass(frozen=True, slots=True)
class LoadContext:
    planning: Context
    as_of: date
    newest_demand: date | None
    first_period: int  # of the history
    known_until: int  # the first period whose demand is not known in full
    last_period: int | None  # of a backtest; None for a plan
    daily_rows: bool  # demand comes by the day, not as totals of weeks or months
    supplier_record: pd.DataFrame  # each supplier's newest order lines
    overruled: frozenset[str] = frozenset()  # product columns that a flag overrules
    successions: Successions | None = None  # None where no product replaces another
    category_samples: pd.DataFrame | None = None  # the items that stand for each category; None where there is none

    @property
    def settings(self) -> Settings:
        return self.planning.settings

    @property
    def calendar(self) -> Calendar:
        return self.planning.calendar

    @property
    def period(self) -> int:
        return self.planning.period

    @property
    def day(self) -> int:
        """The day number of `as_of`."""
        return day_number(self.as_of)

    @property
    def is_backtest(self) -> bool:
        return self.last_period is not None

    @property
    def end_period(self) -> int:
        """Where the loaded history ends."""
        return min(self.period, self.known_until) if self.last_period is None else self.last_period + 1


@dataclass(frozen=True, slots=True)
class Methods:
    """A solver and a forecast named by flags. Unlike the settings, they overrule each product's own."""

    solver: str | None = None
    forecast: str | None = None

    def applied(self, context: LoadContext) -> LoadContext:
        given = {name: value for name, value in (("solver", self.solver), ("forecast", self.forecast)) if value}
        settings = context.settings.changed({f"planning.{name}": value for name, value in given.items()})
        overruled = frozenset(name for name, value in given.items() if value != AUTO)
        return replace(context, planning=replace(context.planning, settings=settings), overruled=overruled)
