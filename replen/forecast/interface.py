"""What every forecaster takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from replen.arrays import Floats, Forecast
from replen.periods import Calendar
from replen.settings.forecasting import Forecasting


@dataclass(frozen=True, slots=True)
class Question:
    demand: Floats  # (items, periods), never negative; NaN where it is not known
    first_period: int
    period: int  # the first to forecast
    horizon: int
    calendar: Calendar
    settings: Forecasting


Forecaster: TypeAlias = Callable[[Question], Forecast]
