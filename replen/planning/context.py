"""What the planning step is given."""

from dataclasses import dataclass, field

import numpy as np

from replen.arrays import History, Ints, Items, KnownDemand, Rows
from replen.periods import Calendar
from replen.settings import Settings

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


@dataclass(frozen=True, slots=True)
class Chunk:
    """Some items with what is known of their demand. Items that share a limit or an order are in one chunk."""

    items: Items
    history: History
    known_demand: KnownDemand

    def take(self, rows: Rows) -> "Chunk":
        return Chunk(self.items.take(rows), self.history.take(rows), self.known_demand.take(rows))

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
