"""What a release wrote must open whole in every later one. These tests and their files may grow, but never change."""

import csv
import io
import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import psycopg
import pytest

from replen.db.schema import REVISIONS
from replen.settings.load import load_settings
from tests.db.write_release import RELEASED, SETTINGS, visible
from tests.support.company import day

FORMATS = sorted(path.name for path in RELEASED.iterdir())
# By then the old views are dropped, and the tables rebuilt.
KILLED_AT_THE_VIEWS = """
import os, signal
from sqlalchemy import Engine, event
from replen.cli.main import main

@event.listens_for(Engine, "before_cursor_execute")
def kill(connection, cursor, statement, *_):
    if "create view" in statement:
        os.kill(os.getpid(), signal.SIGKILL)

main()
"""


def restore(company, dump):
    if company.url.startswith("sqlite"):
        with closing(sqlite3.connect(company.folder / "replen.db")) as connection:
            connection.executescript(dump)
    else:
        with psycopg.connect(company.url.replace("+psycopg", "")) as connection:
            connection.execute(dump)


def as_tables(seen):
    exported = {kind: list(csv.DictReader(io.StringIO(text))) for kind, text in seen["exports"].items()}
    return {name: rows for name, rows in seen.items() if name != "exports"} | exported


def test_the_newest_format_has_its_files():
    assert FORMATS[-1] == REVISIONS[-1]


@pytest.mark.parametrize("format_", FORMATS)
def test_a_released_database_opens_whole_and_can_be_worked_on(bare_company, format_):
    files = RELEASED / format_ / ("sqlite" if bare_company.url.startswith("sqlite") else "postgresql")
    restore(bare_company, files.with_suffix(".sql").read_text(encoding="utf-8"))
    bare_company.configure(SETTINGS)
    now = as_tables(visible(bare_company))
    for name, rows in as_tables(json.loads(files.with_suffix(".json").read_text(encoding="utf-8"))).items():
        # A later release may show more columns.
        assert rows and [{column: row[column] for column in rows[0]} for row in now[name]] == rows, name

    assert "Projected stock" in bare_company.run("explain", "00123").out
    bare_company.run("report", "--output", "report.html")
    assert "dynamic-rq" in (bare_company.folder / "report.html").read_text(encoding="utf-8"), "the backtest is kept"
    bare_company.plan(day(1))
    assert bare_company.line("00123")["on_order"] == 126 and bare_company.line("00123")["run_id"] == 3


@pytest.mark.parametrize("format_", FORMATS)
def test_a_released_settings_file_loads(format_):
    assert load_settings(RELEASED / format_ / "replen.toml").planning.period == "day"


def test_an_upgrade_that_is_killed_half_way_leaves_the_old_format_whole(bare_company):
    files = RELEASED / "0001" / ("sqlite" if bare_company.url.startswith("sqlite") else "postgresql")
    restore(bare_company, files.with_suffix(".sql").read_text(encoding="utf-8"))
    bare_company.configure(SETTINGS)
    before = [
        bare_company.sql(f"select * from replen_{name}") for name in ("decisions", "purchase_orders", "approved_orders")
    ]
    killed = subprocess.run([sys.executable, "-c", KILLED_AT_THE_VIEWS, "runs"])
    assert killed.returncode == -signal.SIGKILL
    assert bare_company.sql("select version_num from replen_alembic_version") == [{"version_num": "0001"}]
    assert [
        bare_company.sql(f"select * from replen_{name}") for name in ("decisions", "purchase_orders", "approved_orders")
    ] == before
    assert bare_company.orders("--approved")[0]["quantity"] == 120
