"""Solvers by name. Each module defines its `Solver`, and is imported only when a plan uses it."""

from functools import cache
from pkgutil import resolve_name

from replen.solvers.interface import Solver

_PLACES = {
    "tro": "replen.solvers.tro.adapter:TRO",
    "tro-paper": "replen.solvers.tro.adapter:TRO_PAPER",
    "myopic": "replen.solvers.baselines.adapter:MYOPIC",
    "stochastic-dp": "replen.solvers.baselines.adapter:STOCHASTIC_DP",
    "dynamic-rq": "replen.solvers.dynamic_rq.adapter:DYNAMIC_RQ",
    "scenario-rq": "replen.solvers.scenario_rq.adapter:SCENARIO_RQ",
    "crashing-rq": "replen.solvers.crashing.adapter:CRASHING_RQ",
    "crashing-periodic": "replen.solvers.crashing.adapter:CRASHING_PERIODIC",
    "assembly-rq": "replen.solvers.assembly_rq.adapter:ASSEMBLY_RQ",
    "min-max": "replen.solvers.min_max:MIN_MAX",
    "sampled": "replen.solvers.sampled.adapter:SAMPLED",
    "to-order": "replen.solvers.to_order:TO_ORDER",
}


@cache
def solver_named(name: str) -> Solver:
    solver: Solver = resolve_name(_PLACES[name])
    return solver
