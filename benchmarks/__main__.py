"""Speed and memory, each as a ratio measured in this one run. Prints a Markdown table."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import commands, first_steps
from benchmarks.table import HEADER


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--items", type=int, default=100_000, help="the size of the generated company")
    parser.add_argument("--million", action="store_true", help="also plan ten times as many items")
    parser.add_argument("--only", choices=("demo", "commands", "peers", "capacity"), help="run one part")
    arguments = parser.parse_args()
    print(HEADER)
    if arguments.only in (None, "demo"):
        with tempfile.TemporaryDirectory(prefix="replen-bench-") as folder:
            for line in first_steps.lines(Path(folder)):
                print(line, flush=True)
    if arguments.only in (None, "commands"):
        with tempfile.TemporaryDirectory(prefix="replen-bench-") as folder:
            for line in commands.lines(Path(folder), arguments.items, arguments.million):
                print(line, flush=True)

    # Imported late, since the commands' peak memory would start from this process's.
    from benchmarks import against_peers, capacity

    for name, lines in (("capacity", capacity.lines()), ("peers", against_peers.lines(arguments.items))):
        if arguments.only in (None, name):
            for line in lines:
                print(line, flush=True)


if __name__ == "__main__":
    main()
