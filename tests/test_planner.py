"""`replen.Planner` against the commands."""

import io
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from replen import InvalidInput, Planner
from tests.support.company import MONDAY, day
from tests.support.manual import ROOT
from tests.support.samples import SAMPLES, load_samples

SALES = pd.DataFrame({"sku": "A", "date": pd.date_range(end=day(-1), periods=60), "quantity": 10})
STOCK = pd.DataFrame({"sku": ["A"], "date": MONDAY, "on_hand": 5})
SETTINGS = {"defaults": {"lead_time": 2}}


def frame_of(text):
    lines = "\n".join(line.strip() for line in text.strip().splitlines())
    codes = dict.fromkeys(("sku", "component", "order_id"), "str")
    return pd.read_csv(io.StringIO(lines), dtype=codes, keep_default_na=False, na_values=[""])


def records(frame):
    days = {name: frame[name].dt.strftime("%Y-%m-%d") for name in frame.select_dtypes("datetime")}
    return json.loads(frame.assign(**days).to_json(orient="records"))


def test_every_kind_gives_the_answers_of_the_commands(sqlite_company):
    company = load_samples(sqlite_company)
    planner = Planner(**{kind.replace("-", "_"): frame_of(text) for kind, text in SAMPLES.items()})
    company.plan()
    assert records(planner.plan(MONDAY)) == company.orders("--all") and company.orders()
    assert records(planner.forecast(MONDAY, 9)) == json.loads(
        company.run("forecast", "--periods", 9, "--format", "json").out
    )

    solvers = ["--solver", "dynamic-rq", "--solver", "sampled"]
    summary = company.backtest("--from", day(-6), *solvers, "--orders-out", "orders.csv", "--items-out", "items.csv")
    found = planner.backtest(day(-6), solvers=solvers[1::2])
    assert found.summary.to_dict("records") == summary and len(found.orders)
    for name, frame in (("orders", found.orders), ("items", found.items)):
        written = pd.read_csv(f"{name}.csv", dtype={"sku": "str", "location": "str"}, keep_default_na=False)
        assert records(frame) == records(written)


def test_calls_do_not_affect_each_other_in_turn_in_threads_or_after_pickling():
    planner = Planner(demand=SALES, stock=STOCK, settings=SETTINGS)
    first = planner.plan(MONDAY)
    planner.plan(day(9), solver="crashing-periodic")
    with ThreadPoolExecutor(3) as pool:
        again = list(pool.map(planner.plan, [MONDAY, str(MONDAY), pd.Timestamp(MONDAY)]))
    assert all(first.equals(one) for one in (*again, pickle.loads(pickle.dumps(planner)).plan(MONDAY)))


@pytest.mark.parametrize(
    "sales",
    [
        SALES.set_index(["sku", "date"]),
        SALES.rename(columns={"sku": "unique_id", "date": "ds", "quantity": "y"}),
        SALES.pivot(index="sku", columns="date", values="quantity"),
        SALES.astype({"sku": "category", "quantity": "Int32"}).assign(date=SALES["date"].dt.to_period("D")),
        SALES.assign(date=SALES["date"].dt.date, quantity=SALES["quantity"].astype(object)),
        pd.concat([SALES.assign(status="paid"), SALES.assign(status="cancelled")]),
    ],
    ids=["indexed", "statsforecast", "wide", "extension types", "objects", "cancellations"],
)
def test_frames_as_people_hold_them_are_read_and_left_unchanged(sales):
    before = sales.copy()
    assert Planner(demand=sales).forecast(MONDAY, 2)["mean"].tolist() == pytest.approx([10, 10])
    assert sales.equals(before)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"demand": SALES[5:].assign(quantity=[1, 2, "lots", *[1] * 52])}, 'frame demand, row 7, column "quantity"'),
        (
            {"stock": pd.DataFrame({"sku": ["A"], "on_hand": float("nan")}, ["x"])},
            'frame stock, row x, column "on_hand"',
        ),
        ({"price_breaks": pd.DataFrame({"sku": ["A"], "quantity": 5})}, "Rename one to unit_cost"),
        ({"promotion": SALES}, "Did you mean promotions?"),
        ({"demand": "sales.csv"}, "demand must be a pandas DataFrame"),
        ({"settings": {"planning": {"perod": "week"}}}, "Did you mean planning.period?"),
        ({"settings": {"write_back": {"table": "orders"}}}, "Leave write_back out"),
    ],
)
def test_an_error_names_the_place(arguments, said):
    with pytest.raises(InvalidInput) as refusal:
        Planner(**arguments)
    assert said in str(refusal.value) and "--" not in str(refusal.value)


@pytest.mark.parametrize(
    ("arguments", "said"), [({"as_of": "3/6/2024"}, "not a date"), ({"solver": "best"}, "no solver 'best'")]
)
def test_a_wrong_argument_is_refused(arguments, said):
    with pytest.raises(InvalidInput, match=said):
        Planner(demand=SALES).plan(**arguments)


def test_a_count_that_is_no_whole_number_is_refused():
    planner = Planner(demand=SALES.assign(phase=1j), stock=STOCK, settings=SETTINGS)
    with pytest.raises(InvalidInput, match=r"months is 1\.5"):
        planner.project(MONDAY, months=1.5)
    with pytest.raises(InvalidInput, match="periods is '3'"):
        planner.forecast(MONDAY, periods="3")


@pytest.mark.slow
def test_the_notebook_runs_reads_no_settings_leaves_no_file_and_imports_no_prefect(tmp_path):
    cells = json.loads((ROOT / "docs" / "examples" / "planner.ipynb").read_text(encoding="utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    (tmp_path / "replen.toml").write_text("not TOML")
    variables = {"TMPDIR": str(tmp_path), "REPLEN_PLANNING__PERIOD": "fortnight"}
    check = "import os, sys; assert 'prefect' not in sys.modules and os.listdir() == ['replen.toml']"
    done = subprocess.run(
        [sys.executable, "-c", f"{code}\n{check}"], cwd=tmp_path, env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
