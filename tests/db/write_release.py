"""Stores a small database of the newest format in tests/db/released: `python -m tests.db.write_release`."""

import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import chdir, closing
from pathlib import Path

from replen.db.database import close_databases
from replen.db.schema import REVISIONS
from replen.records.accounts import Role
from replen.settings.load import load_settings
from replen.steps.runtime.accounts import add_user
from tests.support.company import EVERY_DAY, Company, day
from tests.support.erps import WebhookErp
from tests.support.postgres import Postgres, postgres_programs
from tests.support.relay import Reply
from tests.support.samples import exports, load_samples

RELEASED = Path(__file__).parent / "released"
SETTINGS = f'[planning]\ntimezone = "UTC"\n{EVERY_DAY}\n[defaults]\norder_cost = 5\n'


def visible(company):
    """All that a user can read back."""
    return {
        "exports": exports(company),
        "orders": company.orders("--all"),
        "approved": company.orders("--approved"),
        "runs": [
            {name: run[name] for name in ("run_id", "as_of", "status", "lines", "value")}
            for run in json.loads(company.run("runs", "--format", "json").out)
        ],
        "view": company.sql("select sku, location, quantity, recommendation_id, run_id from replen_recommendations"),
        "decisions": company.sql("select decision, quantity, decided_by from replen_decisions order by id"),
        "outbox": company.sql("select order_id, state, cause, attempts, order_key from replen_outbox"),
        "users": company.sql("select name, role from replen_users"),
    }


def _live_a_little(company):
    company.configure(SETTINGS)
    load_samples(company)
    company.backtest("--from", day(-5), "--solver", "tro", "--solver", "dynamic-rq")
    company.run("tune", "--as-of", day(0), "--no-prefect")
    company.plan()
    company.run("receive", "00123", "--quantity", 6, "--by", "stores")
    company.plan()
    company.run("project", "--months", 2, "--no-prefect")
    company.run("approve", "00123", "--quantity", 120, "--by", "buying")
    with WebhookErp() as erp:
        erp.fate = lambda order: Reply({"message": "The supplier is blocked"}, 422)
        company.configure(f"{SETTINGS}[send]\n{erp.settings}")
        company.run("send", "--by", "buying", status=1)
    add_user(load_settings(), "buying", Role.BUYER, None)
    return visible(company)


def _dump(url):
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            return "\n".join(connection.iterdump()) + "\n"
    command = [postgres_programs() / "pg_dump", "--inserts", "--no-owner", url.replace("+psycopg", "")]
    lines = subprocess.check_output(command, text=True).splitlines(keepends=True)
    return "".join(line for line in lines if line.strip() and not line.startswith(("--", "\\")))


def main():
    target = RELEASED / REVISIONS[-1]
    target.mkdir(exist_ok=True)  # Until it is released, a format may still change.
    with tempfile.TemporaryDirectory() as folder, chdir(folder), Postgres() as server:
        Company(Path(folder), "").run("init")
        shutil.copyfile("replen.toml", target / "replen.toml")
        for name, url in (("sqlite", f"sqlite:///{folder}/replen.db"), ("postgresql", server.new_database())):
            os.environ["REPLEN_DATABASE_URL"] = url
            seen = _live_a_little(Company(Path(folder), url))
            close_databases()
            (target / f"{name}.sql").write_text(_dump(url), encoding="utf-8")
            (target / f"{name}.json").write_text(
                json.dumps(seen, indent=1, ensure_ascii=False) + "\n", encoding="utf-8"
            )


if __name__ == "__main__":
    main()
