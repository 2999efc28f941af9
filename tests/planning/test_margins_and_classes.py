import json

from tests.support.chain import chain
from tests.support.company import EVERY_DAY, MONDAY, steady_demand


def test_a_lost_sale_costs_its_margin_unless_a_cost_or_a_target_is_given(sqlite_company):
    company = sqlite_company
    company.configure(f"[planning]\n{EVERY_DAY}\n[defaults]\nlead_time = 2\nunit_cost = 4\nbackorder_fraction = 0")
    company.load("demand", steady_demand("ABCDE"))
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},0\n" for sku in "ABCDE"))
    company.load(
        "products",
        "sku,selling_price,shortage_cost,service_level,backorder_fraction\nA,11,,,\nB,11,3,,\nC,11,,0.9,\nD,11,,,1\nE,3,,,",
    )
    company.plan()
    assert [sku for sku in "ABCDE" if "costs its margin" in company.line(sku)["assumed"]] == ["A"]
    assert "shortage cost 7;" in " ".join(company.run("explain", "A").out.split())
    # Each is 30 short until the next order can arrive. One that sells below cost is counted at cost.
    assert (company.line("A")["money_at_risk"], company.line("E")["money_at_risk"]) == (210, 120)


def test_classes_rank_by_margin_where_it_is_known(sqlite_company):
    company = chain(sqlite_company)
    assert company.line("P0", "N")["abc"] != "A"
    company.load("products", "sku,selling_price\nP0,2000")
    company.plan()
    assert company.line("P0", "N")["abc"] == "A"


def test_each_class_gets_its_service_target_unless_the_product_has_its_own(sqlite_company):
    company = chain(sqlite_company, "service_level = 0.7\n[service_by_class]\na = 0.99\nb = 0.9", plan=False)
    company.load("products", "sku,service_level\nP11,0.6")
    company.plan()
    figures = company.sql("select recommendation_id as id, figures from replen_lines")
    targets = {one["id"]: json.loads(one["figures"])["service_level"] for one in figures}
    found = {
        (line["abc"], targets[line["recommendation_id"]]) for line in company.orders("--all") if line["sku"] != "P11"
    }
    assert found == {("A", 0.99), ("B", 0.9), ("C", 0.7)}
    assert targets[company.line("P11", "N")["recommendation_id"]] == 0.6
