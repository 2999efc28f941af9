import sqlite3
import threading

import pytest

from tests.support.company import day, run_sql
from tests.support.min_max import configure, position
from tests.support.postgres import PASSWORD, Postgres, free_port

QUERIES = {
    "demand": "select item as sku, sold_at as date, qty as quantity from sales where sold_at >= :since",
    "products": "select sku, 'ACME' as supplier, lead_time, 50 as min_stock, 100 as max_stock from goods",
    "stock": "select sku, on_hand from shelf",
    "purchase_orders": "select order_id, sku, quantity, ordered_date, due_date, reference from open_orders",
}


class Erp:
    """A source with the items A to E, each with 10 on the shelf and 10 sold on each of the last 60 days."""

    def __init__(self, company, url):
        self.company, self.url = company, url
        self.sql("create table sales (item char(8), sold_at date, qty numeric)")
        self.sql("create table goods (sku text, lead_time text)")
        self.sql("create table shelf (sku text, on_hand integer)")
        self.sql(
            "create table open_orders (order_id text, sku text, quantity real, "
            "ordered_date date, due_date date, reference text)"
        )
        for sku in "ABCDE":
            self.sql(f"insert into goods values ('{sku}', '3')")
            self.sql(f"insert into shelf values ('{sku}', 10)")
        self.sql(
            "insert into sales values " + ",".join(f"('{s}', '{day(-n)}', 10)" for s in "ABCDE" for n in range(1, 61))
        )
        self.configure()

    def sql(self, statement):
        return run_sql(self.url, statement)

    def configure(self, options="", planning=None, **queries):
        lines = "\n".join(f'{kind} = """{query} """' for kind, query in (QUERIES | queries).items())
        rest = f'[source]\nurl = "{self.url}"\nlook_back_days = 10\n{options}\n{lines}'
        configure(self.company, *([planning] if planning else []), rest=rest)

    def demand(self, sku):
        return {row["date"]: float(row["quantity"]) for row in self.company.exported("demand") if row["sku"] == sku}


@pytest.fixture
def erp(company, request):
    """The source is of the same sort as replen's own database."""
    is_sqlite = company.url.startswith("sqlite")
    return Erp(
        company,
        f"sqlite:///{company.folder}/erp.db" if is_sqlite else request.getfixturevalue("postgres").new_database(),
    )


@pytest.fixture
def small_erp(sqlite_company):
    return Erp(sqlite_company, f"sqlite:///{sqlite_company.folder}/erp.db")


def test_all_six_kinds_are_read_and_padded_codes_are_trimmed(erp):
    availability = f"select 'A' as sku, '{day(-3)}' as date, 0 as in_stock"
    erp.configure(availability=availability, suppliers="select 'ACME' as supplier, 300 as capacity")
    erp.sql(f"insert into open_orders values ('P1', 'B', 70, '{day(-1)}', '{day(2)}', null)")
    erp.company.plan()
    quantities = erp.company.quantities()
    assert "B" not in quantities
    assert sum(quantities.values()) == 300
    assert [row["in_stock"] for row in erp.company.exported("availability")] == ["false"]


def test_late_corrected_and_deleted_rows_are_picked_up_inside_the_window_only(erp):
    erp.company.plan()
    erp.sql(f"insert into sales values ('A', '{day(-2)}', 5), ('A', '{day(0)}', 1)")
    erp.sql(f"update sales set qty = 3 where item = 'A' and sold_at in ('{day(-11)}', '{day(-12)}')")
    erp.sql(f"delete from sales where item = 'A' and sold_at in ('{day(-4)}', '{day(-30)}')")
    erp.company.plan(day(1))
    demand = erp.demand("A")
    assert [demand.get(str(day(n))) for n in (0, -2, -4, -11, -12, -30)] == [1, 15, None, 3, 10, 10]

    erp.company.plan(day(1), "--reread")
    assert [erp.demand("A").get(str(day(n))) for n in (-12, -30)] == [3, None]


