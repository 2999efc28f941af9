"""The JSON API, on a real server."""

import io
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

from tests.support.company import MONDAY, day, run_sql, steady_demand
from tests.support.network import open_chain
from tests.support.web import Api, account, count, placed, serving, stocked


def skus(api, path):
    return "".join(line["sku"] for line in api.read(path)["items"])


def test_lists_equal_the_command_s_and_filter_sort_and_page(company):
    stocked(company)
    with serving() as api:
        assert api.read("/recommendations?supplier=&location=&status=&limit=&after=")["items"] == company.orders()
        first = api.read("/recommendations?limit=2")
        rest = api.read(f"/recommendations?limit=2&after={first['next']}")
        assert (first["items"] + rest["items"], rest["next"], first["value"]) == (company.orders(), None, 820)
        assert skus(api, "/recommendations?status=out-of-stock") == "D"
        assert skus(api, "/lines?sort=value") == "BDAC" and skus(api, "/lines?sort=sku&reverse=true") == "DCBA"
        assert skus(api, "/lines?sort=sku&limit=2&after=2") == "CD" and api.read("/lines?limit=3")["next"] == 3
        found = {words: skus(api, f"/lines?sort=sku&q={words}") for words in ("bolt", "acme+tie", "öse", "%25", "_")}
        assert found == {"bolt": "AD", "acme+tie": "C", "öse": "B", "%25": "", "_": ""}
        company.sql(f"insert into replen_decisions (recommendation_id, decision) values ({api.ids()['A']}, 'approve')")
        assert skus(api, "/lines?show=undecided&sort=sku") == "BD"
        acme = api.read("/overview")["suppliers"][0]
        assert [acme[name] for name in ("supplier", "lines", "value", "approved_value")] == ["ACME", 1, 400, 120]
        assert api.read("/supplier-order?supplier=ACME")["progress"][0]["value"] == 520
        assert (
            api.read(f"/items/{api.read('/lines?q=brass')['items'][0]['item_id']}")["recommendation"]["quantity"] == 80
        )


def test_decisions_are_all_or_none_and_never_order_twice(company):
    stocked(company)
    with serving() as api:
        ids = api.ids()
        refused = api.decide(ids["B"], ids["A"], quantity=15)
        assert (refused.status_code, refused.json()["code"], placed(company)) == (422, "not-whole-packs", [])
        assert "--force" not in refused.text and "multiple of 10" in refused.text
        with ThreadPoolExecutor(6) as pool:
            answers = list(pool.map(lambda _: api.decide(ids["A"]), range(6)))
        assert sorted(answer.json()["repeats"] for answer in answers) == [0, 1, 1, 1, 1, 1]
        for other in ({"quantity": 70}, {"decision": "reject"}):
            late = api.decide(ids["B"], ids["A"], **other)
            assert late.status_code == 409 and "A: local has already approved 60" in late.json()["message"]
        assert (
            api.decide(ids["C"]).json()["code"] == "nothing-to-order" and api.decide(ids["C"] + 99).status_code == 409
        )
        assert api.decide(ids["B"], quantitty=5).status_code == 422 and placed(company) == [("A", 60)]

        count(company, B=10)
        company.plan()
        stale = api.decide(ids["B"])
        assert stale.status_code == 409 and "recommends 90, where it was 80" in stale.json()["changes"][0]["message"]
        assert api.decide(ids["A"]).json()["repeats"] == 1
        again = api.decide(api.ids()["B"], api.ids()["A"], quantity=60)
        assert again.status_code == 409 and placed(company) == [("A", 60)]


def test_a_decision_is_undone_until_its_line_is_sent(company):
    stocked(company)
    with serving() as api:
        ids = api.ids()
        made = api.decide(ids["A"]).json()["decisions"] + api.decide(ids["B"], decision="reject").json()["decisions"]
        assert api.decide(ids["B"]).status_code == 409
        undoing = {"decision_ids": [one["decision_id"] for one in made]}
        assert api.post("/decisions/undo", json=undoing).status_code == 200
        assert placed(company) == [] and len(company.sql("select * from replen_recommendations")) == 3
        company.plan()
        assert company.quantities() == {"A": 60, "B": 80, "D": 100}

        ids = api.ids()
        newest = api.decide(ids["A"], ids["B"]).json()["decisions"][-1]["decision_id"]
        assert api.post("/decisions/undo", json=undoing).json()["repeats"] == 2 and len(placed(company)) == 2
        api.decide(ids["C"], quantity=7)
        book = openpyxl.load_workbook(io.BytesIO(api.get(f"/purchase-order?supplier=ACME&up_to={newest}").content))
        assert {"A", "B", "C"} & {cell for row in book.active.values for cell in row} == {"A", "B"}
        sending = {"supplier": "ACME", "up_to": newest, "lines": 2}
        assert api.post("/sent", json=sending | {"lines": 3}).status_code == 409
        assert [api.post("/sent", json=sending).json()["lines"] for _ in range(2)] == [2, 0]
        assert [line["sku"] for line in company.orders("--approved")] == ["C"]
        assert api.post("/decisions/undo", json={"decision_ids": [newest]}).json()["code"] == "cannot-undo"
        assert [one["code"] for one in api.read("/actions")["items"]] == ["sent", "undid"]


