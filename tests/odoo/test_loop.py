"""From a year of sales in a real Odoo to its receipts. The tests are the steps of one story, in order."""

import json
from contextlib import chdir
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import httpx
import pytest

from replen.db.database import close_databases
from tests.odoo.staff import SIX, UNITS, Staff, found_a_company
from tests.support.company import COMMAND, Company
from tests.support.odoo_replies import RECORDING, SETTINGS, key_of, our_figures
from tests.support.processes import Background
from tests.support.relay import Relay, Reply


class Story:
    """replen reaches Odoo through a relay, which records what passes and can lose it."""

    def __init__(self, address, keys, folder):
        self.address, self.keys, self.staff = address, keys, Staff(address, keys["staff"])
        self.today = datetime.now(ZoneInfo("America/Los_Angeles")).date()
        self.demand = found_a_company(self.staff, self.today)
        self.company = Company(folder, f"sqlite:///{folder / 'replen.db'}")
        self.relay, self.steps, self.replies = Relay(self.pass_on), [], {}

    def pass_on(self, request):
        headers = {name: value for name, value in request.headers.items() if name.startswith(("Auth", "X-"))}
        reply = httpx.post(
            self.address + request.path, json=request.body, headers=headers, timeout=600, trust_env=False
        )
        if reply.is_success:
            self.replies[key_of(request)] = reply.json()
        return Reply(reply.content, reply.status_code)

    def plan(self, step):
        """Stock and supply must be Odoo's own, and nothing may be left to guess."""
        self.replies = {}
        answer, figures = self.company.plan(None), self.staff.figures()
        assert our_figures(self.company) == figures
        assert "No match is in doubt" in self.company.run("matches").out
        self.steps.append({"step": step, "figures": figures, "replies": self.replies})
        self.replies = {}
        return answer

    def outbox(self):
        entries = json.loads(self.company.run("outbox", "--format", "json").out)
        return {(one["supplier"], one["location"]): one for one in reversed(entries)}

    def order_for(self, supplier, location="WH"):
        return self.staff.order_named(self.outbox()[supplier, location]["erp_number"])

    def drafts(self):
        return self.staff.ids("purchase.order", ("state", "=", "draft"))


@pytest.fixture(scope="module")
def story(odoo, tmp_path_factory, request):
    story = Story(*odoo, tmp_path_factory.mktemp("company"))
    with story.relay, chdir(story.company.folder), pytest.MonkeyPatch.context() as patch:
        patch.setenv("REPLEN_ODOO__KEY", story.keys["planner"])
        yield story
    close_databases()
    if request.config.getoption("record") and not request.session.testsfailed:
        known, steps = {}, []
        for step in story.steps:  # Each keeps only the replies that have changed.
            steps.append(
                step | {"replies": {key: one for key, one in step["replies"].items() if known.get(key) != one}}
            )
            known |= step["replies"]
        demand = [[*key, quantity] for key, quantity in story.demand.items()]
        recording = {"today": str(story.today), "demand": demand, "steps": steps}
        RECORDING.write_text(json.dumps(recording, separators=(",", ":")).replace('"/json/', '\n"/json/') + "\n")


def test_an_address_and_a_key_are_enough_and_check_names_what_is_missing(story, monkeypatch):
    company = story.company
    company.run("init", "--odoo", f"{story.address}/odoo/purchase")
    said = company.run("check").out
    assert "Warehouses: WH and EAST" in said and "Orders can be sent to Odoo" in said and "error" not in said
    assert "BOLT #5: Odoo's reordering rules order these by themselves" in said
    assert "no internal reference" in said and "same internal reference" in said
    for setting, value, complaint in (
        ("KEY", story.keys["outsider"], "may not read stock.move, read stock.warehouse.orderpoint"),
        ("KEY", story.keys["outsider"], "may not create purchase.order, write purchase.order"),
        ("KEY", "not-a-key", "refused the API key"),
        ("DATABASE", "other", "no such database"),
        ("COMPANY", "Other Ltd", "no company named Other Ltd. It has My Company"),
    ):
        with monkeypatch.context() as patch:
            patch.setenv(f"REPLEN_ODOO__{setting}", value)
            said = company.run("check", status=1).text
            assert said.count(complaint) == 1 and story.keys["outsider"] not in said