def test_the_window_counts_from_the_newest_stored_date_and_not_from_as_of(small_erp):
    small_erp.company.plan()
    small_erp.sql("insert into sales values " + ",".join(f"('A', '{day(n)}', 2)" for n in range(40)))
    small_erp.company.plan(day(200))
    assert len(small_erp.demand("A")) == 100


def test_a_row_mistyped_into_the_future_does_not_carry_the_window_away(small_erp):
    small_erp.sql("insert into sales values ('A', '2099-01-01', 2)")
    small_erp.company.plan()
    small_erp.sql(f"insert into sales values ('A', '{day(0)}', 4)")
    small_erp.company.plan()
    assert small_erp.demand("A")[str(day(0))] == 4


def test_a_query_without_since_is_a_full_read(small_erp):
    small_erp.configure(demand="select item as sku, sold_at as date, qty as quantity from sales -- no :since\n")
    small_erp.company.plan()
    small_erp.sql(f"delete from sales where sold_at < '{day(-20)}'")
    small_erp.company.plan()
    assert len(small_erp.demand("A")) == 20


def test_a_source_read_leaves_rows_from_files(small_erp):
    small_erp.company.load("demand", f"sku,date,quantity\nZ,{day(-2)},8")
    small_erp.company.plan()
    small_erp.company.plan()
    assert small_erp.demand("Z") == {str(day(-2)): 8}


def test_empty_reads_wipe_nothing(erp):
    erp.company.plan()
    for table in ("sales", "goods", "shelf"):
        erp.sql(f"delete from {table}")
    assert erp.company.plan().err.count("gave no rows") == 3
    assert len(erp.demand("A")) == 60
    assert erp.company.quantities() == dict.fromkeys("ABCDE", 90)


def test_a_failed_read_changes_nothing_not_even_the_kinds_read_before_it(erp):
    erp.company.plan()
    erp.sql(f"insert into sales values ('A', '{day(0)}', 1)")
    erp.sql("drop table shelf")
    error = erp.company.plan(status=1).err
    assert "source.stock" in error and "shelf" in error and PASSWORD not in error
    assert len(erp.demand("A")) == 60
    assert len(erp.company.orders()) == 5


def test_the_source_is_never_written_to(erp):
    erp.configure(stock="delete from shelf returning sku, on_hand")
    erp.company.plan(status=1)
    erp.configure(stock="select sku, on_hand from shelf; commit; delete from shelf")
    erp.company.plan(status=1)
    assert len(erp.sql("select * from shelf")) == 5


def test_an_item_missing_from_a_stock_read_has_none(erp):
    erp.company.plan()
    erp.sql("delete from shelf where sku = 'A'")
    assert position(erp.company) == (0, 0)


def test_a_product_that_leaves_the_source_is_not_ordered_on_defaults(small_erp):
    small_erp.company.plan()
    small_erp.sql("delete from goods where sku = 'A'")
    small_erp.company.plan()
    assert "no longer lists" in small_erp.company.line("A")["reason"]
    small_erp.sql("insert into goods values ('A', 3)")
    small_erp.company.plan()
    assert small_erp.company.quantities()["A"] == 90


def test_a_line_missing_from_a_read_is_closed_with_no_receipt_and_reopens_when_it_is_back(erp):
    line = f"insert into open_orders values ('P1', 'A', 70, '{day(-1)}', '{day(2)}', null)"
    erp.sql(line)
    assert position(erp.company) == (10, 70)
    erp.sql("delete from open_orders")
    assert position(erp.company) == (10, 0)
    assert erp.company.exported("purchase-orders")[0]["status"] == "closed"
    erp.sql(line)
    assert position(erp.company) == (10, 70)


