"""A simulation's measures, and how sure the differences between solvers are."""

from typing import Any

import numpy as np

from replen.arrays import Floats
from replen.simulation.ledger import Sums

_RESAMPLES = 1000
_INTERVAL = (2.5, 97.5)


def measures(sums: Sums, periods: int, items: float = 1) -> dict[str, Floats]:
    """From a ledger's sums, each of which is over `items` items."""
    unmet = (sums.demand - sums.served) / np.maximum(sums.demand, 1e-300)
    return {
        "ordering": sums.ordering,
        "holding": sums.holding,
        "shortage": sums.shortage,
        "total": sums.total,
        "purchases": sums.purchases,
        "fill_rate": 1 - unmet,
        "service_level": 1 - sums.short_periods / (periods * items),
        "cycle_service_level": 1 - sums.short_cycles / sums.cycles,
        "mean_stock_value": sums.stock_value / periods,
        "orders": sums.orders,
        "waste": sums.waste,
    }


def totals(sums: Sums, periods: int) -> dict[str, float]:
    """The measures of all items together."""
    together = measures(Sums.from_matrix(sums.as_matrix().sum(axis=0)), periods, len(sums.demand))
    return {name: float(value) for name, value in together.items()}


def differences(sums: list[Sums], periods: int, seed: int) -> list[dict[str, dict[str, Any]]]:
    """For each solver after the first, each measure less the first's, with a 95 % interval.

    Items are resampled, the same ones for every solver, so the interval says how far a difference rests on a few of
    them. One item gives no interval.
    """
    if len(sums) < 2:
        return []
    size = len(sums[0].demand)
    stacked = np.concatenate([one.as_matrix() for one in sums], axis=1)
    resampled = [
        measures(Sums.from_matrix(part), periods, size)
        for part in np.split(_resampled_sums(stacked, seed), len(sums), axis=1)
    ]
    observed = [totals(one, periods) for one in sums]

    def difference(solver: int, name: str) -> dict[str, Any]:
        low, high = (
            np.percentile(resampled[solver][name] - resampled[0][name], _INTERVAL).tolist()
            if size > 1
            else (None, None)
        )
        return {"difference": observed[solver][name] - observed[0][name], "low": low, "high": high}

    return [{name: difference(solver, name) for name in observed[0]} for solver in range(1, len(sums))]


def interval_of_sum(by_item: Floats, seed: int) -> tuple[float, float] | None:
    """As `differences` gives it, for items in the same order."""
    if len(by_item) < 2:
        return None
    low, high = np.percentile(_resampled_sums(by_item, seed), _INTERVAL).tolist()
    return low, high


def _resampled_sums(by_item: Floats, seed: int) -> Floats:
    size, random = len(by_item), np.random.default_rng(seed)
    return np.array(
        [np.bincount(random.integers(size, size=size), minlength=size) @ by_item for _ in range(_RESAMPLES)]
    )