def test_a_backtest_against_the_reordering_rules_is_one_command(story, new_company):
    newcomer = new_company()
    newcomer.configure(SETTINGS.format(url=story.address))
    result = newcomer.backtest("--from", story.today - timedelta(weeks=26), "--solver", "min-max", "--solver", "auto")
    assert [one["solver"] for one in result] == ["min-max", "auto"]
    assert all(one["total"] > 0 for one in result)


def test_a_year_of_sales_is_read_in_stock_units_and_local_days(story):
    story.company.configure(SETTINGS.format(url=story.relay.url))
    story.plan("the first read")
    rows = story.company.exported("demand")
    assert {(row["sku"], row["location"], row["date"]): float(row["quantity"]) for row in rows} == story.demand
    assert story.company.line("OLD", "WH")["status"] == "dead"


def test_a_kill_in_mid_send_and_a_lost_reply_make_each_order_once(story):
    company, staff, relay = story.company, story.staff, story.relay
    company.run("approve", "--all")
    approved = company.orders("--approved")
    assert len({line["order_id"] for line in approved}) == 4

    def kill_once_created(request):
        reply = story.pass_on(request)
        if request.path.endswith("/load"):
            sender.kill()
        return reply

    relay.answer = kill_once_created
    with Background([*COMMAND, "send"], company.folder / "send.log") as sender:
        assert sender.wait() != 0
    (first,) = story.drafts()
    assert [one["state"] for one in story.outbox().values()] == ["unconfirmed"]
    # A buyer finds the draft, and changes even the field that names it.
    sku, line = next(iter(staff.lines_of(first).items()))
    staff.write(
        "purchase.order", [first], origin="", order_line=[[1, line["id"], {"product_qty": line["product_qty"] + 2}]]
    )
    edited = staff.lines_of(first)

    relay.answer = lambda request: (
        story.pass_on(request) if not request.path.endswith("/load") else story.pass_on(request) and None
    )
    assert company.run("send", status=1).out.count("is unconfirmed") == 3
    relay.answer = story.pass_on
    assert "Sent 3 orders" in company.run("send").out
    assert "No approved order" in company.run("send").out
    assert len(story.drafts()) == 4 and staff.lines_of(first) == edited

    for line in approved:
        order = story.order_for(line["supplier"], line["location"])
        if (order, line["sku"]) != (first, sku):
            draft = staff.lines_of(order)[line["sku"]]
            assert draft["product_uom_qty"] == line["quantity"]
            assert draft["price_subtotal"] == pytest.approx(
                line["quantity"] * (line["currency_unit_cost"] or line["unit_cost"])
            )
            assert draft["date_planned"] in (f"{line['due_date']} 19:00:00", f"{line['due_date']} 20:00:00")
            assert (draft["product_uom_id"] == staff.units[SIX]) == (line["sku"] == "BOLT")
    (lamps,) = staff.call("purchase.order", "read", [story.order_for("Lumen GmbH")], fields=["currency_id"])
    assert lamps["currency_id"][1] == "EUR" and staff.lines_of(lamps["id"])["LAMP"]["price_unit"] == 18


def test_drafts_are_supply_even_for_a_planner_that_never_sent_them(story, new_company):
    story.plan("four drafts")
    assert story.company.orders() == [] and story.company.orders("--approved") == []
    newcomer = new_company()
    newcomer.configure(SETTINGS.format(url=story.address))
    newcomer.plan(None)
    assert newcomer.orders() == []


