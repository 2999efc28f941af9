"""Whatever is lost or refused on the way, each approved line is ordered once."""

import shutil
import threading

import openpyxl
import pytest

from replen.db.database import close_databases
from tests.support.company import MONDAY, day, run_sql
from tests.support.erps import APPROVED, SECRET_PATH, TOKEN, TableErp, WebhookErp, outbox, states, with_approvals
from tests.support.min_max import position, stocked
from tests.support.network import open_chain
from tests.support.postgres import PASSWORD, free_port
from tests.support.relay import Reply

ALL_SENT = dict.fromkeys(("ACME", "BOLT", "COG"), "sent")


@pytest.fixture
def erp():
    with WebhookErp() as listening:
        yield listening


def for_bolt(fate):
    return lambda order: fate if order["supplier"] == "BOLT" else None


def test_each_order_is_sent_once_and_keeps_the_number_that_it_got(company, erp):
    with_approvals(company, erp)
    assert "Would send 3 orders" in company.run("send", "--dry-run").out and not erp.requests
    assert "Sent 1 order, worth 180.00, to" in company.run("send", "--supplier", "COG", "--by", "ann").out
    assert "Sent 2 orders, worth 540.00" in company.run("send").out
    assert "No approved order" in company.run("send").out
    assert erp.lines() == APPROVED and len(erp.requests) == 3 and company.orders("--approved") == []
    assert erp.requests[0].body["lines"][0]["due_date"] == str(day(3))
    listed = outbox(company)
    assert [(one["supplier"], one["erp_number"], one["attempts"]) for one in listed] == [
        ("COG", "PO1", 1),
        ("ACME", "PO2", 1),
        ("BOLT", "PO3", 1),
    ]
    assert listed[0]["tried_by"] == "ann" and list(company.sql("select * from replen_outbox")[0]) == list(listed[0])
    company.run("outbox", "--output", "outbox.xlsx")
    assert openpyxl.load_workbook("outbox.xlsx").active.max_row == 4
    assert position(company) == (10, 90)


@pytest.mark.parametrize(
    "fate", ["reply lost", "request lost", Reply(b"", 503), Reply({}, 409), Reply(b"", 303, {"Location": "/"})], ids=str
)
def test_an_order_with_no_clear_answer_is_repeated_under_its_key(sqlite_company, erp, fate):
    company, erp.fate = with_approvals(sqlite_company, erp, retries=1), for_bolt(fate)
    assert "is unconfirmed" in company.run("send", status=1).out
    assert states(company) == ALL_SENT | {"BOLT": "unconfirmed"}
    assert company.orders("--approved") == [] and "It is not known whether these arrived" in company.plan().text
    erp.fate = for_bolt(None)
    company.run("send")
    assert erp.lines() == APPROVED and states(company) == ALL_SENT
    tries = outbox(company, "--attempts", "--supplier", "BOLT")
    assert [one["outcome"] for one in tries] == ["unconfirmed", "unconfirmed", "sent"]
    assert len({one["order_key"] for one in tries}) == 1


def test_a_time_out_orders_nothing_twice(sqlite_company, erp, monkeypatch):
    company, answered = with_approvals(sqlite_company, erp), threading.Event()
    erp.fate = lambda order: answered.wait(60) and None
    with monkeypatch.context() as patch:
        patch.setenv("REPLEN_SEND__TIMEOUT_SECONDS", "0.05")
        assert "it took over 0.05 s" in company.run("send", status=1).out
    answered.set()
    company.run("send")
    assert erp.lines() == APPROVED and states(company) == ALL_SENT


def test_a_refusal_stays_visible_and_stops_no_other_order(company, erp):
    with_approvals(company, erp, retries=2)
    erp.fate = for_bolt(Reply({"message": f"BOLT is\nblocked for {TOKEN} at /{SECRET_PATH}"}, 422))
    said = company.run("send", status=1).text
    assert "status 422: BOLT is blocked for *** at /***." in said and len(erp.requests) == 3
    assert states(company) == ALL_SENT | {"BOLT": "refused"}
    assert "BOLT is blocked" in company.run("outbox").out and "Not sent: RP-" in company.run("check").out
    stored = str([company.sql(f"select * from replen_{name}") for name in ("outbox_orders", "outbox_attempts", "runs")])
    assert "s3cret" not in said + stored

    (line,) = company.orders("--approved")
    company.run("amend", "C", "--order", line["order_id"], "--quantity", 70)
    erp.fate = for_bolt(None)
    company.run("send")
    assert ("BOLT", "C", 70) in erp.lines() and len(erp.lines()) == 4 and states(company) == ALL_SENT
    assert len({one["order_key"] for one in outbox(company, "--attempts", "--supplier", "BOLT")}) == 2


