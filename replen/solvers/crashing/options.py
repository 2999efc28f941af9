"""The parts of a lead time, and the cheapest way to save days among them."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import CrashOptions, Floats
from replen.solvers.reorder_point import checks


@dataclass(frozen=True, slots=True)
class CrashOption:
    """One part of the lead time that money can shorten (section 2 of the paper)."""

    normal_days: float  # b_j
    minimum_days: float  # a_j
    cost_per_day: float  # c_j, paid on every order

    def __post_init__(self) -> None:
        checks.not_negative(
            normal_days=self.normal_days, minimum_days=self.minimum_days, cost_per_day=self.cost_per_day
        )
        message = f"minimum_days ({self.minimum_days}) exceeds normal_days ({self.normal_days})."
        checks.require(self.minimum_days <= self.normal_days, message)


def spare_days(options: CrashOptions) -> Floats:
    """What each part can give up."""
    return np.fmax(options.normal_days - options.minimum_days, 0)


def breakpoints(options: CrashOptions) -> Floats:
    """The days saved as each part in turn reaches its minimum, from the cheapest on."""
    cheapest_first = np.argsort(options.cost_per_day, axis=1, kind="stable")
    return np.take_along_axis(spare_days(options), cheapest_first, axis=1).cumsum(axis=1)


def days_cut(options: CrashOptions, days: Floats) -> Floats:
    """How `days` are shared among the parts, taking from the cheapest first."""
    cheapest_first = np.argsort(options.cost_per_day, axis=1, kind="stable")
    spare = np.take_along_axis(spare_days(options), cheapest_first, axis=1)
    cut = np.empty_like(spare)
    np.put_along_axis(cut, cheapest_first, np.clip(days[:, None] - spare.cumsum(axis=1) + spare, 0, spare), axis=1)
    return np.round(cut, 9)


def crash_cost(options: CrashOptions, days: Floats) -> Floats:
    """C(L), per order."""
    return np.asarray(np.nansum(days_cut(options, days) * options.cost_per_day, axis=1))
