"""Loads what a run would load on its way, in the time that a temporary server still needs to start."""

from importlib import import_module

from replen.compiled import kernel
from replen.registry import AUTO, FORECASTS, SOLVERS

_LOADED_LATE = ("fastapi.encoders", "prefect.utilities.visualization", "scipy.optimize")


def warm_up() -> None:
    for name in _LOADED_LATE:
        import_module(name)
    for place in (FORECASTS.built_in[AUTO], SOLVERS.built_in[AUTO], SOLVERS.built_in["sampled"]):
        import_module(place.partition(":")[0])
    _start_numba()


@kernel
def _start_numba() -> None:
    """The first kernel that runs takes far longer to load than the others."""
