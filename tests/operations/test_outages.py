"""A database that restarts, a disk that is full, and a Prefect server that is down."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from replen.db.database import close_databases
from tests.support.company import COMMAND, MONDAY, day, run_sql, steady_demand
from tests.support.locks import staging_held_up
from tests.support.min_max import configure, stocked
from tests.support.postgres import PASSWORD, free_port
from tests.support.processes import Background, eventually

pytestmark = pytest.mark.servers
PLAN = ("plan", "--no-prefect", "--as-of", day(1))
MANY = [f"PART-{number}" for number in range(300)]


def error_of(answer):
    """It must be one short line."""
    assert answer.status == 1 and "Traceback" not in answer.text and PASSWORD not in answer.text, answer.text
    last = answer.text.splitlines()[-1]
    assert last.startswith("Error: ") and len(last) < 400, answer.text
    return last


def crash(postgres):
    run_sql(postgres.url(), "checkpoint")  # The tests' server does not wait for the disk when it commits.
    postgres.stop("immediate")


def current_dates(company):
    return {str(row["as_of"]) for row in company.sql("select as_of from replen_recommendations")}


def test_a_plan_outlasts_a_restart_of_postgresql(new_company, postgres):
    company = stocked(new_company("postgresql"), rest="[runner]\nretries = 20\nretry_seconds = 0.2")
    with (
        staging_held_up(company.url) as waiting,
        Background([*COMMAND, *PLAN], company.folder / "plan.log") as plan,
    ):
        plan.until(waiting, "staging")
        crash(postgres)
        try:
            plan.until_it_says("Trying again in")
        finally:
            postgres.start()
        assert plan.wait() == 0, plan.output
    assert company.quantities() == {"A": 90}
    assert PASSWORD not in plan.output


def test_a_database_that_stays_away_ends_the_plan_with_a_short_error(new_company, postgres, forks, inbox):
    company = stocked(new_company("postgresql"))
    company.plan()
    configure(company, rest=f'[runner]\nretries = 2\nretry_seconds = 0\n[alerts]\nwebhook = "{inbox.url}"')
    with ThreadPoolExecutor(1) as pool, staging_held_up(company.url) as waiting:
        plan = pool.submit(forks.run, company, *PLAN)
        eventually(lambda: waiting() or plan.done(), "staging")
        crash(postgres)
        try:
            answer = plan.result()
        finally:
            postgres.start()
    assert f"Database postgresql://replen@127.0.0.1:{postgres.port}/" in error_of(answer)
    assert answer.text.count("Trying again") == 2
    assert [f"Error: {alert['message']}" for alert in inbox.accepted] == [error_of(answer)]
    assert current_dates(company) == {str(MONDAY)}

    company.plan(day(1))
    statuses = [run["status"] for run in company.sql("select status from replen_runs order by id")]
    assert statuses == ["complete", "crashed", "complete"]


def test_a_sqlite_file_that_cannot_grow_loses_nothing(sqlite_company, forks):
    company = stocked(sqlite_company, skus=MANY)
    company.plan()
    (company.folder / "more.csv").write_text(steady_demand(MANY, quantity=11, days=60))
    for command in (PLAN, ("import", "demand", "more.csv")):
        close_databases()
        error = error_of(forks.run(company, *command, largest_file=100_000))
        assert "replen.db: disk I/O error" in error and "disk is full" in error
        assert company.sql("pragma integrity_check") == [{"integrity_check": "ok"}]
        assert company.sql("select sum(quantity) as total from replen_demand") == [{"total": 300 * 28 * 10}]
        assert current_dates(company) == {str(MONDAY)} and len(company.orders()) == 300
    company.plan(day(1))
    assert current_dates(company) == {str(day(1))}


def test_a_full_disk_under_postgresql_is_retried_and_then_named(new_company):
    company = stocked(new_company("postgresql"), rest="[runner]\nretries = 1\nretry_seconds = 0")
    company.plan()
    company.sql("""
        create function no_space() returns trigger language plpgsql as $$
        begin raise disk_full using message = 'could not extend file: No space left on device'; end $$;
        create trigger no_space before insert on replen_lines execute function no_space()
    """)
    answer = company.plan(day(1), status=1)
    assert error_of(answer).endswith("No space left on device.") and answer.text.count("Trying again") == 1
    assert current_dates(company) == {str(MONDAY)}
    company.sql("drop trigger no_space on replen_lines")
    company.plan(day(1))
    assert current_dates(company) == {str(day(1))}


def test_a_prefect_server_that_is_down_is_named_with_a_way_out(sqlite_company, monkeypatch, inbox):
    company = stocked(sqlite_company)
    company.plan()
    address = f"127.0.0.1:{free_port()}/api"
    monkeypatch.setenv("PREFECT_API_URL", f"http://admin:{PASSWORD}@{address}")
    monkeypatch.setenv("REPLEN_ALERTS__WEBHOOK", inbox.url)
    error = error_of(company.spawn("plan", "--as-of", day(1), status=1))
    assert f"The Prefect server at http://{address} does not answer" in error and "--no-prefect" in error
    assert [f"Error: {alert['message']}" for alert in inbox.accepted] == [error]
    assert current_dates(company) == {str(MONDAY)}