def test_a_bad_row_stops_its_item_alone_until_it_is_mended(erp):
    erp.sql("update goods set lead_time = '-3' where sku = 'A'")
    assert "bad row" in erp.company.plan().err
    assert "lead_time" in erp.company.line("A")["reason"]
    assert erp.company.quantities() == dict.fromkeys("BCDE", 90)
    erp.sql("update goods set lead_time = '3'")
    erp.company.plan()
    assert len(erp.company.orders()) == 5


def test_a_bad_order_row_closes_no_line(small_erp):
    small_erp.sql(f"insert into open_orders values ('P1', 'A', 70, '{day(-1)}', '{day(2)}', null)")
    small_erp.company.plan()
    small_erp.sql("update open_orders set due_date = 'soon'")
    small_erp.company.plan()
    assert small_erp.company.exported("purchase-orders")[0]["status"] == "open"
    assert "A" not in small_erp.company.quantities()


def test_the_run_fails_past_the_allowed_share_of_bad_items(small_erp):
    small_erp.sql("update goods set lead_time = 'long' where sku < 'C'")
    assert "2 of 5 items" in small_erp.company.plan(status=1).err
    assert small_erp.demand("A") == {}
    small_erp.configure("max_bad_share = 0.5")
    small_erp.company.plan()


def test_a_missing_column_names_the_query(small_erp):
    small_erp.configure(stock="select sku from shelf")
    error = small_erp.company.plan(status=2).err
    assert "source.stock" in error and "on_hand" in error


def test_timestamps_become_dates_in_the_configured_zone(sqlite_company, postgres):
    company = sqlite_company
    query = """select 'A' as sku, at as date, 1 as quantity from (values ('2023-12-02 21:00+00'::timestamptz)) as t(at)
               where at >= :since::date"""
    source = f'[source]\nurl = \'{postgres.url()}\'\ndemand = """{query}"""'
    company.configure(f'[planning]\ntimezone = "Australia/Sydney"\n{source}')
    company.plan()
    assert company.exported("demand")[0]["date"] == "2023-12-03"


def test_a_slow_query_meets_the_time_limit(erp):
    endless = (
        "with recursive n(i) as (select 1 union all select i + 1 from n) select 'A' as sku, max(i) as on_hand from n"
    )
    erp.configure("timeout_seconds = 1", stock=endless)
    assert "more than 1 s" in erp.company.plan(status=1).err


@pytest.mark.servers
def test_a_source_that_comes_back_is_read_on_a_retry(sqlite_company, postgres):
    with Postgres() as server:
        erp = Erp(sqlite_company, server.new_database())
        erp.configure("retries = 8\nretry_seconds = 0.2")
        server.stop()
        restart = threading.Timer(1.5, server.start)
        restart.start()
        answer = sqlite_company.plan()
        restart.join()
    assert "Trying again in 0.2 s" in answer.err
    assert len(sqlite_company.orders()) == 5


def test_an_unreachable_source_is_retried_with_back_off_and_shows_no_password(small_erp):
    small_erp.url = f"postgresql+psycopg://erp:{PASSWORD}@127.0.0.1:{free_port()}/erp"
    small_erp.configure("retries = 2\nretry_seconds = 0.01")
    error = small_erp.company.plan(status=1).err
    assert "again in 0.01 s" in error and "again in 0.02 s" in error and "127.0.0.1" in error
    assert PASSWORD not in error + "".join(sqlite3.connect("replen.db").iterdump())


def test_an_approval_that_comes_back_from_the_source_is_counted_once(erp):
    erp.company.plan()
    erp.company.run("approve", "A", "B")
    assert position(erp.company, 1) == (10, 90)
    assert "has not appeared in the ERP's orders" in erp.company.line("A")["reason"]
    erp.sql(f"insert into open_orders values ('P1', 'A', 95, '{day(1)}', '{day(4)}', null)")
    assert position(erp.company, 1) == (10, 95)
    assert "has not appeared" not in erp.company.line("A")["reason"]
    assert [line["sku"] for line in erp.company.orders("--approved")] == ["B"]
