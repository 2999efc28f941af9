"""The ways to back up and restore that docs/operations.md gives."""

import shutil
import sqlite3
import subprocess
from contextlib import closing

from replen.db.database import close_databases
from tests.support.company import day
from tests.support.min_max import configure, stocked
from tests.support.postgres import postgres_programs


def with_an_approval(company):
    stocked(company, skus="AB").plan()
    company.run("approve", "A")
    return company


def assert_carries_on(restored):
    configure(restored)
    assert restored.quantities() == {"B": 90}
    restored.plan(day(1))
    restored.run("approve", "--all")
    orders = restored.sql("select sku, quantity from replen_approved_orders order by sku")
    assert orders == [{"sku": "A", "quantity": 90}, {"sku": "B", "quantity": 90}]


def test_a_finished_command_leaves_everything_in_the_one_sqlite_file(new_company):
    original = stocked(new_company("sqlite"), skus="AB")
    original.plan()
    close_databases()
    original.spawn("approve", "A")
    assert not (original.folder / "replen.db-wal").exists()
    restored = new_company("sqlite")
    shutil.copy(original.folder / "replen.db", restored.folder)
    assert_carries_on(restored)


def test_a_copy_of_a_sqlite_file_in_use_carries_on(new_company):
    original = with_an_approval(new_company("sqlite"))
    restored = new_company("sqlite")
    with closing(sqlite3.connect(original.folder / "replen.db")) as database:
        database.execute("vacuum into 'replen.db'")
    assert_carries_on(restored)


def test_a_dump_of_our_tables_alone_carries_on(new_company):
    original = with_an_approval(new_company("postgresql"))
    restored = new_company("postgresql", bare=True)
    old, new = (company.url.replace("+psycopg", "") for company in (original, restored))
    programs = postgres_programs()
    subprocess.run([programs / "pg_dump", "-Fc", "-t", "replen_*", "-f", "replen.dump", "-d", old], check=True)
    subprocess.run([programs / "pg_restore", "-1", "--no-owner", "-d", new, "replen.dump"], check=True)
    assert_carries_on(restored)
