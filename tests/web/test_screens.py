"""Each screen's work in Chromium, against a real server."""

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.company import MONDAY, day, steady_demand
from tests.support.erps import APPROVED, WebhookErp, with_approvals
from tests.support.min_max import stocked
from tests.support.network import open_chain
from tests.support.relay import Reply
from tests.support.web import AWKWARD, PASSWORD, account, count, placed, serving

pytestmark = pytest.mark.servers
ACME, PHONE = "/orders?supplier=ACME", {"width": 375, "height": 700}


def press(page, name, **options):
    page.get_by_role("button", name=name, exact=True).click(**options)


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name, exact=True).click()


def says(page, text):
    expect(page.locator(".message")).to_contain_text(text)


def sign_in(page, name):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.locator(".who")).to_have_text(name)
    return page


def is_sound(page):
    """It has no serious fault by axe, and nothing sticks out sideways."""
    found = Axe().run(page).response["violations"]
    serious = [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]
    assert serious == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def test_a_supplier_s_order_from_today_to_sent(api, sqlite_company, visit):
    page = visit(api, "/")
    expect(page.locator("#stale")).to_contain_text("made for 3 Jun 2024")
    expect(page.locator("#attention tbody tr").first).to_contain_text(AWKWARD)
    is_sound(page)
    follow(page, "ACME")
    expect(page.locator(".goal")).to_contain_text("520.00 of 500.00, reached")
    page.get_by_label("Quantity of B").fill("70")
    expect(page.locator("#total")).to_have_text("470.00")
    expect(page.locator(".goal")).to_contain_text("30.00 short")
    page.get_by_label("Quantity of A").fill("65")
    expect(page.get_by_text("Packs of 10")).to_be_visible()
    page.reload()
    press(page, "Approve all 2")
    says(page, "multiple of 10")
    is_sound(page)
    assert placed(sqlite_company) == []
    press(page, "Do it all the same")
    says(page, "Approved 2 lines, worth 480.00.")
    press(page, "Undo A")
    page.get_by_label("Choose A", exact=True).check()
    page.get_by_label("Snooze until").fill(str(day(5)))
    press(page, "Snooze until")
    expect(page.locator("#decided")).to_contain_text("Snoozed until 8 Jun 2024")

    follow(page, "Add a line")
    page.get_by_label("Quantity of C").fill("150")
    expect(page.locator("#total")).to_have_text("135.00")  # at its price break
    page.keyboard.press("Control+Enter")
    says(page, "Approved 1 line, worth 135.00.")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the purchase order").click()
    download.value.save_as("order.xlsx")
    assert {70, 150} <= {cell for row in openpyxl.load_workbook("order.xlsx").active.values for cell in row}
    press(page, "Mark as sent")
    says(page, "Marked as sent.")
    assert placed(sqlite_company) == [("B", 70), ("C", 150)] and sqlite_company.orders("--approved") == []
    page.goto("/activity")
    expect(page.locator("main")).to_contain_text("Approved, and undone by local")
    is_sound(page)


def test_two_buyers_a_viewer_and_an_admin(api, sqlite_company, visit):
    for name, role in (("ann", "buyer"), ("bob", "admin"), ("vic", "viewer")):
        account(name, role, PASSWORD)
    is_sound(ann := visit(api, ACME))
    ann, bob = sign_in(ann, "ann"), sign_in(visit(api, ACME), "bob")
    bob.get_by_label("Quantity of A").fill("90")
    bob.get_by_label("Quantity of B").fill("85")
    ann.get_by_role("button", name="Approve A", exact=True).dblclick()
    says(ann, "Approved 1 line")
    press(bob, "Approve all 2")
    says(bob, "Nothing was ordered or changed. A: ann has already approved 60. You had typed 90.")
    expect(bob.get_by_label("Quantity of B")).to_have_value("85")
    expect(bob.locator("#decided")).to_contain_text("ann")
    assert placed(sqlite_company) == [("A", 60)]

    vic = sign_in(visit(api, "/sign-in?next=//other.example"), "vic")
    for path in (ACME, "/items/1", "/order-book", "/data", "/runs", "/outlook"):
        vic.goto(path)
        assert set(vic.locator("main button:visible").all_inner_texts()) <= {"Search"}, path
    for page, uploads in ((ann, 0), (bob, 1)):
        page.goto("/data")
        expect(page.locator("#upload")).to_have_count(uploads)
    follow(ann, "ann")
    press(ann, "Sign out")
    expect(ann.get_by_role("heading", name="Sign in")).to_be_visible()


