"""Compiles the large kernels that a plan needs last. Run beside a first plan, it leaves them in the cache in time."""

from typing import Any

import numba
import numpy as np

from replen.planning.rules.cycle_sample import Gamma
from replen.planning.rules.cycle_search import Lines, search, shortages
from replen.solvers.tro.engines.dynamic_programme import Choices, cheapest_plans, exchange_plans
from replen.solvers.tro.engines.model import Model


def compile_ahead() -> None:
    row, table, cube = (np.ones((2,) * dimensions) for dimensions in (1, 2, 3))
    whole_row, whole_table, whole_cube = (one.astype(np.int64) for one in (row, table, cube))
    cheapest_plans(Model(table, table, table, table, table, table, table, whole_row, row), row)
    _compile(exchange_plans, Choices(table, cube, table, table, table, whole_cube, cube), row, table, 0.0, 0.0)
    gamma = Gamma(table, cube, row, table, row, whole_table)
    _compile(shortages, table, table, table, row, gamma)
    _compile(search, Lines(table, row, row, whole_row, row, row, table, table), whole_row, row, row, row, gamma)


def _compile(kernel: Any, *examples: Any) -> None:
    kernel.compile(tuple(map(numba.typeof, examples)))


if __name__ == "__main__":
    compile_ahead()
