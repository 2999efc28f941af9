"""Reruns Table 2 and sections 5.1, 5.3, 5.4 and 5.5, prints the figures and draws them."""

import argparse
import json
from pathlib import Path

import numpy as np
from rich.console import Console
from rich.table import Table

from benchmarks.lim_wang import comparisons, plots, table2
from benchmarks.lim_wang.approximation import section_5_5

ROOT = Path(__file__).parents[2]
console = Console(width=120)


def report_table_2(images: Path) -> None:
    cases = json.loads((ROOT / "tests/reference/lim2017.json").read_text(encoding="utf-8"))["cases"]
    cases = [case for case in cases if case["inputs"]["task"] == "table2"]
    table = Table(
        "(A, c, h, b)", "Optimal", "Best TRO", "Best α", "Largest difference", title="Table 2: ours / printed"
    )
    results = []
    for case in cases:
        setting, alphas, printed = table2.setting_of(case["inputs"]), case["inputs"]["alphas"], case["expected"]
        optimal, costs = table2.optimal_cost(setting), table2.tro_costs(setting, alphas, comparisons.RUNS)
        results.append((optimal, costs))
        table.add_row(
            case["name"].split(" = ")[1],
            f"{optimal:.2f} / {printed['dp_cost']:.2f}",
            f"{min(costs):.2f} / {min(printed['tro_cost']):.2f}",
            f"{alphas[np.argmin(costs)]} / {alphas[np.argmin(printed['tro_cost'])]}",
            f"{np.abs(np.divide(costs, printed['tro_cost']) - 1).max():.1%}",
        )
    console.print(table)
    plots.plot_table_2(cases, results, images / "lim-wang-table-2.png")


def report_comparisons(images: Path) -> None:
    sections = {
        "5.1: ten products, one period": comparisons.section_5_1(),
        "5.3: three products, five periods": comparisons.section_5_3(),
        "5.4: Beta(η, η) where Beta(4, 4) is assumed": comparisons.section_5_4_shapes(),
        "5.4: a random shape for each product": comparisons.section_5_4_random(),
    }
    for title, points in sections.items():
        table = Table("True demand", "Policy", "Mean cost", "Deviation", title=title)
        for point in points:
            table.add_row(
                point.demand, f"{point.policy} {point.variant}", f"{point.mean:.1f}", f"{point.deviation:.1f}"
            )
        console.print(table)
    plots.plot_comparisons(sections, images / "lim-wang-comparisons.png")


def report_approximation(images: Path) -> None:
    instances = section_5_5()
    table = Table("Costs", "Stock", "Problem 7", "Problem 14", "Ratio", title="5.5: γ")
    for each in instances:
        gammas = (each.exact.gamma, each.static.gamma, each.static.gamma / each.exact.gamma)
        table.add_row(str(each.costs), str(each.stock), *(f"{gamma:.3f}" for gamma in gammas))
    console.print(table)
    plots.plot_approximation(instances, images / "lim-wang-approximation.png")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.lim_wang", description=__doc__)
    parser.add_argument("--images", type=Path, default=ROOT / "docs/images", help="the folder for the plots")
    images = parser.parse_args().images
    images.mkdir(parents=True, exist_ok=True)
    for report in (report_table_2, report_comparisons, report_approximation):
        report(images)


if __name__ == "__main__":
    main()