def test_a_new_plan_in_mid_edit_and_a_lost_reply_order_once(api, sqlite_company, visit):
    page = visit(api, ACME)
    page.get_by_label("Quantity of B").fill("85")
    count(sqlite_company, B=10)
    sqlite_company.plan()
    press(page, "Approve B")
    says(page, "B: a newer plan recommends 90, where it was 80.")
    expect(page.get_by_label("Quantity of B")).to_have_value("85")
    assert placed(sqlite_company) == []

    page.route("**/decisions", lambda route: (route.fetch(), route.abort()), times=1)
    press(page, "Approve B")
    says(page, "The connection was lost")
    assert placed(sqlite_company) == [("B", 85)]
    press(page, "Try again")
    says(page, "Approved 1 line")
    assert placed(sqlite_company) == [("B", 85)]


def test_an_item_is_found_changed_and_ordered_on_a_phone(api, sqlite_company, visit):
    page = visit(api, "/order-book", viewport=PHONE)
    page.keyboard.press("/")
    with page.expect_navigation():
        page.keyboard.type("brass\n")
    expect(page.locator("tbody tr")).to_have_count(1)
    is_sound(page)
    follow(page, "B")
    expect(page.get_by_role("img", name="B: the forecast is 10 a day")).to_be_visible()
    page.get_by_label("Max stock").fill("140")
    press(page, "See the new quantity")
    expect(page.locator("#trial")).to_contain_text("It would order 120, where the plan has 80.")
    is_sound(page)
    stored = "select max_stock from replen_products where sku = 'B'"
    assert sqlite_company.sql(stored) == [{"max_stock": 100}]
    press(page, "Save")
    says(page, "Saved.")
    press(page, "Approve")
    says(page, "Approved 1 line")
    assert sqlite_company.sql(stored) == [{"max_stock": 140}] and placed(sqlite_company) == [("B", 80)]
    page.go_back()
    expect(page.get_by_label("Search", exact=True)).to_have_value("brass")
    page.goto("/")
    is_sound(page)


def test_the_order_book_receives_amends_cancels_and_settles(api, sqlite_company, visit):
    api.decide(api.ids()["A"], api.ids()["B"])
    late = f"order_id,sku,supplier,quantity,ordered_date,due_date\nPO-1,D,,30,{day(-9)},{day(-2)}"
    sqlite_company.load("purchase-orders", f"{late}\nPO-2,B,ACME,50,{day(1)},{day(12)}")
    page = visit(api, "/order-book")
    expect(page.locator("#book tbody tr").first).to_contain_text("Chase")
    is_sound(page)
    press(page, "Two orders")
    says(page, "Settled.")
    press(page, "Receive D in PO-1")
    page.get_by_label("Quantity that came").fill("10")
    page.keyboard.press("Enter")
    says(page, "Received.")
    press(page, "Amend D in PO-1")
    page.get_by_label("Due", exact=True).fill(str(day(6)))
    press(page, "Save")
    says(page, "Amended.")
    page.get_by_role("button", name="Amend A in").click()
    press(page, "Cancel the line")
    says(page, "Cancelled.")
    awaited = sqlite_company.sql("select sku, outstanding, due_date from replen_open_orders order by 1, 2")
    assert [tuple(row.values()) for row in awaited] == [
        ("B", 50, str(day(12))),
        ("B", 80, str(day(3))),
        ("D", 20, str(day(6))),
    ]


def test_transfers_are_approved_apart_from_purchases(sqlite_company, visit):
    open_chain(sqlite_company, DC=60).plan()
    with serving() as api:
        page = visit(api, "/", viewport=PHONE)
        follow(page, "DC")
        is_sound(page)
        press(page, "Approve all 2")
        says(page, "Approved 2 lines.")
        press(page, "Mark as sent")
        says(page, "Marked as sent.")
    assert placed(sqlite_company) == [("A", 10), ("A", 10)] and len(sqlite_company.orders()) == 1


