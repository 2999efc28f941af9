"""Tunes the process of a command. None of this happens to a program that imports replen."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from subprocess import DEVNULL, Popen


def tune_process() -> None:
    # Chunks already share the cores, and their matrices are too small to gain from more threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes a million objects that are never garbage. Looking through them took a fifth of a small plan.
    gc.set_threshold(200_000, 5, 5)
    atexit.register(gc.freeze)


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """On another core, since numba compiles one kernel at a time in a process."""
    if (os.cpu_count() or 1) < 2:
        yield
        return
    command = [sys.executable, "-P", "-m", "replen.planning.compile_ahead"]
    with Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL) as beside:
        try:
            yield
        finally:
            beside.kill()
