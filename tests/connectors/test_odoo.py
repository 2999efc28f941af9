"""The Odoo reader, against replies that were recorded from a real server. tests/odoo has the real one."""

import json
from datetime import date

import pytest

from replen.settings import Settings
from tests.support.odoo_replies import RECORDING, SETTINGS, key_of, our_figures
from tests.support.relay import Relay, Reply

RECORDED, KEY = json.loads(RECORDING.read_text()), "s3cret-api-key"


class Replay(Relay):
    def __init__(self):
        super().__init__(self.recorded)
        self.replies = dict(RECORDED["steps"][0]["replies"])

    def recorded(self, request):
        if key_of(request) not in self.replies:
            return Reply({"name": "", "message": f"Record anew: {key_of(request)}"}, 500)
        return Reply(self.replies[key_of(request)])

    def once(self, path_ending, reply):
        """Answers the first such call in another way."""

        def answer(request):
            if not request.path.endswith(path_ending):
                return self.recorded(request)
            self.answer = self.recorded
            return reply

        self.answer = answer


@pytest.fixture
def odoo(monkeypatch):
    monkeypatch.setenv("REPLEN_ODOO__KEY", KEY)
    monkeypatch.setattr(Settings, "today", lambda self, now=None: date.fromisoformat(RECORDED["today"]))
    with Replay() as replaying:
        yield replaying


@pytest.fixture
def shop(sqlite_company, odoo):
    sqlite_company.configure(SETTINGS.format(url=odoo.url))
    return sqlite_company


def rows(company, kind, *columns):
    return {tuple(row[name] for name in columns) for row in company.exported(kind)}


def test_stock_and_supply_equal_odoo_s_own_at_each_step(new_company, postgres, odoo):
    company = new_company("postgresql")  # The other tests here use SQLite.
    company.configure(SETTINGS.format(url=odoo.url))
    assert len(RECORDED["steps"]) == 10
    for number, step in enumerate(RECORDED["steps"]):
        odoo.replies |= step["replies"]
        odoo.requests.clear()
        company.plan(None)
        assert our_figures(company) == step["figures"], step["step"]
        # The last step gives a product a new code.
        assert any("1900-01-01" in str(request.body) for request in odoo.requests) == (number in (0, 9))
    assert KEY not in str(company.sql("select * from replen_runs") + company.sql("select * from replen_state"))


def test_units_days_codes_and_terms_are_read_by_what_they_mean(shop, odoo):
    shop.plan(None)
    demand = {
        (sku, location, day, float(n))
        for sku, location, day, n in rows(shop, "demand", "sku", "location", "date", "quantity")
    }
    assert demand == set(map(tuple, RECORDED["demand"]))
    pages = [one for one in odoo.requests if "production" in str(one.body) and "1900" in str(one.body)]
    assert len(pages) == 2
    terms = (
        "supplier",
        "lead_time_days",
        "unit_cost",
        "currency",
        "moq",
        "purchase_unit_size",
        "min_stock",
        "max_stock",
        "active",
    )
    products = {row[:2]: row[2:] for row in rows(shop, "products", "sku", "location", *terms)}
    assert {sku for sku, _ in products} == {"BOLT", "BOLT #5", "#6", "LAMP", "FLOUR", "OLD", "NEW"}
    assert products["BOLT", "EAST"] == ("Acme", "7", "2", "", "12", "6", "40", "150", "true")
    assert products["LAMP", ""] == ("Lumen GmbH", "14", "18", "EUR", "0", "", "", "", "true")
    assert products["OLD", ""][-1] == "false" and products["NEW", ""][:3] == ("", "", "7")
    assert rows(shop, "price-breaks", "sku", "quantity", "unit_cost") == {("BOLT", "300", "1.8")}
    assert rows(shop, "sources", "sku", "supplier", "unit_cost", "pack_size") == {("BOLT", "Quick", "9", "1")}
    assert rows(shop, "exchange-rates", "currency", "rate") == {("EUR", "1.25")}
    assert rows(shop, "customer-orders", "sku", "location", "quantity") == {("FLOUR", "WH", "40")}
    assert rows(shop, "purchase-orders", "sku", "quantity", "received_quantity", "status") == {
        ("BOLT", "60", "24", "closed")
    }


