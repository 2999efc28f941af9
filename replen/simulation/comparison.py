"""A replay's measures, and how sure the differences between solvers are."""

from typing import Any

import numpy as np

from replen.arrays import Floats
from replen.simulation.ledger import MEASURES

_RESAMPLES = 1000
_INTERVAL = (2.5, 97.5)


def measures(sums: Floats, periods: int, items: float = 1) -> dict[str, Floats]:
    """From ledger sums, whose last axis is MEASURES, each over `items` items."""
    part = dict(zip(MEASURES, np.moveaxis(sums, -1, 0), strict=True))
    unmet = (part["demand"] - part["served"]) / np.maximum(part["demand"], 1e-300)
    return {
        "ordering": part["ordering"],
        "holding": part["holding"],
        "shortage": part["shortage"],
        "total": part["ordering"] + part["holding"] + part["shortage"],
        "purchases": part["purchases"],
        "fill_rate": 1 - unmet,
        "service_level": 1 - part["short_periods"] / (periods * items),
        "cycle_service_level": 1 - part["short_cycles"] / part["cycles"],
        "mean_stock_value": part["stock_value"] / periods,
        "orders": part["orders"],
    }


def totals(sums: Floats, periods: int) -> dict[str, float]:
    """The measures of all items together."""
    return {name: float(value) for name, value in measures(sums.sum(axis=0), periods, len(sums)).items()}


def differences(sums: list[Floats], periods: int, seed: int) -> list[dict[str, dict[str, Any]]]:
    """For each solver after the first, each measure less the first's, with a 95 % interval.

    Items are resampled, the same ones for every solver, so the interval says how far a difference rests on a few of
    them. One item gives no interval.
    """
    if len(sums) < 2:
        return []
    size, random, stacked = len(sums[0]), np.random.default_rng(seed), np.concatenate(sums, axis=1)
    draws = [np.bincount(random.integers(size, size=size), minlength=size) @ stacked for _ in range(_RESAMPLES)]
    resampled = [measures(part, periods, size) for part in np.split(np.array(draws), len(sums), axis=1)]
    observed = [totals(one, periods) for one in sums]

    def difference(solver: int, name: str) -> dict[str, Any]:
        low, high = (
            np.percentile(resampled[solver][name] - resampled[0][name], _INTERVAL).tolist()
            if size > 1
            else (None, None)
        )
        return {"difference": observed[solver][name] - observed[0][name], "low": low, "high": high}

    return [{name: difference(solver, name) for name in observed[0]} for solver in range(1, len(sums))]
