"""What every forecaster takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replen.arrays import Floats, Ints, Mask, Notes, PerItem, Texts
from replen.forecast.seasons.shared import SharedSeasonality
from replen.periods import Calendar
from replen.settings.forecasting import Forecasting


@dataclass(frozen=True, slots=True)
class Series(PerItem):
    """Cleaned history, oldest first."""

    demand: Floats  # (items, periods), never negative; NaN where it is not known
    first_period: int
    calendar: Calendar
    settings: Forecasting
    seasonality: SharedSeasonality

    @property
    def periods(self) -> Ints:
        """The period of each column."""
        return self.first_period + np.arange(self.demand.shape[1])


# The least that a forecaster is: from history and the periods to forecast, the mean demand as (items, periods).
MeanFunction = Callable[[Series, Ints], ArrayLike]


class Traits(NamedTuple):
    """What the spread is calibrated on, per period and free of seasons. Each is (items,) or (items, origins)."""

    rate: Floats  # the forecast
    level: Floats  # the mean over the time in which `variance` was measured
    variance: Floats  # of one period's demand
    recent_variance: Floats
    drift: Floats  # how much the level has wandered, as a variance
    periods: Floats  # with known demand
    sales: Floats  # periods with demand
    silence: Floats  # how unlikely the latest run of periods without demand is, as -log(chance)

    @classmethod
    def zeros(cls, *shape: int) -> "Traits":
        return cls(*np.zeros((len(cls._fields), *shape)))

    def flattened(self) -> "Traits":
        """With an entry for each item and origin."""
        return Traits(*(trait.ravel() for trait in self))

    def with_unproven_rate(self, rate: Floats, where: Mask) -> "Traits":
        """With no sales to measure errors on, a rate from elsewhere is as uncertain as a forecast from no history."""
        unsold = where & (self.level == 0)
        return self._replace(
            rate=np.where(unsold, rate, self.rate),
            level=np.where(unsold, rate, self.level),
            periods=np.where(unsold, 0.0, self.periods),
        )


def named(method: str, size: int) -> Texts:
    """The same method's name for each of `size` items."""
    return np.full(size, method, dtype=object)


@dataclass(frozen=True, slots=True)
class Estimate:
    """A forecaster's answer, with a row per item."""

    mean: Floats  # (items, periods asked for), in units per period
    traits: Traits
    method: Texts
    sigma: Floats | None = None  # where the method has a σ of its own
    notes: Notes = field(default_factory=dict)

    def times(self, factor: Floats) -> "Estimate":
        return replace(self, mean=self.mean * factor, sigma=None if self.sigma is None else self.sigma * factor)

    def with_rows(self, rows: Ints, other: "Estimate") -> "Estimate":
        """With `other` in place of these rows, notes included. It needs a σ if this one has."""

        def merged(whole: NDArray[Any], part: Any) -> NDArray[Any]:
            whole = whole.copy()
            whole[rows] = part
            return whole

        nobody = np.zeros(len(self.mean), dtype=bool)
        return Estimate(
            merged(self.mean, other.mean),
            Traits(*map(merged, self.traits, other.traits)),
            merged(self.method, other.method),
            None if self.sigma is None else merged(self.sigma, other.sigma),
            {
                note: merged(self.notes.get(note, nobody), other.notes.get(note, False))
                for note in self.notes | other.notes
            },
        )


@dataclass(frozen=True, slots=True)
class Trials:
    """Forecasts made at past origins, each summed over the spans of `trials.spans_for`."""

    mean: Floats  # (items, origins, spans)
    variance_scale: Floats  # the same sum of mean ** 1.5, with which one period's variance grows
    traits: Traits


@dataclass(frozen=True, slots=True)
class Forecaster:
    """A method that measures its own traits, or shares parameters between items. Any other is a `MeanFunction`."""

    # From history, the periods to forecast and the parameters that `fit` returned.
    estimate: Callable[[Series, Ints, Any], Estimate]
    # From the catalogue's sample and some origins: the parameters that all items share, and how they did. Left out,
    # nothing is shared, and the trials come from `estimate` on the history before each origin.
    fit: Callable[[Series, Ints], tuple[Any, Trials]] | None = None
    counts_first_wait: bool = False  # it allows for the wait before a first sale, and so must its fallback
