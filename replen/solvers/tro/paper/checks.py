"""Checks the numbers that a caller of the Python API gives."""

import numpy as np
from numpy.typing import ArrayLike

from replen.arrays import Floats, Ints
from replen.errors import InvalidInput


def numbers(
    name: str, given: ArrayLike, shape: tuple[int, ...] | None = None, *, least: float = 0, unlimited: bool = False
) -> Floats:
    """`given` as floats, broadcast to `shape`."""
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise InvalidInput(f"{name} must be numbers, in rows of equal length") from None
    if not (np.isfinite(values) | (unlimited & np.isposinf(values))).all():
        raise InvalidInput(f"{name} must be finite")
    if (values < least).any():
        raise InvalidInput(f"{name} must be at least {least:g}, not {values.min():g}")
    try:
        return values if shape is None else np.broadcast_to(values, shape).copy()
    except ValueError:
        raise InvalidInput(f"{name} has the shape {values.shape}, which does not fit {shape}") from None


def whole_numbers(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Ints:
    values = numbers(name, given, shape)
    if (values % 1).any():
        raise InvalidInput(f"{name} must be a whole number of periods")
    return values.astype(np.int64)


def share(name: str, value: float) -> float:
    """`value`, which must be from 0 to 1."""
    if not 0 <= value <= 1:
        raise InvalidInput(f"{name} must be between 0 and 1, not {value}")
    return value
