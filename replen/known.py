"""What is known of demand apart from its history, as arrays for a chunk of items."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.per_item import Entries, Floats, Ints, Lists, Mask, PerItem

ALWAYS, NEVER = -(2**40), 2**40  # periods


@dataclass(frozen=True, slots=True)
class CustomerOrders(Entries):
    period: Ints
    quantity: Floats
    known_from: Ints  # the first period in which a plan knows of it

    def due_within(self, period: int, periods: Ints) -> Floats:
        """Each item's units that a plan in `period` knows of, and must meet in its first `periods`."""
        counted = (self.known_from <= period) & (self.period >= period) & (self.period < period + periods[self.row])
        return np.bincount(self.row[counted], self.quantity[counted], self.size).astype(np.float64)


@dataclass(frozen=True, slots=True)
class Overrides(Lists):
    first_day: Floats
    last_day: Floats
    quantity: Floats  # demand per period, or NaN
    uplift: Floats  # or NaN


@dataclass(frozen=True, slots=True)
class ImportedForecasts(Entries):
    """The entries that stand for an item and a period add up."""

    period: Ints
    mean: Floats
    variance: Floats  # or NaN
    share: Floats  # of the period that it is for
    known_from: Ints
    known_until: Ints  # the first period in which a newer one has taken its place


@dataclass(frozen=True, slots=True)
class KnownDemand(PerItem):
    """What the buyer knows of the future."""

    customer_orders: CustomerOrders
    overrides: Overrides
    imported: ImportedForecasts | None = None  # None unless an item's forecast is `imported`

    @classmethod
    def none(cls, size: int) -> Self:
        return cls(CustomerOrders.none(size), Overrides.none(size))


@dataclass(frozen=True, slots=True)
class Promotions(Entries):
    """In order of their rows."""

    first_day: Ints
    last_day: Ints
    type: Ints  # equal numbers mean the same type, in every chunk
    known_from: Ints


@dataclass(frozen=True, slots=True)
class Prices(Entries):
    """In order of their rows, and then of their days."""

    day: Ints
    price: Floats


@dataclass(frozen=True, slots=True)
class Drivers(PerItem):
    """What moves an item's demand away from its baseline."""

    promotions: Promotions
    prices: Prices
    uplifts: Overrides  # with no quantities
    product: Ints  # equal numbers mean the same sku, in every chunk
    category: Ints  # the same

    @property
    def has_any(self) -> Mask:
        changes = np.diff(self.promotions.starts) + np.maximum(np.diff(self.prices.starts) - 1, 0)
        return np.asarray(changes + self.uplifts.counts > 0)