def test_an_open_line_is_changed_only_as_it_was_seen(api, sqlite_company):
    api.decide(api.ids()["A"])
    line = f"/open-orders/{api.read('/open-orders')['items'][0]['line_id']}"
    receipt = {"outstanding": 60, "quantity": 20}
    assert [api.post(f"{line}/receive", json=receipt).status_code for _ in range(2)] == [200, 409]
    assert api.post(f"{line}/amend", json={"outstanding": 40, "due_date": str(day(9))}).status_code == 200
    assert [(one["outstanding"], one["due_date"]) for one in api.read("/open-orders")["items"]] == [(40, str(day(9)))]
    assert [api.post(f"{line}/cancel", json={"outstanding": 40}).status_code for _ in range(2)] == [200, 409]
    assert api.read("/open-orders")["count"] == 0 and placed(sqlite_company) == []


def test_a_trial_equals_the_next_plan_and_saves_nothing(company):
    open_chain(company, DC=60).plan()
    with serving() as api:
        item = f"/items/{api.read('/lines?location=DC')['items'][0]['item_id']}"
        shop = f"/items/{api.read('/lines?location=NORTH')['items'][0]['item_id']}"
        assert api.post(f"{item}/trial", json={}).json()["quantity"] == company.line("A", "DC")["quantity"] == 40
        change = {"terms": {"lead_time_days": 9, "pack_size": 25}}
        tried = api.post(f"{item}/trial", json=change).json()["quantity"]
        company.plan()
        assert tried == 150 and company.line("A", "DC")["quantity"] == 40
        api.patch(item, json=change).raise_for_status()
        company.plan()
        assert company.line("A", "DC")["quantity"] == tried

        override = {"override": {"start_date": str(MONDAY), "end_date": str(day(30)), "uplift": 1}}
        assert api.post(f"{shop}/trial", json=override).json()["quantity"] == 30
        api.patch(shop, json=override).raise_for_status()
        assert len(company.exported("forecast-overrides")) == 1
        api.patch(shop, json={"drop_override": str(MONDAY)}).raise_for_status()
        assert company.exported("forecast-overrides") == []
        assert api.patch(item, json={"terms": {"service_level": 400}}).status_code == 422
        assert api.patch(item, json={"terms": {"min_stock": 9, "max_stock": 3}}).json()["code"] == "min-above-max"
        assert skus(api, "/transfers") == "AA" and api.read("/overview")["senders"][0]["lines"] == 2


def test_a_value_that_the_source_owns_says_so_and_stays(sqlite_company):
    source = f"sqlite:///{sqlite_company.folder / 'erp.db'}"
    run_sql(source, "create table parts as select 'A' as sku, 4 as lead_time_days")
    stocked(sqlite_company, f"[source]\nurl = '{source}'\nproducts = 'select * from parts'")
    with serving() as api:
        item = f"/items/{api.read('/lines?q=anchor')['items'][0]['item_id']}"
        assert [term["name"] for term in api.read(item)["terms"] if term["from_source"]] == [
            "lead_time_days",
            "lead_time",
        ]
        assert "From the source" in api.get(api.address + item).text
        assert api.patch(item, json={"terms": {"lead_time_days": 9}}).json()["code"] == "source-owns"
        assert api.patch(item, json={"terms": {"moq": 200}}).status_code == 200


def test_an_item_that_was_not_planned_can_be_tried_with_a_lead_time(api, sqlite_company):
    sqlite_company.load("demand", steady_demand("E"))
    count(sqlite_company, E=0)
    sqlite_company.plan()
    (line,) = api.read("/lines?status=not-planned")["items"]
    trial = f"/items/{line['item_id']}/trial"
    assert "no product row" in api.post(trial, json={}).json()["reason"]
    assert api.post(trial, json={"terms": {"lead_time_days": 2}}).json()["quantity"] >= 10
    assert api.post(f"/items/{line['recommendation_id']}/trial", json={}).status_code == 404


def test_each_role_reaches_only_its_routes(api):
    tokens = {role: account(role, role) for role in ("viewer", "buyer", "admin")} | {"nobody": "made-up"}
    routes = [
        (method.upper(), path.format(kind="check" if "jobs" in path else "stock", item_id=1, line_id=1, outbox_id=1))
        for path, methods in api.read("/openapi.json")["paths"].items()
        for method in methods
        if path not in ("/api/v1/session", "/api/v1/password")
    ]
    assert len(routes) > 30
    for role in ("nobody", "viewer", "buyer"):
        with Api(api.address, tokens[role]) as client:
            for method, path in routes:
                if role == "buyer" and "/imports/" not in path:
                    continue
                status = client.request(method, api.address + path, json={}).status_code
                if role == "nobody" or method != "GET":
                    assert status == (401 if role == "nobody" else 403), (role, method, path)
                else:
                    assert status not in (401, 403), path
    with Api(api.address, tokens["buyer"]) as buyer, Api(api.address, tokens["admin"]) as admin:
        assert buyer.decide(buyer.ids()["A"]).json()["decisions"][0]["decided_by"] == "buyer"
        assert admin.post("/imports/stock", content=f"sku,date,on_hand\nA,{MONDAY},7").json()["total_quantity"] == 7
    assert api.get(f"{api.address}/items/1").headers["location"] == "/sign-in?next=%2Fitems%2F1"


@pytest.mark.slow
def test_a_job_runs_once_at_a_time_and_its_failure_is_told(api, sqlite_company):
    asked = [api.post("/jobs/plan", json={"as_of": str(day(offset))}) for offset in (1, 1, 2)]
    assert [answer.status_code for answer in asked] == [202, 202, 409]
    assert api.finished("plan")["result"] == {"run_id": 2} and api.read("/runs")["count"] == 2
    sqlite_company.configure("[planning]\nperiod = 'fortnight'")
    api.post("/jobs/check")
    assert "planning.period" in api.finished("check")["error"]