def test_a_query_or_a_skip_takes_a_kind_from_odoo(shop, odoo):
    (shop.folder / "own.db").touch()
    own = (
        """[source]\nurl = "sqlite:///own.db"\nprice_breaks = "select 'LAMP' as sku, 9 as quantity, 17 as unit_cost\""""
    )
    shop.configure(SETTINGS.format(url=odoo.url).replace("[source]", own) + 'skip = ["sources"]')
    shop.plan(None)
    assert rows(shop, "price-breaks", "sku", "quantity") == {("LAMP", "9")} and shop.exported("sources") == []


def test_calls_keep_to_the_rate_and_to_a_pause_that_is_asked_for(shop, odoo, monkeypatch):
    pauses = []
    monkeypatch.setattr(
        "replen.connectors.odoo.client.time", type("Clock", (), {"monotonic": lambda: 0, "sleep": pauses.append})
    )
    monkeypatch.setenv("REPLEN_ODOO__CALLS_PER_SECOND", "0.5")
    odoo.once("stock.quant/search_read", Reply(b"Slow down", 429, {"Retry-After": "30"}))
    shop.plan(None)
    assert sorted(pauses) == [0, *[2] * (len(odoo.requests) - 2), 30]


@pytest.mark.parametrize("fault", [None, Reply(b"<html>Bad gateway</html>", 502)], ids=["lost", "502"])
def test_a_passing_fault_is_tried_again(shop, odoo, fault):
    odoo.once("stock.move/search_read", fault)
    assert "Trying again" in shop.plan(None).err
    assert our_figures(shop) == RECORDED["steps"][0]["figures"]


def test_a_receipt_in_mid_read_has_stock_and_orders_read_again(shop, odoo):
    odoo.once("stock.move/search_count", Reply(0))
    assert "Goods were received in Odoo while" in shop.plan(None).err
    assert sum(request.path.endswith("stock.quant/search_read") for request in odoo.requests) == 2


@pytest.mark.parametrize(
    ("call", "reply", "complaint"),
    [
        (
            "version_info",
            Reply({"result": {"server_version": "18.0", "server_version_info": [18, 0]}}),
            "is version 18.0",
        ),
        (
            "version_info",
            Reply({"result": {"server_version": "saas~19.1", "server_version_info": ["saas~19", 1]}}),
            "saas~19.1",
        ),
        ("version_info", Reply(b"<html>Welcome</html>"), "No Odoo answers"),
        ("version_info", Reply(b"", 301, {"Location": "https://erp.example/x"}), "redirects to https://erp.example."),
        ("context_get", Reply({"name": "Unauthorized", "message": "Invalid apikey"}, 401), "refused the API key"),
        (
            "stock.quant/search_read",
            Reply({"name": "ValueError", "message": f"Invalid field {KEY}"}, 500),
            "Invalid field ***",
        ),
    ],
)
def test_a_lasting_fault_is_named_and_stores_nothing(shop, odoo, call, reply, complaint):
    odoo.once(call, reply)
    said = shop.plan(None, status=1).text
    assert complaint in said and "Trying again" not in said and KEY not in said
    assert shop.exported("products") == []


def test_another_currency_than_odoo_s_is_refused(shop, monkeypatch):
    monkeypatch.setenv("REPLEN_PLANNING__CURRENCY", "EUR")
    assert "the company's currency in Odoo is USD" in shop.plan(None, status=2).err


def test_init_adds_odoo_to_the_settings_once_and_never_a_key(sqlite_company):
    company, file = sqlite_company, sqlite_company.folder / "replen.toml"
    company.configure('[planning]\nperiod = "week"')
    for _ in range(2):
        company.run("init", "--odoo", "https://ERP.example/odoo/purchase?debug=1")
    assert file.read_text().count('url = "https://erp.example"') == 1 and '"week"' in file.read_text()
    assert company.run("check", status=1).out.count("Put it in the variable REPLEN_ODOO__KEY") == 1
    for url, complaint in (
        ("https://other.example", "already has an [odoo] section"),
        ("erp.example", "should be a web address"),
        ("https://ann:s3cret@erp.example", "no name or password"),
    ):
        said = company.run("init", "--odoo", url, status=2).err
        assert complaint in said and "s3cret" not in said
