import threading

import openpyxl
import pytest

from replen.records import Selection
from replen.settings.load import load_settings
from replen.steps.buying.orders import sending
from tests.support.company import day
from tests.support.min_max import position, stocked
from tests.support.order_book import listed

HEADER = "order_id,sku,supplier,quantity,ordered_date,due_date\n"
DECIDE = (
    "insert into replen_decisions (recommendation_id, decision, quantity, decided_on) values (:id, 'approve', :n, :day)"
)


def on_order(company, **due):
    company.load(
        "purchase-orders", HEADER + "".join(f"P{sku},{sku},ACME,60,{day(-9)},{day(n)}\n" for sku, n in due.items())
    )


def test_each_line_says_when_it_is_needed_and_what_to_do(company):
    stocked(company, on_hand=55, skus="ABCDEFG").load("stock", f"sku,date,on_hand\nD,{day(0)},900\nE,{day(0)},9000")
    company.load("products", "sku,active\nF,no")
    on_order(company, A=-2, B=9, C=3, D=3, E=3, F=3)
    company.plan()
    company.run("order", "G", "--quantity", 5)
    lines = {line["sku"]: line for line in listed(company, "open-orders")}
    actions = {
        "A": "chase",
        "B": "bring-forward",
        "G": "send",
        "E": "cancel",
        "F": "cancel",
        "D": "push-out",
        "C": "wait",
    }
    assert [(sku, line["action"]) for sku, line in lines.items()] == list(actions.items())
    assert (lines["B"]["needed_date"], lines["B"]["value"], lines["G"]["origin"]) == (str(day(5)), 120, "by-hand")
    assert [(line["sku"], line["days_late"]) for line in listed(company, "open-orders", "--late")] == [("A", 2)]
    company.run("open-orders", "--output", "open.xlsx")
    assert openpyxl.load_workbook("open.xlsx").active.max_row == 8


def test_a_morning_with_nothing_to_order_still_says_what_is_urgent(sqlite_company):
    on_order(stocked(sqlite_company), A=9)
    sqlite_company.plan()
    said = sqlite_company.run("orders").out
    assert "1 expedite" in said and "replen open-orders" in said and "replen order SKU" in said


def test_an_amendment_keeps_who_made_it_and_stands_until_the_erp_says_something_new(company):
    on_order(stocked(company), A=3)
    company.plan()
    assert (
        "worth 160.00"
        in company.run("amend", "A", "--order", "PA", "--quantity", 80, "--due", day(6), "--by", "dana").out
    )
    (kept,) = company.sql("select decision, decided_by, remark from replen_decisions")
    assert kept == {
        "decision": "amend",
        "decided_by": "dana",
        "remark": f"PA: quantity 60 to 80, due {day(3)} to {day(6)}",
    }
    on_order(company, A=3)
    assert position(company) == (10, 80) and "ERP still has it" in company.line("A")["reason"]
    on_order(company, A=7)
    assert [(line["quantity"], line["due_date"]) for line in listed(company, "open-orders")] == [(80, str(day(7)))]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "what to change"),
        (["--quantity", 25], "multiple of 10"),
        (["--due", day(400)], "far in the future"),
        (["--due", day(-1)], "cannot be due"),
    ],
)
def test_an_amendment_that_cannot_be_right_is_refused(sqlite_company, flags, words):
    stocked(sqlite_company).load("products", "sku,pack_size\nA,10")
    sqlite_company.plan()
    sqlite_company.run("approve", "A")
    assert words in sqlite_company.run("amend", "A", "--order", "RP-1", *flags, status=2).err


def test_a_pack_rule_can_be_overruled_and_a_small_order_is_warned_of(company):
    stocked(company).load("products", "sku,pack_size\nA,10")
    company.load("suppliers", "supplier,minimum_order_value\nACME,100")
    company.plan()
    answer = company.run("approve", "A", "--quantity", 25, "--force")
    assert "worth 50.00" in answer.out and "below the minimum of 100.00" in answer.err
    assert "below the minimum" in company.run("orders", "--approved").err
    assert "below" not in company.run("amend", "A", "--order", "RP-1", "--quantity", 50).err


@pytest.mark.parametrize(("quantity", "offset"), [(None, -1), (25, 0), (None, 40_000)])
def test_the_views_never_offer_an_approval_that_will_be_refused(company, quantity, offset):
    stocked(company).load("products", "sku,pack_size\nA,10")
    company.plan()
    company.sql(DECIDE, {"id": company.line("A")["recommendation_id"], "n": quantity, "day": str(day(offset))})
    assert company.sql("select * from replen_approved_orders") == []
    assert len(company.sql("select * from replen_recommendations")) == 1
    assert company.orders("--approved") == [] and company.sql("select outcome from replen_decisions") == [
        {"outcome": "refused"}
    ]


def test_two_senders_that_overlap_hand_out_a_line_once(company):
    stocked(company).plan()
    company.run("approve", "A")
    settings, second = load_settings(), []

    def send():
        with sending(settings, Selection(), mark_sent=True) as lines:
            second.append(lines.records)

    with sending(settings, Selection(), mark_sent=True) as first:
        (other := threading.Thread(target=send)).start()
        other.join(0.5)
    other.join()
    assert (len(first.records), second) == (1, [[]])
