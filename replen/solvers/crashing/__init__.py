"""Paying to shorten the lead time, under a limit on shortages (Ouyang and Chuang 2000)."""

from replen.solvers.crashing.item import Item
from replen.solvers.crashing.model import (
    ContinuousPolicy,
    PeriodicPolicy,
    annual_cost,
    solve_continuous,
    solve_periodic,
    value_of_distribution,
)
from replen.solvers.crashing.options import CrashOption

__all__ = [
    "ContinuousPolicy",
    "CrashOption",
    "Item",
    "PeriodicPolicy",
    "annual_cost",
    "solve_continuous",
    "solve_periodic",
    "value_of_distribution",
]
