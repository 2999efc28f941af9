"""SIGKILL at each stage of each command that writes."""

import itertools
import signal

import pytest

from replen.db.database import close_databases
from tests.support.company import MONDAY, day, steady_demand
from tests.support.min_max import stocked

pytestmark = pytest.mark.servers
SKUS = ("A", "B", "C")


def kills(forks, company, *arguments):
    """Runs the command again and again, killing it a moment later each time, until it gets to its end."""
    for moment in itertools.count():
        close_databases()  # So that the next to open it has to recover it.
        answer = forks.run(company, *arguments, die_at=moment)
        if answer.status != -signal.SIGKILL:
            assert answer.status == 0, answer.text
            return
        yield moment


def current(company):
    return {row["sku"]: row["quantity"] for row in company.sql("select * from replen_recommendations")}


def test_a_killed_import_loads_all_its_files_or_none(forks, company):
    stocked(company, skus=SKUS).plan()
    (company.folder / "changed.csv").write_text(steady_demand(SKUS, quantity=11, days=28))
    (company.folder / "new.csv").write_text(steady_demand(["D"], quantity=1, days=28))
    totals = []
    for _ in kills(forks, company, "import", "demand", "changed.csv", "new.csv"):
        totals.append(company.sql("select sum(quantity) as total from replen_demand")[0]["total"])
        assert current(company) == dict.fromkeys(SKUS, 90)
    assert totals == sorted(totals) and set(totals) == {28 * 30, 28 * 34}
    company.plan()


def test_a_killed_plan_leaves_the_last_one_whole_and_the_next_succeeds(forks, company):
    stocked(company, skus=SKUS, planning="chunk_size = 2", rest="[runner]\nworkers = 1").plan()
    outcomes, before = set(), 90
    for moment in kills(forks, company, "plan", "--no-prefect", "--as-of", MONDAY, "--solver", "min-max"):
        (killed,) = company.sql("select id, status from replen_runs order by id desc limit 1")
        lines = company.sql("select run_id, quantity from replen_recommendations")
        assert [line["quantity"] for line in lines] == [before] * 3 and len({line["run_id"] for line in lines}) == 1
        assert (lines[0]["run_id"] == killed["id"]) == (killed["status"] == "complete")
        outcomes.add(killed["status"])

        company.load("products", "sku,max_stock\n" + "".join(f"{sku},{101 + moment}\n" for sku in SKUS))
        company.plan()
        before = 91 + moment
        assert current(company) == dict.fromkeys(SKUS, before)
    assert outcomes == {"running", "complete"}
    assert {run["status"] for run in company.sql("select status from replen_runs")} == {"complete", "crashed"}
    left_behind = "select * from replen_lines where run_id in (select id from replen_runs where status = 'crashed')"
    assert company.sql(left_behind) == []


def test_a_killed_approval_orders_every_line_or_none(forks, company):
    stocked(company, skus=SKUS).plan()
    seen = set()
    for _ in kills(forks, company, "approve", "--all"):
        seen.add((len(current(company)), len(company.sql("select * from replen_approved_orders"))))
    assert seen == {(3, 0), (0, 3)}
    assert [order["quantity"] for order in company.sql("select * from replen_approved_orders")] == [90] * 3
    company.plan(day(1))
    assert current(company) == {}


def test_a_killed_migration_leaves_all_the_tables_or_none(forks, bare_company):
    if bare_company.url.startswith("sqlite"):
        listing = "select name from sqlite_master where type in ('table', 'view')"
    else:
        listing = "select table_name from information_schema.tables where table_schema = 'public'"
    counts = [len(bare_company.sql(listing)) for _ in kills(forks, bare_company, "runs")]
    assert set(counts) == {0, len(bare_company.sql(listing))} and counts.count(0) > 3
    stocked(bare_company).plan()
    assert current(bare_company) == {"A": 90}