def test_a_refused_order_that_is_cancelled_stops_asking_for_attention(sqlite_company, erp):
    company, erp.fate = with_approvals(sqlite_company, erp), for_bolt(Reply(b"no", 400))
    company.run("send", status=1)
    company.run("cancel", "C")
    assert states(company)["BOLT"] == "withdrawn" and "Not sent" not in company.plan().text


def test_being_turned_away_says_nothing_of_an_earlier_attempt(sqlite_company, erp):
    company = with_approvals(sqlite_company, erp)
    for fate in ("reply lost", Reply({"error": "The token has expired"}, 401)):
        erp.fate = for_bolt(fate)
        company.run("send", status=1)
        assert states(company)["BOLT"] == "unconfirmed"
    erp.fate = for_bolt(None)
    company.run("send")
    assert erp.lines() == APPROVED


@pytest.mark.parametrize("change", ["cancel", "amend", "other target"])
def test_an_unconfirmed_order_that_has_changed_waits_for_the_buyer_s_word(sqlite_company, erp, change, monkeypatch):
    company, erp.fate = with_approvals(sqlite_company, erp), lambda order: "request lost"
    company.run("send", "--supplier", "ACME", status=1)
    (entry,), erp.fate = outbox(company), lambda order: None
    with WebhookErp() as other:
        if change == "other target":
            monkeypatch.setenv("REPLEN_SEND__WEBHOOK", f"{other.url}/{SECRET_PATH}")
        else:
            company.run(change, "A", "--order", entry["order_id"], *["--quantity", 80] * (change == "amend"))
        assert "so it is not repeated" in company.run("send", "--supplier", "ACME", status=1).out
        assert erp.lines() == other.lines() == []
        company.run("outbox", "--never-arrived", entry["outbox_id"])
        company.run("send", "--supplier", "ACME")
    wanted = {"cancel": [90], "amend": [80, 90], "other target": [90, 90]}[change]
    assert [quantity for *_, quantity in erp.lines() + other.lines()] == wanted
    assert "no unconfirmed order" in company.run("outbox", "--never-arrived", entry["outbox_id"], status=1).err


def test_the_erp_s_number_tells_which_order_is_which(company, erp):
    with_approvals(company, erp)
    erp.fate = for_bolt("reply lost")
    company.run("send", status=1)
    # Nothing but their numbers would match these. OTHER looks just like the approval of A, and is not it.
    rows = [f"PO1,A,Other name,30,{day(30)}", f"OTHER,A,ACME,90,{day(3)}", f"PO2,C,Other name,500,{day(30)}"]
    company.load("purchase-orders", "\n".join(["order_id,sku,supplier,quantity,due_date", *rows]))
    assert position(company) == (10, 120) and position(company, sku="C") == (10, 590)
    company.run("outbox", "--arrived", outbox(company)[1]["outbox_id"], "--number", "PO2")
    assert position(company, sku="C") == (10, 500) and states(company) == ALL_SENT
    assert "No match is in doubt" in company.run("matches").out


def test_an_unconfirmed_order_that_comes_back_from_the_erp_is_not_sent_again(sqlite_company, erp):
    company, erp.fate = with_approvals(sqlite_company, erp), for_bolt("reply lost")
    company.run("send", status=1)
    key = outbox(company)[1]["order_key"]
    company.load(
        "purchase-orders", f"order_id,sku,quantity,due_date,ordered_date,reference\n77,C,90,{day(3)},{MONDAY},{key}"
    )
    assert (outbox(company)[1]["erp_number"], states(company)) == ("77", ALL_SENT)
    assert "No approved order" in company.run("send").out and len(erp.requests) == 3


def test_a_restored_backup_repeats_the_keys_and_another_database_does_not(new_company, erp):
    company = with_approvals(new_company(), erp)
    close_databases()
    shutil.copy("replen.db", "backup.db")
    company.run("send")
    close_databases()
    shutil.copy("backup.db", "replen.db")
    company.run("send")
    assert erp.lines() == APPROVED and len(erp.requests) == 6
    with_approvals(new_company(), erp).run("send")
    assert len(erp.lines()) == 8 and len({order["order_id"] for order in erp.orders.values()}) == 3