def test_orders_are_followed_through_confirmation_edits_and_receipts(story):
    staff, acme, mill = story.staff, story.order_for("Acme"), story.order_for("Mill")
    receipts = {order: staff.confirm(order) for order in story.drafts() if order != story.order_for("Acme", "EAST")}
    story.plan("three confirmed")

    later = story.today + timedelta(days=40)
    bolts = staff.lines_of(acme)["BOLT"]
    staff.write("purchase.order.line", [bolts["id"]], product_qty=40, date_planned=f"{later} 20:00:00")
    story.plan("a quantity and a date changed")
    book = json.loads(story.company.run("open-orders", "--format", "json", "--location", "WH").out)
    assert [(line["outstanding"], date.fromisoformat(line["due_date"])) for line in book if line["sku"] == "BOLT"] == [
        (240, later)
    ]

    staff.finish(staff.receipts(acme), share=0.5)
    staff.finish(receipts[mill], share=0.5, backorder=False)
    story.plan("half received, with a backorder and without")
    assert story.company.line("BOLT", "WH")["on_order"] == 120 and story.company.line("FLOUR", "WH")["on_order"] == 0

    staff.take_back(receipts[acme][0], "BOLT", 12)
    staff.finish(staff.sell([("EAST", [("BOLT", 4, UNITS)])]))
    story.plan("a return to the vendor, and a sale today")
    assert story.company.orders("--approved") == [] and len(story.drafts()) == 1


def test_cancelled_and_deleted_orders_are_no_supply(story):
    staff, east = story.staff, story.order_for("Acme", "EAST")
    staff.call("purchase.order", "button_cancel", [story.order_for("Lumen GmbH"), east])
    staff.call("purchase.order", "unlink", [east])
    story.plan("one cancelled and one deleted")
    assert story.company.line("LAMP", "WH")["on_order"] == story.company.line("BOLT", "EAST")["on_order"] == 0


def test_stock_between_warehouses_counts_once(story):
    staff = story.staff
    main, east = (staff.warehouses[code]["lot_stock_id"] for code in ("WH", "EAST"))
    transfer = staff.move("BOLT", 30, main, east)
    story.plan("a transfer confirmed")
    staff.finish([transfer])
    (transit,) = staff.ids("stock.location", ("name", "=", "Inter-warehouse transit"))
    staff.finish([staff.move("BOLT", 10, main, transit)])
    staff.move("BOLT", 10, transit, east)
    story.plan("that transfer done, and another on the road")
    assert story.company.line("BOLT", "EAST")["on_order"] == 10


def test_a_new_code_takes_the_history_along(story):
    staff = story.staff
    old = next(sku for sku in staff.products if sku.startswith("#"))
    staff.products["WASHER"] = staff.products.pop(old)
    staff.write("product.product", [staff.products["WASHER"]], default_code="WASHER")
    staff.call(
        "stock.warehouse.orderpoint", "unlink", staff.ids("stock.warehouse.orderpoint", ("trigger", "=", "auto"))
    )
    story.plan("a product renamed, and a rule deleted")
    skus = [row["sku"] for row in story.company.exported("demand")]
    assert old not in skus and skus.count("WASHER") == 19
    assert story.company.line("BOLT #5", "WH")["status"] != "not-planned"


def test_a_refusal_stops_no_other_order_and_a_draft_deleted_at_once_is_cancelled(story, new_company):
    staff, company = story.staff, new_company()
    company.configure(SETTINGS.format(url=story.address))
    company.plan(None)
    for sku in ("LAMP", "FLOUR"):
        company.run("order", sku, "--quantity", 7)
    company.run("order", "BOLT", "--location", "EAST", "--quantity", 7, "--force")
    staff.write("product.product", [staff.products["LAMP"]], purchase_ok=False)
    said = company.run("send", status=1).out
    assert "Sent 2 orders" in said and "is refused. LAMP is archived in Odoo, or cannot be purchased." in said
    staff.write("product.product", [staff.products["LAMP"]], purchase_ok=True)
    assert "Sent 1 order," in company.run("send").out

    drafts = {sku: order for order in story.drafts() for sku in staff.lines_of(order)}
    odd = staff.lines_of(drafts["BOLT"])["BOLT"]
    assert (odd["product_qty"], odd["product_uom_id"], odd["price_unit"]) == (7, staff.units[UNITS], 2)
    staff.call("purchase.order", "button_cancel", [drafts["FLOUR"]])
    staff.call("purchase.order", "unlink", [drafts["FLOUR"]])
    assert "Deleted in the ERP after they were sent, and so cancelled: FLOUR at WH" in company.plan(None).text
    assert our_figures(company) == staff.figures()
