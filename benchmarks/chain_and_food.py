"""What the defaults cost for a warehouse with its shops, and for fresh food.

Run as `python -m benchmarks.chain_and_food DATA`.
"""

import argparse
from pathlib import Path

from benchmarks.studies_setup import CHAIN_AND_FOOD, backtest, loaded_study

_PARTS = ("ordering", "holding", "shortage", "waste")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.chain_and_food", description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--solver", action="append", help="repeat it for several; default: auto")
    given = parser.parse_args()
    print(f"| Study | Textbook | Solver | Total | {' | '.join(map(str.capitalize, _PARTS))} |\n{'|---' * 8}|")
    for study in CHAIN_AND_FOOD:
        with loaded_study(given.data, study.name) as folder:
            for found in backtest(folder, study.start, *(f"--solver={name}" for name in given.solver or ["auto"])):
                total = f"{found['total']:,.0f} ({found['total'] / study.textbook:.3f})"
                parts = " | ".join(f"{found[name]:,.0f}" for name in _PARTS)
                print(f"| `{study.name}` | {study.textbook:,} | `{found['solver']}` | {total} | {parts} |", flush=True)


if __name__ == "__main__":
    main()
