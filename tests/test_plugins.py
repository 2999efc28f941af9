"""Solvers and forecasts from another package. Each command runs in a new process that finds it by its metadata."""

import json
import os
import shutil
import subprocess
import sys
import tomllib

import pytest

from tests.support.company import EVERY_DAY, MONDAY, day, steady_demand
from tests.support.manual import ROOT, blocks

PLAN = ("plan", "--no-prefect", "--as-of", MONDAY)
EXAMPLE = {file: text for _, file, text in blocks(ROOT / "docs" / "extending.md") if file}


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder on the path of new processes, with the manual's example installed in it."""
    folder = tmp_path / "site"
    install(folder, "acme_planning", tomllib.loads(EXAMPLE["pyproject.toml"])["project"]["entry-points"])
    for file in ("acme_solver.py", "acme_forecast.py"):
        (folder / file).write_text(EXAMPLE[file], encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep if os.environ.get("PYTHONPATH") else None)
    return folder


def install(site, package, groups):
    metadata = site / f"{package}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
    sections = (
        f"[{group}]\n" + "".join(f"{name} = {place}\n" for name, place in points.items())
        for group, points in groups.items()
    )
    (metadata / "entry_points.txt").write_text("\n".join(sections))


@pytest.fixture
def shop(sqlite_company):
    """A and B have 12 in stock and take 2 days. They sell 10 a day, but 19 yesterday, which a median ignores."""
    company = sqlite_company
    company.configure(f"[planning]\n{EVERY_DAY}")
    company.load("demand", steady_demand("AB", days=28).replace(f"{day(-1)},10", f"{day(-1)},19"))
    company.load("products", "sku,lead_time,unit_cost,min_stock,max_stock\nA,2,1,50,100\nB,2,1,50,100")
    company.load("stock", f"sku,date,on_hand\nA,{MONDAY},12\nB,{MONDAY},12")
    return company


def planned(company):
    rows = company.orders("--all")
    return {row["sku"]: (row["quantity"], row["solver"], row["forecast"]) for row in rows}


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


THREE_DAYS_LESS_STOCK = (18, "mean-cover", "recent-median")


def test_flags_name_them_in_plan_explain_and_backtest(shop, site):
    flags = ("--solver", "mean-cover", "--forecast", "recent-median")
    shop.spawn(*PLAN, *flags)
    assert planned(shop) == {"A": THREE_DAYS_LESS_STOCK, "B": THREE_DAYS_LESS_STOCK}
    explained = " ".join(shop.spawn("explain", "A").out.split())
    assert "Solver: mean-cover" in explained and "by recent-median" in explained

    shop.load("demand", "sku,date,quantity\n" + "".join(f"{sku},{day(n)},10\n" for sku in "AB" for n in range(3)))
    answer = shop.spawn("backtest", "--no-prefect", "--from", MONDAY, "--format=json", "--orders-out=out.csv", *flags)
    assert [result["solver"] for result in json.loads(answer.out)] == ["mean-cover"]
    orders = [row for row in (shop.folder / "out.csv").read_text().splitlines() if ",A," in row]
    assert orders == [f"mean-cover,A,,{day(n)},{quantity}," for n, quantity in enumerate((18, 10, 10))]


def test_the_settings_name_them_until_they_are_uninstalled(shop, site):
    shop.configure(f'[planning]\n{EVERY_DAY}\nsolver = "mean-cover"\nforecast = "recent-median"')
    shop.spawn(*PLAN)
    shutil.rmtree(site)
    error = shop.spawn(*PLAN, status=2).err
    assert "planning.solver" in error and "'mean-cover' is not one of auto, tro" in error
    shop.configure(f"[planning]\n{EVERY_DAY}")
    assert planned(shop) == {"A": THREE_DAYS_LESS_STOCK, "B": THREE_DAYS_LESS_STOCK}


def test_a_product_names_them_and_its_plan_outlives_the_package(shop, site):
    shop.configure(f'[planning]\n{EVERY_DAY}\nsolver = "min-max"\nforecast = "weekday"')
    (shop.folder / "own.csv").write_text("sku,solver,forecast\nA,Mean Cover,recent-median\n")
    shop.spawn("import", "products", "own.csv")
    shop.spawn(*PLAN)
    expected = {"A": THREE_DAYS_LESS_STOCK, "B": (88, "min-max", "weekday")}
    assert planned(shop) == expected

    # This process never had the package.
    assert "There is no forecast 'recent-median'. Install its package" in shop.plan(status=2).err
    shop.load("products", "sku,forecast\nA,auto")
    assert "There is no solver 'mean-cover'. Install its package" in shop.plan(status=2).err
    assert planned(shop) == expected and "mean-cover" in shop.run("explain", "A").out


def test_a_broken_package_stops_only_the_runs_that_use_it_and_no_built_in_name_is_taken_over(shop, site):
    (site / "broken.py").write_text("raise RuntimeError('the licence has expired')")
    solvers = dict.fromkeys(["broken", "min-max", "Auto", "to-order"], "broken:SOLVER")
    install(site, "broken", {"replen.solvers": solvers, "replen.forecasters": {"auto": "broken:forecast"}})
    shop.spawn(*PLAN, "--solver", "min-max")
    before = planned(shop)
    assert before["A"] == (88, "min-max", "smoothing")
    error = shop.spawn(*PLAN, "--solver", "broken", status=1).err
    assert "solver 'broken' could not be loaded from broken:SOLVER: RuntimeError: the licence has expired" in error
    assert planned(shop) == before
    assert "'dual-index', 'broken', 'mean-cover'." in shop.spawn(*PLAN, "--solver", "to-order", status=2).err


def test_each_bad_entry_point_is_refused_with_its_cause(site):
    points = {"gone": "gone:x", "typo": "json:lods", "module": "json", "number": "math:pi", "garbled": "not a place"}
    install(site, "bad", {"replen.forecasters": points | {"recent-median": "json:loads"}})
    causes = python(f"""
from replen.errors import ReplenError
from replen.registry import FORECASTS
for name in {[*points, "recent-median"]}:
    try:
        FORECASTS.load(name, dict, or_function=True)
    except ReplenError as error:
        print(error)
""").splitlines()
    expected = ["No module named 'gone'", "no attribute 'lods'", "not a function", "not a function", "not a place"]
    expected.append("'recent-median': acme_forecast:median_of_recent, json:loads. Uninstall")
    assert [words for words, cause in zip(expected, causes, strict=True) if words not in cause] == []


def test_the_flows_offer_them_as_parameters(site):
    code = "from replen.flows.parameters import *; print(SolverName, ForecastName)"
    assert {"'mean-cover'", "'recent-median'"} <= set(python(code).replace("]", "").split())


def test_help_reads_no_package_metadata_and_imports_no_mathematics():
    code = """
import sys
from replen.cli.main import replen
for arguments in (["--help"], ["plan", "--help"]):
    replen.main(arguments, standalone_mode=False)
print(sorted({"importlib.metadata", "numpy", "pydantic"} & sys.modules.keys()))
"""
    assert python(code).splitlines()[-1] == "[]"
