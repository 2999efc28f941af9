"""What every solver costs on the six public studies, as Markdown: python -m benchmarks.studies DATA"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from benchmarks.studies_setup import STUDIES, Study, backtest, loaded_study, replen
from replen.registry import SOLVERS

TUNED = "tuned"
POLICIES = (TUNED, *SOLVERS)
PATIENCE = 120  # seconds for the backtest of a named solver; `stochastic-dp` would take hours on some studies


@dataclass(frozen=True)
class Seconds:
    wall: float
    cpu: float

    def __str__(self) -> str:
        return f"{self.wall:.0f} ({self.cpu:.0f})"


@dataclass(frozen=True)
class Cell:
    """One policy's backtest of one study."""

    items: int | None  # that were planned; None if time ran out
    total: float | None  # None unless every item of the study was planned
    accuracy: dict[str, float] | None
    seconds: Seconds


@dataclass(frozen=True)
class Measured:
    study: Study
    items: int
    cells: dict[str, Cell]
    tuning: Seconds | None


def stopwatch() -> Callable[[], Seconds]:
    """CPU time is that of the commands that have run since."""
    wall, cpu = time.perf_counter(), sum(os.times()[2:4])
    return lambda: Seconds(time.perf_counter() - wall, sum(os.times()[2:4]) - cpu)


def replay(folder: Path, study: Study, policy: str, items: int) -> Cell:
    flags = ("--solver", "auto", "--tune") if policy == TUNED else ("--solver", policy)
    elapsed = stopwatch()
    try:
        (result,) = backtest(folder, study.start, *flags, timeout=None if policy == TUNED else PATIENCE)
    except subprocess.TimeoutExpired:
        return Cell(None, None, None, elapsed())
    except SystemExit as failure:
        if "No item can be replayed" not in str(failure):
            raise
        return Cell(0, None, None, elapsed())
    return Cell(result["items"], result["total"] if result["items"] == items else None, result["forecast"], elapsed())


def measure(data: Path, study: Study, policies: list[str]) -> Measured:
    items = len((data / study.name / "study" / "products.csv").read_text(encoding="utf-8").splitlines()) - 1
    cells, tuning = {}, None
    with loaded_study(data, study.name) as folder:
        for policy in policies:
            cells[policy] = replay(folder, study, policy, items)
            print(f"{study.name}, {policy}: {cells[policy]}", file=sys.stderr)
        if TUNED in policies:
            elapsed = stopwatch()
            replen(folder, "tune", "--no-prefect")
            tuning = elapsed()
    return Measured(study, items, cells, tuning)


def cost_rows(results: list[Measured], policies: list[str]) -> list[list[str]]:
    rows = [["Textbook", *(f"{result.study.textbook:,.0f}" for result in results), "1"]]
    for policy in policies:
        row, ratios = ["`auto --tune`" if policy == TUNED else f"`{policy}`"], []
        for result in results:
            cell = result.cells[policy]
            if cell.items is None:
                row.append(f"stopped after {PATIENCE} s")
            elif cell.total is None:
                row.append(f"cannot plan {result.items - cell.items:,} of {result.items:,}")
            else:
                ratios.append(cell.total / result.study.textbook)
                row.append(f"{cell.total:,.0f} ({ratios[-1]:.3f})")
        rows.append([*row, f"{geometric_mean(ratios):.3f}" if len(ratios) == len(results) else ""])
    return rows


def other_rows(results: list[Measured], policies: list[str]) -> list[list[str]]:
    rows = []
    for policy, label in (("auto", ""), (TUNED, ", tuned")):
        if policy in policies:
            accuracies = [result.cells[policy].accuracy for result in results]
            for name, key, form in (
                ("Coverage of the 90 % bounds", "coverage", ".1%"),
                ("Bias", "bias", "+.1%"),
                ("Scaled error", "scaled_error", ".2f"),
            ):
                rows.append([name + label, *(format(one[key], form) if one else "" for one in accuracies)])
    if TUNED in policies:
        rows.append(["Seconds (CPU) of `tune`", *(str(result.tuning) for result in results)])
    if "tro" in policies:
        rows.append(["Seconds (CPU) of the `tro` backtest", *(str(result.cells["tro"].seconds) for result in results)])
    return rows


def print_table(headers: list[str], rows: list[list[str]]) -> None:
    for row in (headers, ["---"] * len(headers), *rows):
        print(f"| {' | '.join(row)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds a folder for each study")
    parser.add_argument("--study", action="append", choices=STUDIES, help="only this one; may be repeated")
    parser.add_argument("--solver", action="append", choices=POLICIES, help="the same; tuned is auto with --tune")
    arguments = parser.parse_args()
    names, policies = arguments.study or list(STUDIES), arguments.solver or list(POLICIES)
    results = [measure(arguments.data, STUDIES[name], policies) for name in names]
    headers = [f"`{name}`" for name in names]
    print_table(["Cost (ratio to the textbook)", *headers, "Geometric mean"], cost_rows(results, policies))
    if rows := other_rows(results, policies):
        print()
        print_table(["Measure", *headers], rows)


if __name__ == "__main__":
    main()
