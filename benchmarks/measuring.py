"""Time and peak memory of whole processes."""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmarks.studies_setup import environment

_UNITS_PER_MEBIBYTE = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    mebibytes: float


def measure_python(folder: Path, *arguments: object, **variables: str) -> Cost:
    with tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=folder,
            env=environment(**variables),
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        _, status, used = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            raise SystemExit(f"{' '.join(map(str, arguments))} failed:\n{errors.read()}")
    return Cost(seconds, used.ru_utime + used.ru_stime, used.ru_maxrss / _UNITS_PER_MEBIBYTE)


def measure(folder: Path, *arguments: object, **variables: str) -> Cost:
    """One `replen` command, from start to exit."""
    return measure_python(folder, "-m", "replen", *arguments, **variables)


def own_mebibytes() -> float:
    """The peak of this process so far, the benchmark's data included."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / _UNITS_PER_MEBIBYTE


def apart(function, *arguments):
    """Calls it in a process of its own. A child starts with its parent's peak memory, so the parent must stay small."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
