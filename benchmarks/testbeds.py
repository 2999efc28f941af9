"""Plays test beds with a known best cost through replen's simulator, and prints how much more replen costs.

Run as `python -m benchmarks.testbeds FOLDER`, where the folder holds joint.json and lost_sales.json.
"""

import argparse
import json
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from replen.arrays import Floats, Forecast, History, Items, Position
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.policy import assign_policies
from replen.planning.step import Prepared, horizon_for
from replen.settings import Settings
from replen.simulation.simulate import PoolsByPeriod, Simulation, prepared_periods

FAMILIES = {"joint": "Joint orders", "lost_sales": "Lost sales"}
HISTORY, WARM_UP = 500, 100  # days; the second are simulated and not charged
Instance = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Gap:
    """The cost above the best, as a share of it."""

    mean: float
    error: float  # the standard error over the copies


def draw_demand(law: dict[str, Any], shape: tuple[int, int], random: np.random.Generator) -> Floats:
    mean, variance = law["mean"], law["variance"]
    if law["dist"] == "poisson":
        return random.poisson(mean, shape).astype(np.float64)
    if law["dist"] == "uniform":
        return random.integers(law["low"], law["high"] + 1, shape).astype(np.float64)
    if law["dist"] in ("negbin", "geometric"):
        return random.negative_binomial(mean**2 / (variance - mean), mean / variance, shape).astype(np.float64)
    raise ValueError(f"Cannot draw {law['dist']!r} demand; use poisson, uniform, negbin or geometric.")


def copies_of(instance: Instance, copies: int, days: int, seed: int) -> Chunk:
    """Each copy has its own supplier and demand. The history goes on through the days to be simulated."""
    rows = instance.get("items", [instance])
    random = np.random.default_rng([seed, zlib.crc32(instance["name"].encode())])
    demand = np.stack([draw_demand(row["demand"], (copies, HISTORY + WARM_UP + days), random) for row in rows], axis=1)
    items = Items.of(
        copies * len(rows),
        supplier=np.repeat(np.arange(copies), len(rows)),
        supplier_order_cost=instance.get("joint_cost", 0),
        backorder_fraction="joint_cost" in instance,
        lead_time=[row["lead_time"] for row in rows] * copies,
        holding_cost=[row["holding_cost"] for row in rows] * copies,
        shortage_cost=[row["penalty"] for row in rows] * copies,
        order_cost=[row.get("line_cost", row.get("fixed_cost")) for row in rows] * copies,
    )
    return Chunk.of(items, History.of(demand.reshape(len(items), -1)))


def play(instance: Instance, copies: int, days: int, seed: int = 0, known: bool = False, solver: str = "auto") -> Gap:
    """With `known`, the demand law's mean and variance take the place of the forecast."""
    settings = Settings.model_validate(
        {"planning": {"solver": solver, "forecast": "moving-average"}, "forecast": {"average_days": 1000}}
    )
    chunk, context = copies_of(instance, copies, days, seed), Context(settings, Calendar(), HISTORY, explain=False)
    if known:
        steps = iter([(context, _with_true_forecast(instance, chunk, context))] * (WARM_UP + days))
    else:
        steps = prepared_periods(chunk, WARM_UP + days, PoolsByPeriod(chunk, context), context)
    simulation = Simulation(chunk.items, Position.of(np.zeros(len(chunk.items))))
    uncharged = simulation.ledger.sums.total
    for day, (now, prepared) in enumerate(steps):
        if day == WARM_UP:
            uncharged = simulation.ledger.sums.total
        simulation.advance(prepared, chunk.history.demand[:, HISTORY + day].copy(), now)
    costs = np.bincount(chunk.items.supplier, simulation.ledger.sums.total - uncharged) / days / instance["best_cost"]
    return Gap(float(costs.mean() - 1), float(costs.std(ddof=1) / np.sqrt(copies)))


def _with_true_forecast(instance: Instance, chunk: Chunk, context: Context) -> Prepared:
    items, policies = chunk.items, assign_policies(chunk, context)
    laws = [row["demand"] for row in instance.get("items", [instance])]
    mean, variance = (np.resize([law[name] for law in laws], (len(items), 1)) for name in ("mean", "variance"))
    forecast = Forecast.of(mean.repeat(horizon_for(items, policies, context), axis=1), np.sqrt(variance))
    return Prepared(items, np.ones(len(items), dtype=bool), forecast, policies)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.testbeds", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=FAMILIES, help="play one family")
    parser.add_argument("--copies", type=int, default=36, help="of each instance, each with fresh demand")
    parser.add_argument("--days", type=int, default=500, help="that are charged")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--known", action="store_true", help="give the true mean and variance as the forecast")
    given = parser.parse_args()
    if given.copies < 2 or given.days < 1:
        parser.error("give at least 2 copies and 1 day")
    files = {FAMILIES[name]: given.folder / f"{name}.json" for name in FAMILIES if given.only in (None, name)}
    for file in files.values():
        if not file.is_file():
            parser.error(f"{file} does not exist; give the folder that holds it, or leave it out with --only")
    print("| Instance | Best cost | Gap | Standard error |\n|---|---|---|---|")
    for family, file in files.items():
        gaps = []
        for instance in json.loads(file.read_text())["instances"]:
            gaps.append(gap := play(instance, given.copies, given.days, given.seed, given.known, given.solver))
            print(
                f"| {instance['name']} | {instance['best_cost']:.2f} | {gap.mean:.1%} | {gap.error:.1%} |", flush=True
            )
        means, error = [gap.mean for gap in gaps], np.linalg.norm([gap.error for gap in gaps]) / len(gaps)
        print(f"| **{family}** | | **mean {np.mean(means):.1%}, worst {max(means):.1%}** | {error:.1%} |")


if __name__ == "__main__":
    main()