def test_a_target_that_is_down_is_tried_once_and_loses_nothing(sqlite_company, erp, monkeypatch):
    company = with_approvals(sqlite_company, erp)
    monkeypatch.setenv("REPLEN_SEND__WEBHOOK", f"http://127.0.0.1:{free_port()}/{SECRET_PATH}")
    said = company.run("send", status=1).text
    assert "could not be reached" in said and "Not tried, and still to send" in said and SECRET_PATH not in said
    assert len(company.orders("--approved")) == 4
    monkeypatch.delenv("REPLEN_SEND__WEBHOOK")
    company.run("send")
    assert erp.lines() == APPROVED


def test_transfers_are_never_sent_to_be_bought(sqlite_company, erp, monkeypatch):
    monkeypatch.setenv("REPLEN_SEND__WEBHOOK", f"{erp.url}/{SECRET_PATH}")
    open_chain(sqlite_company, DC=60).plan()
    sqlite_company.run("approve", "--transfers", "--all")
    assert "Transfers are not sent this way" in sqlite_company.run("send").err and not erp.requests


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ("", "nowhere to send orders"),
        ('table = "t"', "has a table but no url"),
        ('table = "replen_items"\nurl = "sqlite:///erp.db"', "one of replen's own tables"),
        ('table = "t"\nwebhook = "https://erp.example/s3cret"', "each order goes to one place"),
        ('webhook = "erp.example/s3cret"', "should be a web address"),
    ],
)
def test_settings_that_cannot_work_are_refused(sqlite_company, settings, complaint):
    sqlite_company.configure(f"[send]\n{settings}")
    said = sqlite_company.run("send", status=2).err
    assert complaint in said and "s3cret" not in said


def test_a_table_s_own_rules_refuse_one_order_and_number_the_others(sqlite_company, postgres):
    erp = TableErp(postgres.new_database())
    columns = """"Order_Key" text, reference text, supplier text, quantity int, sku text check (sku <> 'B')"""
    run_sql(erp.url, f"create table incoming (erp_number serial, {columns})")
    company = with_approvals(sqlite_company, erp)
    assert "Orders can be sent to the table incoming" in company.run("check").out
    said = company.run("send", status=1).text
    assert "violates check constraint" in said and PASSWORD not in said
    assert erp.lines() == APPROVED[2:] and states(company) == ALL_SENT | {"ACME": "refused"}
    numbers = run_sql(erp.url, "select erp_number from incoming order by 1")
    assert [one["erp_number"] for one in outbox(company)] == ["", *(str(row["erp_number"]) for row in numbers)]


def test_a_constraint_that_fails_only_at_the_commit_is_a_refusal_too(sqlite_company, postgres):
    erp = TableErp(postgres.new_database())
    run_sql(
        erp.url, "create table known as select 'A' as sku union select 'B'; alter table known add primary key (sku)"
    )
    columns = (
        "order_key text, reference text, supplier text, quantity int, sku text references known initially deferred"
    )
    run_sql(erp.url, f"create table incoming ({columns})")
    with_approvals(sqlite_company, erp).run("send", status=1)
    assert erp.lines() == APPROVED[:2] and states(sqlite_company) == {
        "ACME": "sent",
        "BOLT": "refused",
        "COG": "refused",
    }


def test_a_table_that_is_meant_for_something_else_is_left_alone(sqlite_company):
    erp = TableErp(f"sqlite:///{sqlite_company.folder / 'erp.db'}")
    run_sql(erp.url, "create table incoming (supplier text, sku text, quantity real)")
    company = with_approvals(sqlite_company, erp)
    assert "lacks order_key, reference" in company.run("send", status=1).out
    assert erp.lines() == [] and len(company.orders("--approved")) == 4


def test_an_approval_made_with_sql_is_sent_too(sqlite_company, erp):
    stocked(sqlite_company, rest=f"[send]\n{erp.settings}").plan()
    sqlite_company.sql(
        "insert into replen_decisions (recommendation_id, decision) "
        "select recommendation_id, 'approve' from replen_recommendations"
    )
    sqlite_company.run("send")
    assert erp.lines() == APPROVED[:1]
