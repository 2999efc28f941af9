"""What the planning step is given."""

from dataclasses import dataclass, field, replace

import numpy as np

from replen.arrays import History, Ints, Items, KnownDemand, Rows, Sources
from replen.periods import Calendar
from replen.settings import Settings
from replen.solvers.interface import Budget

# For each segment of items, the settings that tuning changed: {"slow": {"planning.solver": "sampled"}}.
Tuning = dict[str, dict[str, str | float | int | bool]]


@dataclass(frozen=True, slots=True)
class Context:
    """What holds for every item of a plan."""

    settings: Settings
    calendar: Calendar
    period: int  # the one being planned
    tuning: Tuning = field(default_factory=dict)
    explain: bool = True  # False in a backtest, which reads no notes or figures
    is_large: bool = False  # more items are bought than a solver can plan under one budget
    budget: Budget | None = None  # of a large catalogue, taken out of its settings

    def __post_init__(self) -> None:
        if self.is_large and (amount := self.settings.limits.budget) is not None:
            object.__setattr__(self, "budget", Budget(amount))
            object.__setattr__(self, "settings", self.settings.changed({"limits.budget": None}))

    @property
    def stated_settings(self) -> Settings:
        return self.settings.changed({"limits.budget": self.budget.amount}) if self.budget else self.settings


@dataclass(frozen=True, slots=True)
class Chunk:
    """Some items with what is known of their demand. Items that share a limit or an order are in one chunk."""

    items: Items
    history: History
    known_demand: KnownDemand
    sources: Sources | None = None

    def take(self, rows: Rows) -> "Chunk":
        sources = self.sources and self.sources.take(rows)
        return Chunk(self.items.take(rows), self.history.take(rows), self.known_demand.take(rows), sources)

    @classmethod
    def of(cls, items: Items, history: History) -> "Chunk":
        return cls(items, history, KnownDemand.none(len(items)))


@dataclass(frozen=True, slots=True)
class Policy:
    """How some rows of a chunk are planned, with `auto` resolved to a solver."""

    rows: Ints  # rising
    solver: str
    forecast: str
    settings: Settings

    def selection(self, size: int) -> Rows:
        """The rows, as a slice where they are the whole chunk, since that copies nothing."""
        return slice(None) if len(self.rows) == size else np.asarray(self.rows)


def policies_of(policies: list[Policy], rows: Ints, size: int) -> list[Policy]:
    """For some rising `rows` of a chunk of that size, taken as a chunk of their own."""
    places = np.full(size, -1)
    places[rows] = np.arange(len(rows))
    return [replace(one, rows=own[own >= 0]) for one in policies if ((own := places[one.rows]) >= 0).any()]
