"""ABC classes, and the service targets that the settings give them."""

import numpy as np

from replen.arrays import Floats, History, Items
from replen.periods import Calendar
from replen.planning.assessment import past_year
from replen.settings import Settings

# The shares of yearly value that classes A, and A and B, make up.
_SHARES = (0.8, 0.95)


def yearly_values(items: Items, history: History, calendar: Calendar) -> Floats:
    return past_year(history, calendar).yearly_demand * items.worth


def abc_limits(values: Floats) -> list[float]:
    """The least yearly value of an A item and of a B item."""
    values = np.sort(np.append(values, 0))[::-1]
    running = np.cumsum(values)
    return [max(float(values[np.searchsorted(running, share * running[-1])]), 1e-12) for share in _SHARES]


def class_targets(values: Floats, limits: list[float], settings: Settings) -> Floats:
    """Each item's service level; NaN where its class has none."""
    targets = np.array([target for _, target in settings.service_by_class], dtype=np.float64)
    return np.asarray(targets[(values < limits[0]).astype(np.int64) + (values < limits[1])])
