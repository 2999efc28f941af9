"""Drives the `replen` command in a folder of its own, as a user would."""

import csv
import io
import json
import subprocess
import sys
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from pathlib import Path
from unittest.mock import patch

from sqlalchemy import NullPool, create_engine, text

from replen.cli.main import main

EVERY_DAY = 'working_days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]'
WEEKDAYS = 'working_days = ["mon", "tue", "wed", "thu", "fri"]'
# A Monday, far enough back that no test depends on today's date.
MONDAY = date(2024, 6, 3)
COMMAND = [sys.executable, "-m", "replen"]


def day(offset):
    return MONDAY + timedelta(days=offset)


def steady_demand(skus, quantity=10, days=90):
    """CSV text of the same demand on each of the days before MONDAY."""
    return "sku,date,quantity\n" + "".join(
        f"{sku},{day(-back)},{quantity}\n" for sku in skus for back in range(days, 0, -1)
    )


@lru_cache(maxsize=4)
def _engine(url, folder):
    """A relative path is fixed when its engine is made."""
    return create_engine(url, poolclass=NullPool)


def run_sql(url, statement, parameters=None):
    with _engine(url, Path.cwd()).begin() as connection:
        result = connection.execute(text(statement), parameters)
        return [dict(row) for row in result.mappings()] if result.returns_rows else None


@dataclass
class Answer:
    status: int
    out: str
    err: str

    @property
    def text(self):
        return self.out + self.err


class Company:
    """The folder must be the working directory, and REPLEN_DATABASE_URL must name `url`."""

    def __init__(self, folder, url):
        self.folder, self.url = folder, url

    def configure(self, settings):
        (self.folder / "replen.toml").write_text(textwrap.dedent(settings), encoding="utf-8")

    def run(self, *arguments, status=0):
        """In this process, which is quick. Flows need `spawn`, since Prefect reads its settings once."""
        out, err, code = io.StringIO(), io.StringIO(), 0
        with patch.object(sys, "argv", ["replen", *map(str, arguments)]), redirect_stdout(out), redirect_stderr(err):
            try:
                main()
            except SystemExit as stop:
                code = stop.code
        assert code == status, out.getvalue() + err.getvalue()
        return Answer(code, out.getvalue(), err.getvalue())

    def spawn(self, *arguments, status=0, timeout=300, **options):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=timeout, **options
        )
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return Answer(done.returncode, done.stdout, done.stderr)

    def load(self, kind, rows, *flags, status=0):
        path = self.folder / f"{kind}.csv"
        path.write_text("\n".join(line.strip() for line in rows.strip().splitlines()) + "\n", encoding="utf-8")
        return self.run("import", kind, path.name, *flags, status=status)

    def plan(self, as_of=MONDAY, *flags, status=0):
        return self.run("plan", "--no-prefect", *(["--as-of", as_of] if as_of else []), *flags, status=status)

    def orders(self, *flags):
        return json.loads(self.run("orders", "--format", "json", *flags).out)

    def quantities(self):
        return {line["sku"]: line["quantity"] for line in self.orders()}

    def line(self, sku, location=""):
        (found,) = (line for line in self.orders("--all") if (line["sku"], line["location"]) == (sku, location))
        return found

    def backtest(self, *flags):
        return json.loads(self.run("backtest", "--no-prefect", "--format", "json", *flags).out)

    def exported(self, kind):
        return list(csv.DictReader(io.StringIO(self.run("export", kind).out)))

    def sql(self, statement, parameters=None):
        return run_sql(self.url, statement, parameters)
