"""Forecasters by name."""

from functools import cache

from replen.forecast.interface import Forecaster
from replen.registry import FORECASTS


@cache
def forecaster_named(name: str) -> Forecaster:
    forecaster: Forecaster = FORECASTS.load(name, Forecaster)
    return forecaster
