"""The one way to compile a kernel."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
_PARTS = {
    "forecast.cleaning": "the cleaning of history",
    "forecast.seasons": "the seasons",
    "forecast.methods": "the forecasts",
    "forecast.lifts": "the lifts of promotions",
    "solvers": "the solvers",
    "planning.rules": "the suppliers' rules",
}


def kernel(function: Function) -> Function:
    """Compiles with numba, free of the GIL so that chunks run side by side in threads.

    A kernel and its subroutines belong in one file: the cache does not notice a change in another. After changing a
    constant or a NamedTuple that a kernel imports, delete the __pycache__ folders.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No writable place for the cache.
        return cast(Function, numba.njit(**options)(function))


def subroutine(function: Function) -> Function:
    """For what only kernels call. It compiles sooner, since it needs no way in from Python."""
    return cast(Function, register_jitable(error_model="numpy")(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Compiling takes many seconds, which must not pass in silence."""

    def __init__(self) -> None:
        self._untold = dict(_PARTS)

    def on_start(self, happening: Any) -> None:
        module = happening.data["dispatcher"].py_func.__module__ or ""
        for part in [part for part in self._untold if module.startswith(f"replen.{part}")]:
            logging.getLogger("replen").info(f"Compiling {self._untold.pop(part)}, for this first use only...")

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
