"""What knowing promotions and prices saves, as Markdown: python -m benchmarks.promotions DATA"""

import argparse
from pathlib import Path

from benchmarks.studies import print_table
from benchmarks.studies_setup import PROMOTED, backtest, loaded_study, replen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds a folder for each study")
    data, rows = parser.parse_args().data.resolve(), []
    for study, files in PROMOTED.items():
        with loaded_study(data, study.name) as folder:
            (untold,) = backtest(folder, study.start)
            for kind, name in files.items():
                replen(folder, "import", kind, data / study.name / name)
            (told,) = backtest(folder, study.start)
        costs = (f"{one['total']:,.0f} ({one['total'] / study.textbook:.3f})" for one in (untold, told))
        coverage = (f"{told['forecast'][f'coverage_{where}_promotions']:.1%}" for where in ("in", "outside"))
        rows.append([f"`{study.name}`", f"{study.textbook:,.0f}", *costs, *coverage])
    print_table(
        ["Study", "Textbook", "`auto`, not told", "`auto`, told", "Coverage in promotions", "Outside them"], rows
    )


if __name__ == "__main__":
    main()
