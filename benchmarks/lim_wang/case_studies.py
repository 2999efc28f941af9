"""The set-ups of the paper's two case studies, on public demand. Their own data is not public."""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from rich.console import Console
from rich.table import Table

from benchmarks.studies_setup import backtest, replen

SOLVERS = ("myopic", "tro-paper", "tro")
COSTS = ("ordering", "purchases", "holding", "shortage")


@dataclass(frozen=True, slots=True)
class CaseStudy:
    data_set: str
    products: int
    first_day: str
    last_day: str
    lead_times: tuple[int, int]
    cost_ranges: dict[str, tuple[float, float]]
    settings: str


CASE_STUDIES = (
    CaseStudy(
        "hospital",
        260,
        "2004-01-01",
        "2004-09-30",  # nine months
        (0, 0),
        {"order_cost": (0.2, 1), "unit_cost": (0.06, 0.3), "holding_cost": (0.02, 0.1), "shortage_cost": (0.1, 0.5)},
        '[planning]\nperiod = "month"\nforecast = "moving-average"\n[tro]\ngamma = "all"\n',
    ),
    CaseStudy(
        "online_retail",
        40,
        "2011-03-14",
        "2011-07-07",  # 100 working days
        (5, 31),
        {
            "order_cost": (3.2, 40.18),
            "unit_cost": (0.6, 12.05),
            "holding_cost": (0.2, 4.02),
            "shortage_cost": (2.2, 20.09),
        },
        '[planning]\nworking_days = ["sun", "mon", "tue", "wed", "thu", "fri"]\nforecast = "weekday"\n'
        '[tro]\ngamma = "all"\npaper_horizon = 33\n',
    ),
)


def write_inputs(study: CaseStudy, data: Path, folder: Path) -> None:
    """The products that sold most often before the first day, with costs drawn from the paper's ranges."""
    demand = pd.read_csv(data / study.data_set / "demand.csv.gz", dtype={"sku": str}, keep_default_na=False)
    sales = demand[(demand.date < study.first_day) & (demand.quantity > 0)].groupby("sku").size()
    skus = sales.sort_values(ascending=False, kind="stable").index[: study.products]
    random = np.random.default_rng(0)
    products = pd.DataFrame({name: random.uniform(*ends, len(skus)) for name, ends in study.cost_ranges.items()}, skus)
    products["lead_time"] = random.integers(*study.lead_times, len(skus), endpoint=True)
    products.to_csv(folder / "products.csv")
    demand[demand.sku.isin(skus)].to_csv(folder / "demand.csv", index=False)
    (folder / "replen.toml").write_text(study.settings, encoding="utf-8")


def run_study(study: CaseStudy, data: Path) -> list[dict]:
    """With no stock count, the backtest opens with its warm start."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(study, data, folder)
        for kind in ("demand", "products"):
            replen(folder, "import", kind, f"{kind}.csv")
        solvers = (f"--solver={each}" for each in SOLVERS)
        return backtest(folder, study.first_day, f"--to={study.last_day}", *solvers)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.lim_wang.case_studies", description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with hospital/demand.csv.gz and online_retail/demand.csv.gz")
    data = parser.parse_args().data
    table = Table("Demand", "Solver", *(name.capitalize() for name in COSTS), "Total", "Of myopic")
    for study in CASE_STUDIES:
        results = run_study(study, data)
        totals = [sum(result[name] for name in COSTS) for result in results]
        for result, total in zip(results, totals, strict=True):
            costs = (f"{value:,.0f}" for value in (*(result[name] for name in COSTS), total))
            table.add_row(study.data_set, result["solver"], *costs, f"{total / totals[0]:.2f}")
    Console(width=120).print(table)


if __name__ == "__main__":
    main()
