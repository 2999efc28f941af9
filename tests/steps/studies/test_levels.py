import pytest

from benchmarks.looking_ahead import cost_on_monthly_levels, loaded
from replen.simulation.simulate import simulate
from tests.support.chain import ITEMS, chain, listed
from tests.support.company import EVERY_DAY, MONDAY, day, steady_demand


@pytest.mark.parametrize("solver", ["auto", "dynamic-rq"])
def test_min_max_on_monthly_levels_costs_about_what_their_solver_does(sqlite_company, solver):
    chain(sqlite_company, f"shortage_cost = 3\nsolver = '{solver}'", weeks_ahead=26, plan=False)
    case = loaded(str(MONDAY))
    assert cost_on_monthly_levels(*case) < 1.05 * simulate(*case).sums.total.sum()


def test_they_need_no_stock_and_load_back_as_products(sqlite_company):
    company = chain(sqlite_company, plan=False)
    company.run("remove", "stock")
    company.run("levels", "--as-of", MONDAY, "--output", "levels.csv")
    rows = listed(company, "levels", "--as-of", MONDAY)
    assert list(rows[0]) == ["sku", "location", "safety_stock", "min_stock", "max_stock"] and len(rows) == len(ITEMS)
    assert all(one["min_stock"] < one["max_stock"] and 0 <= one["safety_stock"] <= one["max_stock"] for one in rows)
    assert "24 rows" in company.run("import", "products", "levels.csv").out


def test_steady_demand_gets_the_lead_times_demand_and_order_days_add_their_gap(sqlite_company):
    company = sqlite_company
    company.configure(f"[planning]\n{EVERY_DAY}")
    company.load("demand", steady_demand("ABCD"))
    company.load(
        "products",
        "sku,supplier,lead_time,solver,min_stock,max_stock\nA,,3,,,\nB,ACME,3,,,\nC,,3,min-max,55,90\nD,,,,,",
    )
    company.load("suppliers", "supplier,order_days\nACME,thu")
    assert "Left out 1 item" in company.run("levels", "--as-of", day(0)).err
    levels = {one["sku"]: (one["min_stock"], one["max_stock"]) for one in listed(company, "levels", "--as-of", day(0))}
    assert levels == {"A": (39, 40), "B": (99, 100), "C": (55, 90)}