def test_a_newcomer_gets_from_three_files_to_a_plan_and_its_outlook(sqlite_company, visit):
    def load(text, correction=None):
        page.locator("#file").set_input_files({"name": "export.csv", "mimeType": "text/csv", "buffer": text.encode()})
        if correction:
            expect(page.locator("#understood .bad")).to_contain_text("export.csv")
            page.get_by_label(correction[0]).fill(correction[1])
            page.keyboard.press("Tab")
            expect(page.locator("#understood")).to_contain_text("Total quantity1,800")
            assert sqlite_company.exported("demand") == []
            is_sound(page)
        press(page, "Load it")
        says(page, f"Loaded {text.count(chr(10)) - 1} rows.")
        press(page, "Dismiss")

    with serving() as api:
        page = visit(api, "/")
        load(steady_demand("AB").replace("quantity", "Zork"), ("quantity (needed)", "Zork"))
        load("sku,lead_time,unit_cost\nA,3,2\nB,3,5\n")
        load(f"sku,date,on_hand\nA,{MONDAY},5\nB,{MONDAY},900\n")
        press(page, "Make the first plan")
        expect(page.get_by_role("heading", level=1)).to_have_text("Today Plan of 3 Jun 2024")
        assert list(sqlite_company.quantities()) == ["A"]
        for path, start, result in (
            ("/data", "Check the data", ".finding"),
            ("/outlook", "Project", "[data-chart=projection] svg"),
            ("/outlook/what-if", "Compare", "[data-chart=curve] svg"),
            ("/outlook/review", "Review the last twelve months", "[data-chart=held] svg"),
            ("/outlook/backtest", "Replay", "[data-chart=cumulative] svg"),
            ("/runs", "Plan now", "#runs tbody tr:nth-child(2)"),
        ):
            page.goto(path)
            if start == "Replay":
                page.get_by_label("From").fill(str(day(-7)))
            press(page, start)
            expect(page.locator(f"{result}, .bad").first).to_be_visible()
            assert page.locator(".bad").all_inner_texts() == []
            is_sound(page)
        api.finished("plan")
        assert sqlite_company.sql("select count(*) as n from replen_projection") == [{"n": 12}]
        sqlite_company.sql("update replen_runs set status = 'failed', error = 'No luck.' where id = 2")
        sqlite_company.sql("update replen_runs set is_current = (id = 1)")
        page.goto("/")
        expect(page.locator("#failed")).to_contain_text("No luck.")


def test_approving_all_reaches_every_page_with_what_was_typed_there(sqlite_company, visit):
    skus = [f"P{number:02}" for number in range(60)]
    stocked(sqlite_company, skus=skus).plan()
    with serving() as api:
        page = visit(api, "/orders?sort=sku")
        follow(page, "Next")
        page.get_by_label("Quantity of P59").fill("7")
        page.go_back()
        press(page, "Approve all 60")
        says(page, "Approved 60 lines")
    assert len(found := dict(placed(sqlite_company))) == 60 and found["P59"] == 7 != found["P58"]


def test_the_send_button_orders_once_and_shows_what_went_wrong(sqlite_company, visit):
    with WebhookErp() as erp:
        with_approvals(sqlite_company, erp)
        erp.fate = lambda order: {"BOLT": "reply lost", "COG": Reply({"message": AWKWARD}, 422)}.get(order["supplier"])
        with serving() as api:
            assert api.post("/send", json={"up_to": 4, "lines": 3}).status_code == 409
            page = visit(api, "/orders")
            press(page, "Send to the ERP")
            says(page, "as PO1")
            expect(page.locator("#outbox")).to_contain_text(AWKWARD)
            is_sound(page)
            page.goto("/")
            expect(page.locator(".warning", has_text="is refused")).to_contain_text(AWKWARD)
            page.goto("/orders?supplier=BOLT")
            erp.fate = lambda order: None
            press(page, "Try again")
            expect(page.locator("#outbox")).to_contain_text("Sent as PO2")
            assert [one["supplier"] for one in api.read("/outbox?state=refused")["items"]] == ["COG"]
            first = api.read("/outbox?limit=2")
            assert len(first["items"] + api.read(f"/outbox?after={first['next']}")["items"]) == 3
    assert erp.lines() == APPROVED[:3]
