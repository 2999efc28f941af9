"""The one way to compile a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compiles with numba, free of the GIL so that chunks run side by side in threads.

    Kernels that call each other belong in one file: the cache does not notice a change in another. After changing a
    constant or a NamedTuple that a kernel imports, delete the __pycache__ folders.
    """
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # No writable place for the cache.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
