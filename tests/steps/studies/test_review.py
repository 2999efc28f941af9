import csv
import io
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest

from replen.settings.load import load_settings
from replen.steps.runtime.retention import prune
from tests.support.chain import listed
from tests.support.company import EVERY_DAY, day, steady_demand


@pytest.fixture
def reviewed(company):
    """Two items sold 10 a day. From the first plan on, A sells 15 and B 10, though B was overridden to 20."""
    company.configure(f"[planning]\n{EVERY_DAY}\nsolver = 'min-max'\nforecast = 'moving-average'")
    company.load("demand", steady_demand("AB"))
    company.load(
        "products", "sku,supplier,lead_time,unit_cost,min_stock,max_stock\nA,ACME,3,2,30,45\nB,BRILL,3,5,50,100"
    )
    company.load("stock", f"sku,date,on_hand\nA,{day(0)},20\nB,{day(0)},40")
    company.load("forecast-overrides", f"sku,start_date,end_date,quantity\nB,{day(0)},{day(6)},20")
    company.plan(day(0))
    company.run("approve", "A", "--quantity", 50)
    company.run("reject", "B")
    company.load("demand", "sku,date,quantity\n" + "".join(f"A,{day(n)},15\nB,{day(n)},10\n" for n in range(6)))
    company.plan(day(2))  # Not the first of its week.
    company.plan(day(-7))  # Never current.
    return company


def test_it_scores_what_was_published_and_decided_and_keeps_that_past_pruning(reviewed):
    found = listed(reviewed, "review")
    # Forecasts of 40 and 80 met 60 and 40, where the four days before had 40 each.
    assert found["forecasts"] == [{"month": "2024-06", "forecasts": 2, "error": 0.6, "naive_error": 0.2, "bias": 0.2}]
    assert found["overrides"] == [
        {"month": "2024-06", "overridden": 1, "helped": 0, "error_with": 1, "error_without": 0}
    ]
    # A's 25 would have left 15 short of 60. B's 40 were enough without its 60.
    (changes,) = found["changes"]
    assert list(changes.values()) == ["2024-06", 1, 1, 1, 1, 15, 25 * 2 - 60 * 5]
    (stock,) = found["stock"]
    assert stock["stock_value"] == 240 and stock["turns"] == pytest.approx(365.25 * (15 * 2 + 10 * 5) / 240, rel=0.12)

    reviewed.load("forecast-overrides", f"sku,start_date,end_date,quantity\nB,{day(0)},{day(6)},10")
    assert prune(load_settings(), datetime.now(UTC) + timedelta(days=400)).lines > 0
    assert listed(reviewed, "review", "--month", "2024-06") == found
    assert listed(reviewed, "review", "--supplier", "ACME")["forecasts"][0]["bias"] == pytest.approx(-1 / 3, abs=1e-3)
    assert not any(listed(reviewed, "review", "--month", "2024-05").values())


def test_it_comes_in_every_format(reviewed):
    said = reviewed.run("review").out
    assert "60.0%" in said and "None was due." in said and "nan" not in said
    rows = list(csv.DictReader(io.StringIO(reviewed.run("review", "--format", "csv").out)))
    assert {"part": "forecasts", "of": "2024-06", "measure": "error", "value": "0.6"} in rows
    reviewed.run("review", "--output", "review.xlsx")
    assert openpyxl.load_workbook("review.xlsx").sheetnames == [
        "forecasts",
        "overrides",
        "changes",
        "suppliers",
        "stock",
    ]


def test_a_supplier_is_judged_on_the_lines_that_were_due(company):
    company.configure(f"[planning]\n{EVERY_DAY}")
    company.load("demand", steady_demand("A"))
    company.load("products", "sku,supplier,lead_time_days\nA,ACME,5")
    lines = {
        "on time": f"{day(-24)},100,",
        "late": f"{day(-20)},100,",
        "short": f"{day(-25)},60,closed",
        "overdue": ",,",
        "cancelled": ",,cancelled",
    }
    rows = [f"{name},A,100,{day(-30)},{day(-24)},{rest}" for name, rest in lines.items()] + [
        f"to come,A,100,{day(-2)},{day(4)},,,"
    ]
    company.load(
        "purchase-orders",
        "\n".join(["order_id,sku,quantity,ordered_date,due_date,received_date,received_quantity,status", *rows]),
    )
    assert listed(company, "review")["suppliers"] == [
        {"supplier": "ACME", "lines": 4, "on_time": 0.5, "in_full": 0.5, "on_time_in_full": 0.25}
        | {"real_lead_days": 7, "stated_lead_days": 5, "promised_lead_days": 6}
    ]


def test_a_new_plan_for_the_day_takes_the_place_of_the_last_and_a_discarded_one_is_not_scored(sqlite_company):
    company = sqlite_company
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 1\nunit_cost = 1")
    company.load("demand", steady_demand("AB"))
    for units in (0, 9000):
        company.load("stock", f"sku,date,on_hand\nA,{day(-1)},0\nB,{day(-1)},{units}")
        company.plan(day(-1))
    (stock,) = listed(company, "review")["stock"]
    assert (stock["stock_value"], stock["out_of_stock"], stock["dead_value"]) == (9000, 0.5, 0) and stock[
        "excess_value"
    ] > 5000
    company.run("runs", "--discard", 2)
    assert listed(company, "review")["stock"] == []
