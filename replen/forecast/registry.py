"""Forecasters by name."""

from replen.forecast.averages import moving_average, weekday
from replen.forecast.interface import Forecaster

FORECASTERS: dict[str, Forecaster] = {
    "auto": weekday,
    "moving-average": moving_average,
    "weekday": weekday,
    "smoothing": moving_average,
    "intermittent": moving_average,
}
