import pytest

from tests.support.company import WEEKDAYS, day
from tests.support.min_max import configure, position, stocked


@pytest.fixture
def planned(company):
    stocked(company, skus="AB").plan()
    return company


@pytest.fixture
def small(sqlite_company):
    stocked(sqlite_company, skus="AB").plan()
    return sqlite_company


def approved(company):
    return [(row["sku"], row["quantity"]) for row in company.sql("select * from replen_approved_orders order by sku")]


def incoming(company, ordered, reference="", supplier="ACME", quantity=90, order_id="P1", rest=","):
    header = "order_id,sku,supplier,quantity,ordered_date,due_date,reference,received_date,received_quantity"
    company.load(
        "purchase-orders", f"{header}\n{order_id},A,{supplier},{quantity},{ordered},{day(30)},{reference},{rest}"
    )


def test_an_approved_line_leaves_the_list_and_is_a_purchase_order_at_once(planned):
    planned.run("approve", "A", "--by", "buyer")
    assert planned.quantities() == {"B": 90}
    assert [row["sku"] for row in planned.sql("select * from replen_recommendations")] == ["B"]
    (order,) = planned.orders("--approved")
    assert (order["quantity"], order["value"], order["due_date"], order["decided_by"]) == (
        90,
        180,
        str(day(3)),
        "buyer",
    )
    assert position(planned) == (10, 90)


def test_lines_of_one_supplier_and_day_make_one_order(small):
    small.run("approve", "A")
    small.run("approve", "--supplier", "ACME")
    orders = small.orders("--approved")
    assert len({order["order_id"] for order in orders}) == 1
    assert len({order["reference"] for order in orders}) == 2


def test_a_second_plan_on_the_same_day_adds_nothing(sqlite_company):
    company = stocked(sqlite_company)
    company.plan(day(0), "--solver", "tro")
    company.run("approve", "A", "--quantity", 1)
    company.plan(day(0), "--solver", "tro")
    assert company.orders() == []
    assert "could use a further" in company.line("A")["reason"]


def test_landing_on_the_trigger_starts_no_second_order(sqlite_company):
    company = stocked(sqlite_company, on_hand=-2)
    company.load("products", "sku,min_stock,max_stock\nA,1,1")
    company.plan()
    assert company.quantities() == {"A": 3}
    company.run("approve", "--all")
    for offset in (0, 1):
        company.plan(day(offset))
        assert company.orders() == []


def test_the_due_date_counts_working_days_from_the_approval(sqlite_company):
    company = stocked(sqlite_company, planning=WEEKDAYS)
    company.plan()
    company.run("approve", "A", "--date", day(4))
    assert company.orders("--approved")[0]["due_date"] == str(day(9))


def test_approving_twice_orders_once_even_after_a_new_plan(planned):
    planned.run("approve", "A")
    assert "already approved" in planned.run("approve", "A").err
    planned.plan()
    planned.run("approve", "A", "--quantity", 20)
    planned.run("approve", "--all")
    planned.run("approve", "--all")
    assert approved(planned) == [("A", 90), ("B", 90)]


def test_a_changed_quantity_must_fit_the_pack(small):
    small.load("products", "sku,pack_size\nA,10")
    small.plan()
    assert "multiple of 10" in small.run("approve", "A", "--quantity", 25, status=2).err
    small.run("approve", "A", "--quantity", 30)
    assert approved(small) == [("A", 30)]


def test_one_unknown_sku_refuses_them_all(small):
    assert "no item a. Did you mean A?" in small.run("approve", "B", "a", status=2).err
    assert approved(small) == []


def test_a_sku_at_two_locations_needs_one_named(sqlite_company):
    company = sqlite_company
    configure(company)
    company.load("products", "sku,location,lead_time,min_stock,max_stock\nA,,3,50,100\nA,South,3,50,70")
    company.load("stock", f"sku,location,date,on_hand\nA,North,{day(0)},10\nA,South,{day(0)},10")
    company.plan()
    assert {line["location"]: line["quantity"] for line in company.orders("--all")} == {"North": 90, "South": 60}
    assert "--location" in company.run("approve", "A", status=2).err
    company.run("approve", "A", "--location", "South")
    assert approved(company) == [("A", 60)]


def test_a_rejection_holds_for_its_period_and_a_snooze_until_its_date(planned):
    planned.run("reject", "A")
    planned.run("reject", "B", "--snooze", day(3))
    for offset, expected in ((0, []), (1, ["A"]), (2, ["A"]), (3, ["A", "B"])):
        planned.plan(day(offset))
        assert sorted(planned.quantities()) == expected


def test_a_rejection_can_be_reversed_but_an_approval_must_be_cancelled(small):
    small.run("reject", "A")
    small.run("approve", "A")
    assert "replen cancel" in small.run("reject", "A", status=2).err
    small.run("cancel", "A")
    small.plan()
    assert small.quantities() == {"A": 90, "B": 90}
    assert [row["decision"] for row in small.sql("select * from replen_decisions order by id")] == [
        "reject",
        "approve",
        "cancel",
    ]


