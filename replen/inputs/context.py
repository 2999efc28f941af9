"""What every chunk of a run is loaded against."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from replen.arrays import Floats, Ints
from replen.known import ALWAYS, NEVER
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
class Scenario:
    """Changes to some items that are never stored."""

    ids: Ints
    columns: dict[str, Any]  # of products: one value, or one for each of `ids`. NaN or "" empties the cell
    lead_time_days: float = 0.0  # added
    demand: float = 1.0  # a factor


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
    methods: "Methods | None" = None  # as flags name them
    successions: Successions | None = None  # None where no product replaces another
    category_samples: pd.DataFrame | None = None  # the items that stand for each category; None where there is none
    abc_limits: list[float] | None = None  # from the sample, where the classes must be known before the plan
    scenario: Scenario | None = None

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
    def overruled(self) -> set[str]:
        """The product columns that a flag overrules."""
        return {name for name, value in (self.methods.given if self.methods else {}).items() if value != AUTO}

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

    def first_plan_after(self, days: Floats) -> Ints:
        """The first period whose plan is made after each day. NaN is a day long past.

        A plan is made at the start of its period, except for this one. After a real plan none is known.
        """
        periods = self.calendar.period_of(np.nan_to_num(days))
        periods = np.where(np.isnan(days), ALWAYS, periods + (self.calendar.first_day(periods) <= days))
        later = periods if self.is_backtest else NEVER
        return np.where(days >= self.day, later, np.minimum(periods, self.period))


@dataclass(frozen=True, slots=True)
class Methods:
    """A solver and a forecast named by flags. Unlike the settings, they overrule each product's own."""

    solver: str | None = None
    forecast: str | None = None

    @property
    def given(self) -> dict[str, str]:
        return {name: value for name, value in (("solver", self.solver), ("forecast", self.forecast)) if value}

    def applied(self, context: LoadContext) -> LoadContext:
        settings = context.settings.changed({f"planning.{name}": value for name, value in self.given.items()})
        return replace(context, planning=replace(context.planning, settings=settings), methods=self)
