"""Whole commands on a large company, beside what the bare drivers take for as many rows."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from benchmarks import bare_drivers, web_app
from benchmarks.large_company import AS_OF, SHOPS, write_company, write_promotions
from benchmarks.measuring import Cost, apart, measure, measure_python
from benchmarks.table import Line, beside, duration
from tests.support.postgres import Postgres, postgres_programs

_PLAN = ("plan", "--as-of", AS_OF)
_EMPTY_FLOW = """
from replen.flows.server.connection import prefect_server
from replen.settings import Settings
with prefect_server(Settings()):
    from prefect import flow
    flow(lambda: None, name="empty")()
"""
_INGEST = """
from replen.cli.process import tune_process
tune_process()
from replen.settings.load import load_settings
from replen.steps.data.ingest import ingest
ingest(load_settings())
"""
_SHORT_HISTORY_DAYS, _FEW_ITEMS = 45, 500


def lines(folder: Path, items: int, ten_times: bool) -> Iterator[Line]:
    _warm_up(folder / "small")
    rows = apart(write_company, folder, items)
    demand, bare = folder / "demand.csv", folder / "bare.db"
    insert = apart(bare_drivers.sqlite_insert, demand, bare)
    read = apart(bare_drivers.sqlite_read, bare)

    def planned(database: str, cost: Cost) -> Line:
        return beside(f"`plan --no-prefect`, {items:,} items, {database}", cost, "bare SQLite read", read)

    yield beside(f"`import` of {rows:,} rows, SQLite", _load(folder), "`executemany`", insert)
    yield planned("SQLite", plan := measure(folder, *_PLAN, "--no-prefect"))
    yield _promoted(folder, items, plan)
    yield from _queries(folder, "SQLite")
    yield projected(folder, plan)
    yield chain(folder / "chain", items, plan)
    yield _through_prefect(folder, plan)
    yield from web_app.lines(folder, "SQLite")
    if postgres_programs():
        with Postgres(options="") as server:
            copy = apart(bare_drivers.postgres_copy, demand, server.new_database())
            url = {"REPLEN_DATABASE_URL": server.new_database()}
            yield beside(f"`import` of {rows:,} rows, PostgreSQL", _load(folder, **url), "`COPY`", copy)
            yield planned("PostgreSQL", measure(folder, *_PLAN, "--no-prefect", **url))
            yield from _queries(folder, "PostgreSQL", **url)
            yield from web_app.lines(folder, "PostgreSQL", **url)
    else:
        yield Line("PostgreSQL", "not measured: its server programs are not installed", "", "")
    yield _next_day(folder, bare)
    if ten_times:
        yield _ten_times(folder / "larger", items, plan)


def _warm_up(folder: Path) -> None:
    """Fills the cache of compiled code, as any earlier run would have."""
    write_company(folder, _FEW_ITEMS)
    _load(folder)
    measure(folder, *_PLAN, "--no-prefect")
    measure(folder, "project", "--months", 1, "--no-prefect")


def _load(folder: Path, **variables: str) -> Cost:
    """The cost of the demand alone."""
    costs = [measure(folder, "import", kind, f"{kind}.csv", **variables) for kind in ("demand", "products", "stock")]
    return costs[0]


def _queries(folder: Path, database: str, **variables: str) -> Iterator[Line]:
    for command in (("orders",), ("explain", "P0000123")):
        cost = measure(folder, *command, **variables)
        yield Line(f"`{command[0]}`, {database}", duration(cost.seconds), "", "", cost.mebibytes)


def _promoted(folder: Path, items: int, plain: Cost) -> Line:
    for source, size in ((folder / "small", _FEW_ITEMS), (folder, items)):  # The first fills the cache.
        (home := folder / "promoted").mkdir()
        shutil.copy(source / "replen.db", home)
        apart(write_promotions, home, size)
        for kind in ("promotions", "prices"):
            measure(home, "import", kind, f"{kind}.csv")
        cost = measure(home, *_PLAN, "--no-prefect")
        shutil.rmtree(home)
    return beside("The same with promotions and prices for every item", cost, "the plain plan", plain.seconds)


def projected(folder: Path, plan: Cost) -> Line:
    cost = measure(folder, "project", "--months", 6, "--no-prefect")
    return beside("`project` over six months, SQLite", cost, "the plan", plan.seconds)


def chain(folder: Path, items: int, plain: Cost) -> Line:
    for home, size in ((folder.with_name("small-chain"), 2000), (folder, items)):  # The first fills the cache.
        apart(write_company, home, size, True)
        _load(home)
        measure(home, "import", "locations", "locations.csv")
        cost = measure(home, *_PLAN, "--no-prefect")
    work = f"`plan --no-prefect`, {items // SHOPS:,} products × {SHOPS} shops, a warehouse, a budget and shelf lives"
    return beside(work, cost, "the plain plan", plain.seconds)


def _through_prefect(folder: Path, direct: Cost) -> Line:
    measure_python(folder, "-c", _EMPTY_FLOW)  # The first run in a folder makes Prefect's own tables.
    empty, cost = measure_python(folder, "-c", _EMPTY_FLOW), measure(folder, *_PLAN)
    more = cost.seconds - direct.seconds - empty.seconds
    theirs = f"`--no-prefect` {duration(direct.seconds)} + empty flow {duration(empty.seconds)}"
    work = "`plan` on a temporary Prefect server"
    return Line(work, duration(cost.seconds), theirs, f"{more:+.1f} s", cost.mebibytes)


def _next_day(folder: Path, source: Path) -> Line:
    with closing(sqlite3.connect(source)) as connection:
        connection.execute("create index by_date on bare (date)")

    def second_read(history_days: int) -> Cost:
        (home := folder / f"history-{history_days}").mkdir()
        first = AS_OF - timedelta(days=history_days)
        query = f"select item as sku, date, quantity from bare where date >= max(:since, '{first}') and date < "
        for before in (AS_OF - timedelta(days=1), AS_OF):
            settings = {"REPLEN_SOURCE__URL": f"sqlite:///{source}", "REPLEN_SOURCE__DEMAND": f"{query}'{before}'"}
            cost = measure_python(home, "-c", _INGEST, **settings)
        shutil.rmtree(home)
        return cost

    long, short = second_read(365), second_read(_SHORT_HISTORY_DAYS)
    return beside("The next day's ingest, after 365 days", long, f"after {_SHORT_HISTORY_DAYS} days", short.seconds)


def _ten_times(folder: Path, items: int, smaller: Cost) -> Line:
    apart(write_company, folder, 10 * items)
    _load(folder)
    cost = measure(folder, *_PLAN, "--no-prefect")
    work = f"`plan --no-prefect`, {10 * items:,} items, SQLite"
    return beside(work, cost, f"{items:,} items", smaller.seconds)
