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

from replen.arrays import Floats, Forecast, History, Ints, Items, PerItem, Position
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.policy import assign_policies
from replen.planning.step import Prepared, horizon_for
from replen.settings import Settings
from replen.simulation.simulate import PoolsByPeriod, Simulation, prepared_periods

FAMILIES = {"joint": "Joint orders", "lost_sales": "Lost sales"}
HISTORY, WARM_UP = 500, 100  # days; the second are simulated and not charged
_FEWEST_COPIES = 3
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


@dataclass(frozen=True, slots=True)
class Copies(PerItem):
    """Copies of instances, each with its own supplier and demand."""

    items: Items
    demand: Floats  # the history, and then the days to simulate
    mean: Floats  # of the demand law, as is the next
    variance: Floats
    stock: Floats
    instance: Ints


def copies_of(instance: Instance, number: int, size: int, days: int, seed: int) -> Copies:
    """About `size` items in all."""
    rows = instance.get("items", [instance])
    copies, laws = max(size // len(rows), _FEWEST_COPIES), [row["demand"] for row in rows]
    random = np.random.default_rng([seed, zlib.crc32(instance["name"].encode())])
    demand = np.stack([draw_demand(law, (copies, HISTORY + WARM_UP + days), random) for law in laws], axis=1)
    copy = np.repeat(np.arange(copies), len(rows))
    items = Items.of(
        len(copy),
        seed=random.integers(2**63, size=len(copy)),
        supplier=number * 10**6 + copy,
        supplier_order_cost=instance.get("joint_cost", 0),
        backorder_fraction="joint_cost" in instance,
        lead_time=[row["lead_time"] for row in rows] * copies,
        holding_cost=[row["holding_cost"] for row in rows] * copies,
        shortage_cost=[row["penalty"] for row in rows] * copies,
        order_cost=[row.get("line_cost", row.get("fixed_cost")) for row in rows] * copies,
    )
    mean, variance = (np.array([law[name] for law in laws] * copies, dtype=np.float64) for name in ("mean", "variance"))
    # Copies that all ordered on the first day would stay in step, and the charged days would hold no whole cycles.
    stock = np.rint(mean * (copy + 0.5) / copies * WARM_UP / 2)
    return Copies(items, demand.reshape(len(copy), -1), mean, variance, stock, np.full(len(copy), number))


def play(
    instances: list[Instance], size: int, days: int, seed: int = 0, known: bool = False, solver: str = "auto"
) -> list[Gap]:
    """All in one catalogue. With `known`, each demand law's mean and variance take the place of the forecast."""
    parts = [copies_of(instance, number, size, days, seed) for number, instance in enumerate(instances)]
    ends = np.cumsum([0, *(len(part.items) for part in parts)])
    copies = Copies.gather(list(zip(map(slice, ends, ends[1:]), parts, strict=True)), ends[-1])
    planning = {"solver": solver, "forecast": "moving-average"}
    settings = Settings.model_validate({"planning": planning, "forecast": {"average_days": 1000}})
    chunk = Chunk.of(copies.items, History.of(copies.demand))
    context = Context(settings, Calendar(), HISTORY, explain=False)
    if known:
        policies = assign_policies(chunk, context)
        mean = copies.mean[:, None].repeat(horizon_for(chunk.items, policies, context), axis=1)
        forecast = Forecast.of(mean, np.sqrt(copies.variance)[:, None])
        steps = iter(
            [(context, Prepared(chunk.items, np.full(len(mean), True), forecast, policies))] * (WARM_UP + days)
        )
    else:
        steps = prepared_periods(chunk, WARM_UP + days, PoolsByPeriod(chunk, context), context)

    simulation, uncharged = Simulation(chunk.items, Position.of(copies.stock)), np.zeros(len(chunk.items))
    for day, (now, prepared) in enumerate(steps):
        if day == WARM_UP:
            uncharged = simulation.ledger.sums.total
        simulation.advance(prepared, copies.demand[:, HISTORY + day].copy(), now)
    _, first, copy = np.unique(chunk.items.supplier, return_index=True, return_inverse=True)
    costs = np.bincount(copy, simulation.ledger.sums.total - uncharged) / days
    gaps = [costs[copies.instance[first] == number] / each["best_cost"] - 1 for number, each in enumerate(instances)]
    return [Gap(float(gap.mean()), float(gap.std(ddof=1) / np.sqrt(len(gap)))) for gap in gaps]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.testbeds", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=FAMILIES, help="play one family")
    parser.add_argument("--items", type=int, default=200, help="in all the copies of one instance")
    parser.add_argument("--days", type=int, default=400, help="that are charged")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--known", action="store_true", help="give the true mean and variance as the forecast")
    given = parser.parse_args()
    if given.days < 1 or given.seed < 0:
        parser.error("--days must be at least 1, and --seed at least 0")
    files = {FAMILIES[name]: given.folder / f"{name}.json" for name in FAMILIES if given.only in (None, name)}
    for file in files.values():
        if not file.is_file():
            parser.error(f"{file} does not exist; give the folder that holds it, or leave it out with --only")
    print("| Instance | Best cost | Gap | Standard error |\n|---|---|---|---|")
    for family, file in files.items():
        instances = json.loads(file.read_text())["instances"]
        gaps = play(instances, given.items, given.days, given.seed, given.known, given.solver)
        for instance, gap in zip(instances, gaps, strict=True):
            print(f"| {instance['name']} | {instance['best_cost']:.2f} | {gap.mean:.1%} | {gap.error:.1%} |")
        means, error = [gap.mean for gap in gaps], np.linalg.norm([gap.error for gap in gaps]) / len(gaps)
        print(f"| **{family}** | | **mean {np.mean(means):.1%}, worst {max(means):.1%}** | {error:.1%} |", flush=True)


if __name__ == "__main__":
    main()
