"""Checks of the arguments of the public functions."""

import math
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats
from replen.errors import InvalidInput
from replen.kinds import MAX_LEAD_TIME
from replen.tolerances import QUANTITY_NOISE


def require(holds: object, message: str) -> None:
    if not holds:
        raise InvalidInput(message)


def positive(**values: float) -> None:
    for name, value in values.items():
        require(0 < value < math.inf, f"{name} must be above 0, not {value}.")


def not_negative(**values: float) -> None:
    for name, value in values.items():
        require(0 <= value < math.inf, f"{name} must be 0 or more, not {value}.")


def share(**values: float) -> None:
    """Each must be from 0 to 1."""
    for name, value in values.items():
        require(0 <= value <= 1, f"{name} must be from 0 to 1, not {value}.")


def target(**values: float) -> None:
    """Each must be above 0 and below 1."""
    for name, value in values.items():
        require(0 < value < 1, f"{name} must be above 0 and below 1, not {value}.")


def one_of(literal: Any, **values: str) -> None:
    choices = get_args(literal)
    for name, value in values.items():
        require(value in choices, f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def series(name: str, values: ArrayLike, periods: int | None = None) -> Floats:
    """One amount per period. Where `periods` is given, a single number stands for all of them."""
    amounts = np.asarray(values, dtype=np.float64)
    if periods is not None and amounts.ndim == 0:
        amounts = np.full(periods, amounts)
    require(amounts.ndim == 1 and amounts.size, f"{name} must be a list with a number for each period.")
    require(periods in (None, len(amounts)), f"{name} has {len(amounts)} periods, but {periods} are needed.")
    require((np.isfinite(amounts) & (amounts >= 0)).all(), f"Every value of {name} must be 0 or more.")
    return amounts


def scenarios(lead_time: float | Mapping[float, float]) -> tuple[Floats, Floats]:
    """The lead times that can occur, rising, and their probabilities, each as one row."""
    given = lead_time if isinstance(lead_time, Mapping) else {lead_time: 1.0}
    for periods, probability in given.items():
        require(0 <= periods <= MAX_LEAD_TIME, f"lead_time must be from 0 to {MAX_LEAD_TIME}, not {periods}.")
        share(probability=probability)
    total = sum(given.values())
    require(abs(total - 1) < QUANTITY_NOISE, f"The probabilities of lead_time add up to {total:g}, not 1.")
    lead_times, odds = np.array(sorted(pair for pair in given.items() if pair[1] > 0), dtype=np.float64).T
    return lead_times[None], odds[None] / total
