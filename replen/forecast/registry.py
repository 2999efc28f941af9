"""Forecasters by name."""

from replen.forecast.averages import MOVING_AVERAGE, WEEKDAY
from replen.forecast.blend import AUTO
from replen.forecast.intermittent import INTERMITTENT
from replen.forecast.smoothing import SMOOTHING

FORECASTERS = {
    "auto": AUTO,
    "moving-average": MOVING_AVERAGE,
    "weekday": WEEKDAY,
    "smoothing": SMOOTHING,
    "intermittent": INTERMITTENT,
}
