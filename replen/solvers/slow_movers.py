"""Service targets for the items that sell under one whole unit a period."""

from dataclasses import replace

import numpy as np

from replen.arrays import Floats, Mask
from replen.solvers.interface import Problem

# Of the risk allowed. A smooth distribution understates the chance of a single sale by up to about this much.
_MARGIN = 0.2


def is_slow(problem: Problem) -> Mask:
    items = problem.items
    return np.asarray((problem.protected_demand < items.lead_time + items.review) & (items.pack_size % 1 == 0))


def with_slow_margin(problem: Problem) -> Problem:
    """One unit is a large step in a slow mover's service, so it aims a little higher, to get at least its target."""
    items, slow = problem.items, is_slow(problem)

    def raised(target: Floats) -> Floats:
        return np.asarray(target + slow * _MARGIN * np.minimum(target, 1 - target))

    items = items.replace(service_level=raised(items.service_level), fill_rate=raised(items.fill_rate))
    return replace(problem, items=items)
