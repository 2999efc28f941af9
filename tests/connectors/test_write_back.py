from concurrent.futures import ThreadPoolExecutor

import pytest

from replen.errors import InvalidInput, ReplenError
from replen.settings.load import load_settings
from replen.steps.runs.write_back import write_back
from tests.report.small_plan import QUANTITIES, planned
from tests.support.company import run_sql
from tests.support.postgres import PASSWORD


@pytest.fixture
def shop(sqlite_company):
    return planned(sqlite_company)


@pytest.fixture(params=["sqlite", "postgresql"])
def erp(request, shop):
    if request.param == "sqlite":
        return f"sqlite:///{shop.folder / 'erp.db'}"
    return request.getfixturevalue("postgres").new_database()


def copy_to(url, table="to_order"):
    return write_back(load_settings().changed({"write_back.url": url, "write_back.table": table}))


def copied(url, table="to_order"):
    return sorted((row["sku"], row["quantity"]) for row in run_sql(url, f"select sku, quantity from {table}"))


def test_the_table_mirrors_the_current_lines_however_often_it_is_written(shop, erp):
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(copy_to, [erp] * 3)) == [4, 4, 4]
    assert copied(erp) == sorted(QUANTITIES.items())
    shop.run("approve", "--supplier", "Acme")
    copy_to(erp)
    assert copied(erp) == [("=NUT", 30), ("GLUE", 90)]
    shop.run("approve", "--all")
    assert (copy_to(erp), copied(erp)) == (0, [])


def test_a_table_made_beforehand_gets_the_columns_it_has_and_a_failure_keeps_its_rows(erp):
    run_sql(
        erp,
        'create table to_order (recommendation_id bigint, run_id int, sku text, quantity real, "Supplier" text, '
        "copied_at timestamp default current_timestamp)",
    )
    copy_to(erp)
    assert run_sql(erp, """select "Supplier" from to_order where sku = 'SCREW'""") == [{"Supplier": "Acme"}]
    run_sql(erp, "delete from to_order where sku <> 'SCREW'")
    run_sql(erp, "create unique index one_a_run on to_order (run_id)")
    with pytest.raises(ReplenError, match="rows are unchanged"):
        copy_to(erp)
    assert copied(erp) == [("SCREW", 500)]


def test_tables_meant_for_something_else_are_never_emptied(erp):
    others = {"stock": "", "purchases": ", recommendation_id bigint, run_id int, invoice text"}
    for table, more in others.items():
        run_sql(erp, f"create table {table} (sku text, quantity real{more})")
        run_sql(erp, f"insert into {table} (sku, quantity) values ('KEEP', 1)")
    run_sql(erp, "create view recent as select sku, quantity, recommendation_id, run_id from purchases")
    for table, why in {"stock": "lacks recommendation_id", "purchases": "invoice", "recent": "view"}.items():
        with pytest.raises(InvalidInput, match=why):
            copy_to(erp, table)
        assert copied(erp, table) == [("KEEP", 1)]


def test_our_own_tables_are_refused_but_our_database_may_hold_the_copy(shop):
    for table in ("replen_lines", "main.REPLEN_LINES", "replen_alembic_version", "replen_recommendations", "a..b"):
        with pytest.raises(InvalidInput, match=r"write_back\.table"):
            copy_to(shop.url, table)
    assert copy_to(shop.url) == 4


def test_a_schema_may_be_named_and_no_error_shows_the_password(shop, postgres):
    url = postgres.new_database()
    for wrong in (url, url.replace(PASSWORD, f"{PASSWORD}-mistyped"), url + "_missing"):
        with pytest.raises(ReplenError, match="Could not copy") as error:
            copy_to(wrong, "buying.to_order")
        assert PASSWORD not in str(error.value)
    run_sql(url, "create schema buying")
    assert [copy_to(url, "buying.to_order") for _ in range(2)] == [4, 4]
    assert copied(url, "buying.to_order") == sorted(QUANTITIES.items())


def test_it_does_nothing_unless_set_and_refuses_half_a_setting(sqlite_company):
    assert copy_to(None, None) is None
    with pytest.raises(InvalidInput, match=r"write_back\.url"):
        copy_to(None)
