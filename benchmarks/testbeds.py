"""Plays test beds with a known best cost through replen's simulator, and prints how much more replen costs.

Run as `python -m benchmarks.testbeds FOLDER`, where the folder holds a JSON file for each family.
"""

import argparse
import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.testbed_instances import HISTORY, WARM_UP, Copies, Instance, best_cost, copies_of
from replen.arrays import Forecast, History, Position
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.policy import assign_policies
from replen.planning.step import Prepared, horizon_for
from replen.planning.traits import traits_of
from replen.settings import Settings
from replen.simulation.simulate import PoolsByPeriod, Simulation, prepared_periods

# With the items in all the copies of one instance: fewer where an item is slow to plan.
FAMILIES = {
    "joint": ("Joint orders", 200),
    "lost_sales": ("Lost sales", 50),
    "warehouse": ("Warehouse", 300),
    "dual_sourcing": ("Two suppliers", 50),
    "perishable": ("Perishables", 100),
}


@dataclass(frozen=True, slots=True)
class Gap:
    """The cost above the best, as a share of it."""

    mean: float
    error: float  # the standard error over the copies


def play(
    instances: list[Instance], size: int, days: int, seed: int = 0, known: bool = False, solver: str = "auto"
) -> list[Gap]:
    """All in one catalogue. With `known`, each demand law's mean and variance take the place of the forecast."""
    parts = [copies_of(instance, number, size, days, seed) for number, instance in enumerate(instances)]
    ends = np.cumsum([0, *(len(part.items) for part in parts)])
    copies = Copies.gather(list(zip(map(slice, ends, ends[1:]), parts, strict=True)), ends[-1])
    planning = {"solver": solver, "forecast": "moving-average"}
    settings = Settings.model_validate({"planning": planning, "forecast": {"average_days": 1000}})
    chunk = replace(Chunk.of(copies.items, History.of(copies.demand)), sources=copies.sources)
    context = Context(settings, Calendar(), HISTORY, explain=False)
    if known:
        policies = assign_policies(chunk, context)
        mean = copies.mean[:, None].repeat(horizon_for(chunk.items, policies, context, chunk.sources), axis=1)
        forecast = Forecast.of(mean, np.sqrt(copies.variance)[:, None])
        rest = chunk.sources, traits_of(chunk, forecast, policies, context)
        one = Prepared(chunk.items, np.full(len(mean), True), forecast, policies, None, None, *rest)
        steps = ((replace(context, period=HISTORY + day), one) for day in range(WARM_UP + days))
    else:
        steps = prepared_periods(chunk, WARM_UP + days, PoolsByPeriod(chunk, context), context)

    simulation, uncharged = Simulation(chunk.items, Position.of(copies.stock)), np.zeros(len(chunk.items))
    for day, (now, prepared) in enumerate(steps):
        if day == WARM_UP:
            uncharged = simulation.ledger.sums.total
        simulation.advance(prepared, copies.demand[:, HISTORY + day].copy(), now)
    _, first, copy = np.unique(copies.copy, return_index=True, return_inverse=True)
    costs = np.bincount(copy, simulation.ledger.sums.total - uncharged) / days
    gaps = [costs[copies.instance[first] == number] / best_cost(each) - 1 for number, each in enumerate(instances)]
    return [Gap(float(gap.mean()), float(gap.std(ddof=1) / np.sqrt(len(gap)))) for gap in gaps]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.testbeds", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=FAMILIES, help="play one family")
    parser.add_argument("--items", type=int, help="in all the copies of one instance; 50 to 300 by default")
    parser.add_argument("--days", type=int, default=400, help="that are charged")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--known", action="store_true", help="give the true mean and variance as the forecast")
    given = parser.parse_args()
    if given.days < 1 or given.seed < 0:
        parser.error("--days must be at least 1, and --seed at least 0")
    files = {name: given.folder / f"{name}.json" for name in FAMILIES if given.only in (None, name)}
    for file in files.values():
        if not file.is_file():
            parser.error(f"{file} does not exist; give the folder that holds it, or leave it out with --only")
    print("| Instance | Best cost | Gap | Standard error |\n|---|---|---|---|")
    for name, file in files.items():
        family, size = FAMILIES[name]
        instances = json.loads(file.read_text())["instances"]
        gaps = play(instances, given.items or size, given.days, given.seed, given.known, given.solver)
        for instance, gap in zip(instances, gaps, strict=True):
            print(f"| {instance['name']} | {best_cost(instance):.4g} | {gap.mean:.1%} | {gap.error:.1%} |")
        means, error = [gap.mean for gap in gaps], np.linalg.norm([gap.error for gap in gaps]) / len(gaps)
        print(f"| **{family}** | | **mean {np.mean(means):.1%}, worst {max(means):.1%}** | {error:.1%} |", flush=True)


if __name__ == "__main__":
    main()
