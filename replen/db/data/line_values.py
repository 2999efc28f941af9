"""A line's value, rounded to the cent in one way. Every total adds up such values, so all totals agree."""

from typing import Any

from sqlalchemy import Double, func, literal

# A hair over 100, so that half a cent goes up, as on an invoice, even where binary fractions leave it just below.
_CENTS = 100.000000000001


def line_value(quantity: float, unit_cost: float | None) -> float | None:
    return None if unit_cost is None else round(quantity * unit_cost * _CENTS) / 100


def total_value(quantity: Any, unit_cost: Any) -> Any:
    """The sum of `line_value`, in SQL. Whole cents add up without error."""
    cents = func.round(quantity * unit_cost * literal(_CENTS, Double), type_=Double)
    return func.coalesce(func.sum(cents), 0.0) / literal(100.0, Double)
