"""Times the reorder-point solvers on 10,000 items with every input that they can use.

Run as `python -m benchmarks.reorder_point`. It fails if a solver takes over 5 s.
"""

import sys
import time
from dataclasses import replace

import numpy as np
from rich.console import Console
from rich.table import Table

from replen.arrays import CrashOptions, Forecast, Items, LeadTimeScenarios, Position
from replen.periods import Calendar
from replen.planning.costs import complete_costs
from replen.settings import Settings
from replen.solvers.interface import Problem, year_past_lead_time
from replen.solvers.registry import solver_named

ITEMS, LIMIT_SECONDS = 10_000, 5.0
CASES: tuple[tuple[str, str, dict[str, str]], ...] = (
    ("dynamic-rq", "one lead time", {}),
    ("dynamic-rq", "five scenarios", {}),
    ("scenario-rq", "five scenarios", {"scenario_rq.approach": "shortage-rate"}),
    ("scenario-rq", "five scenarios", {"scenario_rq.approach": "backorder-cost"}),
    ("crashing-rq", "three options", {"crashing.distribution": "normal"}),
    ("crashing-rq", "three options", {"crashing.distribution": "free"}),
    ("crashing-periodic", "three options", {"crashing.distribution": "normal"}),
    ("crashing-periodic", "three options", {"crashing.distribution": "free"}),
    ("assembly-rq", "components", {}),
    ("assembly-rq", "components", {"assembly_rq.lead_time_demand": "product", "assembly_rq.coupling": "paper"}),
)


def build_problem(size: int = ITEMS, inputs: str = "one lead time") -> Problem:
    """Daily items with a level forecast, backorders and no service target, so that their costs decide."""
    rng, settings, calendar = np.random.default_rng(0), Settings(), Calendar()
    holding_cost = rng.uniform(0.002, 0.05, size)
    items = Items.of(
        size,
        lead_time=rng.integers(5, 40, size),
        order_cost=rng.uniform(10, 200, size),
        holding_cost=holding_cost,
        shortage_cost=holding_cost * rng.uniform(10, 100, size),
        backorder_cost=holding_cost * rng.uniform(300, 3000, size),
    )
    items, _ = complete_costs(_with_inputs(items, inputs, rng), settings, calendar)
    rate = rng.lognormal(2.5, 1, size)[:, None]
    mean = np.repeat(rate, year_past_lead_time(items, settings, calendar), axis=1)
    forecast = Forecast.of(mean, rate * rng.uniform(0.2, 1, (size, 1)))
    position = Position.of(rate[:, 0] * items.lead_time * rng.uniform(0.5, 2, size))
    return Problem(items, forecast, position, settings, calendar, period=20_000)


def _with_inputs(items: Items, inputs: str, rng: np.random.Generator) -> Items:
    size, lead_time = len(items), items.lead_time[:, None]
    if inputs == "five scenarios":
        lead_times = lead_time + np.array([-3, 0, 2, 5, 12])
        scenarios = LeadTimeScenarios(lead_times.astype(float), rng.dirichlet([2, 8, 4, 2, 1], size))
        return items.replace(lead_time_scenarios=scenarios, lead_time=scenarios.usual.astype(np.int64))
    if inputs == "three options":
        days = lead_time * np.array([0.4, 0.3, 0.3])
        options = CrashOptions(days, days * 0.4, rng.uniform(0.05, 3, (size, 3)))
        names = np.tile(np.array(["production", "freight", "customs"], dtype=object), (size, 1))
        return items.replace(crash_options=options, crash_parts=names)
    if inputs == "components":
        return items.replace(
            kit_holding_cost=items.holding_cost * rng.uniform(2, 20, size),
            supplier_setup_cost=rng.uniform(20, 400, size),
            supplier_holding_cost=items.holding_cost / 2,
            lead_time_exponent=rng.uniform(0, 1, size),
            lead_time_lot=rng.uniform(200, 2000, size),
        )
    return items


def seconds_to_solve(solver: str, problem: Problem, repeats: int = 3) -> float:
    """The least CPU time of a few runs, after one that compiles."""
    solve, times = solver_named(solver).solve, []
    solve(problem.take(slice(10)))
    for _ in range(repeats):
        start = time.process_time()
        solve(problem)
        times.append(time.process_time() - start)
    return min(times)


def main() -> int:
    table = Table("Solver", "Inputs", "Setting", "Seconds", "µs per item", "× first", title=f"{ITEMS:,} items")
    times: list[float] = []
    for solver, inputs, changes in CASES:
        problem = build_problem(ITEMS, inputs)
        seconds = seconds_to_solve(solver, replace(problem, settings=problem.settings.changed(changes)))
        times.append(seconds)
        figures = (f"{seconds:.3f}", f"{seconds / ITEMS * 1e6:.1f}", f"{seconds / times[0]:.0f}")
        table.add_row(solver, inputs, next(iter(changes.values()), ""), *figures)
    Console(width=100).print(table)
    return int(max(times) > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
