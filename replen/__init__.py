"""replen: from demand history to order recommendations.

Everything public is named here, and imported on first use so that the command line starts quickly.
"""

from pkgutil import resolve_name
from typing import Any

_PUBLIC = {
    "InvalidInput": "replen.errors:InvalidInput",
    "Planner": "replen.planner:Planner",
    "ReplenError": "replen.errors:ReplenError",
    "assembly_rq": "replen.solvers.assembly_rq",
    "baselines": "replen.solvers.baselines",
    "crashing": "replen.solvers.crashing",
    "dynamic_rq": "replen.solvers.dynamic_rq",
    "scenario_rq": "replen.solvers.scenario_rq",
    "tro": "replen.solvers.tro",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'replen' has no attribute {name!r}")
    return resolve_name(_PUBLIC[name])
