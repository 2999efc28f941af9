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
    assert "Need before the supplier rules: 85. After them: 96, due 2024-06-06." in section(told, "Recommendation")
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
    assert "γ" in figures and "τ" in figures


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
