"""Forecasters by name."""

from functools import cache

from replen.forecast.interface import Forecaster
from replen.forecast.methods.from_means import from_means
from replen.registry import FORECASTS


@cache
def forecaster_named(name: str) -> Forecaster:
    """A built-in or installed one, whether it was given as a `Forecaster` or as a function that returns means."""
    found = FORECASTS.load(name, Forecaster, or_function=True)
    return found if isinstance(found, Forecaster) else from_means(name, found)