def test_receiving_in_part_and_then_in_full(planned):
    planned.run("approve", "--all")
    planned.run("receive", "A", "--quantity", 30, "--date", day(1))
    assert position(planned, 2) == (40, 60)
    planned.run("receive", "A")
    assert position(planned, 3) == (100, 0)
    assert "no open order" in planned.run("receive", "A", status=2).err
    planned.run("receive", "B", "--quantity", 80, "--close")
    assert position(planned, 4, "B") == (90, 0)


def test_a_receipt_after_a_snapshot_of_the_same_day_adds_to_it(small):
    small.run("approve", "A")
    small.load("stock", "sku,on_hand\nA,12")
    small.run("receive", "A")
    assert position(small, 1) == (102, 0)


def test_marked_orders_are_not_sent_twice_and_stay_supply(small):
    small.run("approve", "A")
    assert len(small.orders("--approved", "--mark-sent")) == 1
    assert small.orders("--approved") == []
    assert position(small, 1) == (10, 90)


def test_a_reference_matches_whatever_the_dates(planned):
    planned.run("approve", "A")
    incoming(planned, day(20), planned.orders("--approved")[0]["reference"], supplier="OTHER", quantity=80)
    assert position(planned, 21) == (10, 80)


@pytest.mark.parametrize(
    ("ordered", "supplier", "on_order"),
    [
        (day(2), "ACME", 90),
        (day(2), "", 90),
        ("", "ACME", 90),
        (day(2), "OTHER", 90),
        (day(20), "ACME", 180),
        (day(-1), "ACME", 90),
        (day(-9), "ACME", 180),
    ],
)
def test_without_a_reference_an_approval_of_that_quantity_and_about_that_day_matches(
    small, ordered, supplier, on_order
):
    small.run("approve", "A")
    incoming(small, ordered, supplier=supplier)
    assert position(small, 21)[1] == on_order


def test_one_line_replaces_one_approval_however_often_it_is_loaded(small):
    small.run("approve", "A", "--quantity", 10)
    small.plan(day(1))
    small.run("approve", "A", "--quantity", 25)
    for _ in range(2):
        incoming(small, day(1), quantity=10)
    assert position(small, 2) == (10, 35)


def test_an_order_that_the_plan_already_counted_matches_no_approval(small):
    incoming(small, day(0), quantity=5)
    small.plan()
    small.run("approve", "A")
    assert position(small, 1) == (10, 90)
    assert approved(small) == [("A", 85)]


def test_an_order_keyed_in_before_the_approval_is_matched_too(small):
    incoming(small, day(0))
    small.run("approve", "A")
    assert position(small, 1) == (10, 90)


def test_a_receipt_by_hand_is_not_counted_again_when_the_real_order_brings_it(planned):
    planned.run("approve", "A")
    planned.run("receive", "A", "--date", day(2))
    incoming(planned, day(0), rest=f"{day(2)},90")
    assert position(planned, 3) == (100, 0)


def test_an_export_of_approvals_can_be_loaded_back(small):
    small.run("approve", "A")
    small.load("purchase-orders", small.run("export", "purchase-orders").out)
    assert position(small, 1) == (10, 90)
    assert approved(small) == [("A", 90)]


APPROVE = """insert into replen_decisions (recommendation_id, decision, quantity, decided_by)
    values (:id, 'approve', :n, 'erp')"""


def test_another_system_approves_with_plain_sql(planned):
    first = {"id": planned.line("A")["recommendation_id"], "n": 40}
    planned.sql(APPROVE, first)
    planned.sql(APPROVE, first)
    assert planned.quantities() == {"B": 90}
    assert approved(planned) == [("A", 40)]
    reference = planned.sql("select reference from replen_approved_orders")
    assert position(planned) == (10, 40)
    assert planned.sql("select reference from replen_approved_orders") == reference
    assert [row["outcome"] for row in planned.sql("select * from replen_decisions order by id")] == ["done", "refused"]


def test_an_approval_from_a_replaced_run_orders_nothing(planned):
    old = planned.line("A")["recommendation_id"]
    planned.plan()
    planned.sql(APPROVE, {"id": old, "n": None})
    assert approved(planned) == []
    planned.run("approve", "--all")
    assert approved(planned) == [("A", 90), ("B", 90)]
    assert "replaced" in planned.sql("select remark from replen_decisions order by id")[0]["remark"]


def test_an_approval_made_while_a_plan_runs_withholds_its_new_line(planned, monkeypatch):
    from replen.steps.runs import plan

    def approve_then_publish(*arguments, publish=plan.publish):
        planned.sql(APPROVE, {"id": planned.line("A")["recommendation_id"], "n": None})
        return publish(*arguments)

    monkeypatch.setattr(plan, "publish", approve_then_publish)
    planned.plan(day(1))
    assert planned.quantities() == {"B": 90}
    assert approved(planned) == [("A", 90)]
