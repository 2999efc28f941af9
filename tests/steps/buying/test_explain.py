import json

import pytest

from tests.support.company import day, steady_demand
from tests.support.min_max import stocked


def section(answer, title):
    (found,) = (part for part in answer.out.split("\n\n") if part.startswith(title))
    return " ".join(found.split())


def test_it_tells_the_whole_story_of_a_line(company):
    stocked(company).load("products", "sku,pack_size\nA,24")
    company.load("purchase-orders", f"order_id,sku,quantity,due_date\nPO-7,A,5,{day(2)}")
    company.plan()
    told = company.run("explain", "A")
    assert "Order 96, due 6 June." in section(told, "Recommendation")
    assert section(told, "The sum") == (
        "The sum Demand in the 4 calendar days before the next order can arrive 40 + Safety stock 10 - In stock 10"
        " - On order 5 = Lacking 35 -> The solver's order, for a further 5 calendar days 85 -> Order 96"
    )
    assert section(told, "Demand by month").endswith("Year May Jun 2024 260 20")
    assert f"{day(-28)} to {day(-1)}: 10 a day on average" in section(told, "History")
    assert "10 a day" in section(told, "Forecast")
    assert "PO-7: 5 due 2024-06-05" in section(told, "Open orders")
    assert "2024-06-06 10 0 96 71 -25" in section(told, "Projected stock")
    assert "reorder point 50" in section(told, "Solver")
    assert "packs of 24" in section(told, "Rules applied")
    assert "holding cost" in section(told, "Assumed")

    company.load("stock", f"sku,date,on_hand\nA,{day(0)},80")
    company.plan()
    assert "quantity: 96 -> 0 stock: 10 -> 80" in section(company.run("explain", "A"), "Changed")


def test_tro_shows_its_own_figures(sqlite_company):
    stocked(sqlite_company).plan(day(0), "--solver", "tro")
    figures = section(sqlite_company.run("explain", "A"), "Solver: tro")
    assert "the share of the forecast's bounds" in figures.partition("(γ) is")[2]
    assert "(ρ) at γ = 0 is" in figures and "the cost target" in figures.partition("(τ) is")[2]


def test_a_run_that_stored_no_sum_is_still_explained(sqlite_company):
    stocked(sqlite_company).plan()
    (row,) = sqlite_company.sql("select figures from replen_lines")
    figures = {name: value for name, value in json.loads(row["figures"]).items() if name != "breakdown"}
    sqlite_company.sql("update replen_lines set figures = :figures", {"figures": json.dumps(figures)})
    told = sqlite_company.run("explain", "A")
    assert "Need before the supplier rules: 90. After them: 90" in section(told, "Recommendation")
    assert "The sum" not in told.out


def test_the_last_month_ends_before_the_plans_date(sqlite_company):
    stocked(sqlite_company).load("demand", f"sku,date,quantity\nA,2023-12-05,7\nA,{day(0)},900\nA,{day(1)},900")
    sqlite_company.plan()
    assert section(sqlite_company.run("explain", "A"), "Demand by month").endswith("2023 7 2024 0 0 0 0 260 20")


def test_a_components_history_includes_that_of_its_products(sqlite_company):
    company = stocked(sqlite_company)
    company.load("bills-of-materials", "sku,component,usage\nKIT,A,3")
    company.load("demand", steady_demand(["KIT"], quantity=2, days=28))
    company.plan()
    assert "The latest: 16, 16, 16" in section(company.run("explain", "A"), "History")


@pytest.mark.parametrize(("planned", "words"), [(True, "GHOST"), (False, "replen plan")])
def test_what_cannot_be_explained_is_refused(sqlite_company, planned, words):
    company = stocked(sqlite_company)
    if planned:
        company.plan()
    assert words in company.run("explain", "GHOST", status=2 if planned else 1).err
