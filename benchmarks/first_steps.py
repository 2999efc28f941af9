"""What a newcomer waits for, beside the time that Python takes to import the libraries alone."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measuring import Cost, measure, measure_python
from benchmarks.table import Line, beside

_IMPORTS = "import pandas, numba, sqlalchemy, scipy.special"
_TRIES = 5


def lines(folder: Path) -> Iterator[Line]:
    cache, demo = {"NUMBA_CACHE_DIR": str(folder / "compiled")}, folder / "replen-demo"
    bare = _median([measure_python(folder, "-c", _IMPORTS) for _ in range(_TRIES)])
    first = measure(folder, "demo", "--no-prefect", **cache)
    yield beside("The first `demo --no-prefect`, which compiles", first, "importing the libraries", bare.seconds)
    measure(demo, "plan", **cache)  # The first run in a folder makes Prefect's own tables.
    # In turns, since a shared machine's speed drifts.
    commands = (("-c", _IMPORTS), ("-m", "replen", "plan", "--no-prefect"), ("-m", "replen", "plan"))
    rounds = [[measure_python(demo, *command, **cache) for command in commands] for _ in range(_TRIES)]
    bare, direct, through = map(_median, zip(*rounds, strict=True))
    yield beside("`plan --no-prefect`, the demo's 41 items", direct, "importing the libraries", bare.seconds)
    yield beside("The same on a temporary Prefect server", through, "`--no-prefect`", direct.seconds)


def _median(costs: Sequence[Cost]) -> Cost:
    return sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2]
