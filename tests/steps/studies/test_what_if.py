import numpy as np
import pandas as pd
import pytest

from replen.db import tables
from tests.support.chain import chain, listed, projected


def compared(company, *flags):
    current, *others = listed(company, "what-if", *flags)
    return current, *others


def test_it_publishes_nothing_and_starts_from_the_projection(company):
    spend = sum(one["spend"] for one in projected(chain(company)))
    before = [company.sql(f"select * from {name}") for name in tables.metadata.tables if name != "replen_outlooks"]
    current, changed = compared(company, "--set", "service_level=99%", "--set", "tro.alpha=0.5")
    assert current["spend"] == pytest.approx(spend) and changed["service_level"] > current["service_level"] + 0.02
    assert [
        company.sql(f"select * from {name}") for name in tables.metadata.tables if name != "replen_outlooks"
    ] == before


@pytest.mark.parametrize(
    ("flags", "kind", "rows", "settings"),
    [
        (
            ["--set", "service_level=0.8"],
            "products",
            "sku,service_level\n" + "".join(f"P{n},0.8\n" for n in range(12)),
            "",
        ),
        (
            ["--lead-time-days", "+14"],
            "products",
            "sku,lead_time\n" + "".join(f"P{n},{3 + n % 3}\n" for n in range(12)),
            "",
        ),
        (["--set", "budget=3000"], None, None, "[limits]\nbudget = 3000"),
        (["--set", "solver=dynamic-rq"], None, None, "solver = 'dynamic-rq'"),
    ],
    ids=["a column", "a lead time", "a budget", "a solver"],
)
def test_a_change_gives_what_really_making_it_does(sqlite_company, flags, kind, rows, settings):
    current, changed = compared(company := chain(sqlite_company), *flags)
    if kind:
        company.load(kind, rows)
    company.configure((company.folder / "replen.toml").read_text() + settings)
    company.plan()
    assert changed["spend"] == pytest.approx(sum(one["spend"] for one in projected(company))) != current["spend"]


def test_it_can_be_for_a_supplier_a_category_or_a_class(sqlite_company):
    rows = pd.DataFrame(projected(company := chain(sqlite_company)))
    classes = {(line["sku"], line["location"]): line["abc"] for line in company.orders("--all")}
    rows["class"] = [classes[item] for item in zip(rows["sku"], rows["location"], strict=True)]
    for name, value in (("supplier", "ACME"), ("category", "TEA"), ("class", "A")):
        current, changed = compared(company, "--demand", "+20%", f"--{name}", value)
        assert current["spend"] == pytest.approx(rows.loc[rows[name] == value, "spend"].sum())
        assert 1.15 < changed["spend"] / current["spend"] < 1.3


def test_the_curve_rises_and_less_stock_is_found_that_loses_less_than_one_target_for_all(sqlite_company):
    company = chain(sqlite_company)
    company.load(
        "products", "sku,selling_price\n" + "".join(f"P{n},{(2 + n * 3) * (1.1 if n % 4 else 4)}\n" for n in range(12))
    )
    company.load("products", "sku,service_level\n" + "".join(f"P{n},0.95\n" for n in range(12)))
    company.plan()
    current, changed, *curve = compared(company, "--stock-value", "-10%", "--targets-out", "targets.csv", "--curve")
    assert changed["stock_value"] / current["stock_value"] == pytest.approx(0.9, abs=0.015)
    for name in ("stock_value", "service_level", "fill_rate"):
        assert [one[name] for one in curve] == sorted(one[name] for one in curve)
    stock, lost = ([one[name] for one in curve] for name in ("stock_value", "unserved_value"))
    assert changed["unserved_value"] < 0.85 * np.interp(changed["stock_value"], stock, lost, left=0)

    company.run("import", "products", "targets.csv")
    company.plan()
    now = compared(company, "--demand", "+1%")[0]
    assert (now["stock_value"], now["fill_rate"]) == (changed["stock_value"], changed["fill_rate"])


def test_a_stock_value_that_no_target_reaches_is_said(sqlite_company):
    answer = chain(sqlite_company).run("what-if", "--stock-value", "-95%", "--months", 2)
    assert "at most" in answer.err and "What if" in answer.out


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--set", "servce_level=0.9"], "Did you mean service_level?"),
        (["--set", "service_level=7"], "must be below 1"),
        (["--set", "alpha=7"], "--set alpha=7"),
        (["--set", "solver=best"], "is not one of"),
        (["--set", "planning.period=day"], "no setting that a what-if can change"),
        (["--set", "budget"], "KEY=VALUE"),
        (["--demand", "110%"], "with its sign"),
        (["--targets-out", "x.csv"], "goes with --stock-value"),
    ],
)
def test_a_bad_question_is_refused(sqlite_company, flags, said):
    assert said in sqlite_company.run("what-if", *flags, status=2).err
