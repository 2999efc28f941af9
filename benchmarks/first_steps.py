"""What a newcomer waits for, beside the time that Python takes to import the libraries alone."""

from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measuring import Cost, measure, measure_python
from benchmarks.table import Line, beside

_IMPORTS = "import pandas, numba, sqlalchemy, scipy.special"
_TRIES = 5


def lines(folder: Path) -> Iterator[Line]:
    cache, demo = {"NUMBA_CACHE_DIR": str(folder / "compiled")}, folder / "replen-demo"
    bare = _median(lambda: measure_python(folder, "-c", _IMPORTS)).seconds
    first = measure(folder, "demo", "--no-prefect", **cache)
    yield beside("The first `demo --no-prefect`, which compiles", first, "importing the libraries", bare)
    direct = _median(lambda: measure(demo, "plan", "--no-prefect", **cache))
    yield beside("`plan --no-prefect`, the demo's 41 items", direct, "importing the libraries", bare)
    measure(demo, "plan", **cache)  # The first run in a folder makes Prefect's own tables.
    through = _median(lambda: measure(demo, "plan", **cache))
    yield beside("The same on a temporary Prefect server", through, "`--no-prefect`", direct.seconds)


def _median(run: Callable[[], Cost]) -> Cost:
    return sorted((run() for _ in range(_TRIES)), key=lambda cost: cost.seconds)[_TRIES // 2]
