"""Runs the `replen` command on the public cost studies, each in a temporary folder."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Study:
    """The two costs come from an independent simulator."""

    name: str
    start: str
    min_max: float | None
    textbook: float


STUDIES = {
    study.name: study
    for study in (
        Study("online_retail", "2011-03-14", 150_734, 137_762),
        Study("bakery", "2018-05-01", 1_254_194, 733_325),
        Study("vn2", "2023-10-16", 29_780, 33_074),
        Study("manufacturer", "2013-07-01", 813_284, 615_878),
        Study("hospital", "2004-01-01", 9_768_433, 2_851_767),
        Study("carparts", "2000-04-01", 369_705, 328_066),
    )
}
# Each with the files that tell of its promotions.
PROMOTED = {
    Study("frat", "2011-01-06", None, 216_131): {"promotions": "promotions.csv.gz", "prices": "prices.csv.gz"},
    STUDIES["bakery"]: {"promotions": "promotions.csv"},
}
CHAIN_AND_FOOD = (Study("m5", "2015-04-27", None, 42_563), Study("vegetables", "2022-10-03", None, 101_783))


def environment(**variables):
    """Without the caller's own settings, so that a benchmark never touches a real database."""
    return {
        name: value for name, value in os.environ.items() if not name.startswith(("REPLEN_", "PREFECT_"))
    } | variables


def replen(folder, *arguments, timeout=None, **variables):
    """The command's standard output."""
    command = [sys.executable, "-m", "replen", *map(str, arguments)]
    done = subprocess.run(
        command, cwd=folder, env=environment(**variables), capture_output=True, text=True, timeout=timeout
    )
    if done.returncode:
        raise SystemExit(f"replen {' '.join(command[3:])} failed:\n{done.stderr}")
    return done.stdout


def backtest(folder, start, *flags, **variables):
    """An object for each solver."""
    return json.loads(
        replen(folder, "backtest", "--from", start, "--no-prefect", "--format", "json", *flags, **variables)
    )


@contextmanager
def loaded_study(data: Path, name: str) -> Iterator[Path]:
    """A folder with the study's settings, demand, products and opening stock."""
    study = data.resolve() / name / "study"
    with tempfile.TemporaryDirectory(prefix=f"replen-{name}-") as folder:
        shutil.copyfile(study / "replen.toml", Path(folder) / "replen.toml")
        replen(folder, "import", "demand", study.parent / "demand.csv.gz")
        for kind in ("products", "stock"):
            replen(folder, "import", kind, study / f"{kind}.csv")
        yield Path(folder)
