"""The Compose set-up as local processes: PostgreSQL, a Prefect server with a password, the planner and Dask."""

import json
import shutil
import subprocess
from contextlib import ExitStack, suppress
from datetime import UTC, datetime

import httpx
import numpy as np
import pytest

from tests.support.company import COMMAND, EVERY_DAY, MONDAY, day, run_sql
from tests.support.compose import LocalCompose
from tests.support.inbox import TOKEN, Inbox
from tests.support.locks import staging_held_up
from tests.support.min_max import stocked
from tests.support.needs import need
from tests.support.postgres import PASSWORD, Postgres, free_port, postgres_programs
from tests.support.prefect_api import PrefectApi
from tests.support.processes import Background, eventually
from tests.support.web import Api

pytestmark = pytest.mark.servers
UI_PASSWORD, WRONG_PASSWORD = "open-sesame", "mistyped-secret"
PLAN = ("plan", "--as-of", MONDAY)
WORKERS = ("worker-1", "worker-2")


@pytest.fixture(scope="module")
def compose(tmp_path_factory):
    need(shutil.which("docker-compose"), "docker-compose is not installed")
    need(postgres_programs(), "PostgreSQL's server programs are not installed")
    with ExitStack() as stack:
        postgres, inbox = stack.enter_context(Postgres()), stack.enter_context(Inbox())
        variables = {
            "DATABASE_PASSWORD": PASSWORD,
            "UI_PASSWORD": UI_PASSWORD,
            "REPLEN_SCHEDULE__CRON": f"0 0 1 {(datetime.now(UTC).month + 5) % 12 + 1} *",
            "REPLEN_ALERTS__WEBHOOK": inbox.url,
            "REPLEN_SOURCE__URL": postgres.url().replace(PASSWORD, WRONG_PASSWORD),
            "REPLEN_SOURCE__SUPPLIERS": "select 1 as supplier",
        }
        compose = LocalCompose(tmp_path_factory.mktemp("compose"), variables, postgres, stack)
        database = compose.services["postgres"]["environment"]["POSTGRES_DB"]
        subprocess.run(
            [postgres_programs() / "psql", libpq(postgres.url()), "-qc", f"create database {database}"], check=True
        )
        compose.url, compose.inbox = postgres.url(database), inbox
        compose.api = PrefectApi(compose.ports["4200"], ("admin", UI_PASSWORD))
        assert compose.postgres_is_healthy()
        compose.start("prefect")
        compose.wait_until_healthy("prefect")
        yield compose


@pytest.fixture(scope="module")
def dask_address(compose):
    compose.start("dask-scheduler")
    compose.wait_until_healthy("dask-scheduler")
    for name in WORKERS:
        compose.start("dask-worker", name)
    for name in WORKERS:
        compose.wait_until_healthy(name)
        compose.running[name].until_it_says("Registered to")
    return f"tcp://127.0.0.1:{compose.ports['8786']}"


@pytest.fixture
def client(compose, new_company, monkeypatch):
    """A company on another machine, with a password in its database's URL, that uses this Prefect server."""
    monkeypatch.setenv("PREFECT_API_URL", f"{compose.api.address}/api")
    monkeypatch.setenv("PREFECT_API_AUTH_STRING", f"admin:{UI_PASSWORD}")
    return new_company("postgresql")


def libpq(url):
    return url.replace("+psycopg", "")


def assert_no_secret_is_anywhere(compose, database_url, *outputs):
    dump = [postgres_programs() / "pg_dump", libpq(database_url)]
    places = {
        "our tables": subprocess.run(dump, check=True, capture_output=True, text=True).stdout,
        "outputs": "".join(outputs),
        "alerts": json.dumps(compose.inbox.accepted),
    }
    assert "replen_runs" in places["our tables"]
    places |= {name: service.output for name, service in compose.running.items()}
    for kind in ("flow_runs", "task_runs", "logs", "artifacts", "deployments"):
        places[kind] = json.dumps(compose.api.all(kind))
    for name in ("prefect.db-wal", "prefect.db"):  # The order in which rows move.
        with suppress(FileNotFoundError):
            places[name] = (compose.folder / "prefect" / name).read_bytes().decode("latin-1")
    assert "replan" in places["prefect.db"] + places.get("prefect.db-wal", "")
    secrets = (PASSWORD, WRONG_PASSWORD, UI_PASSWORD, TOKEN)
    assert [(place, secret) for place, text in places.items() for secret in secrets if secret in text] == []


def test_the_ui_needs_its_password(compose):
    with pytest.raises(httpx.HTTPStatusError, match="401"):
        PrefectApi(compose.ports["4200"]).all("flows")


def test_the_demo_service_loads_and_plans_the_example(compose):
    demo = compose.start("demo")
    assert demo.wait() == 0, demo.output
    lines = run_sql(compose.url, "select sku from replen_recommendations")
    assert lines and all(line["sku"] in demo.output for line in lines)


def test_the_planner_serves_on_that_server_and_reports_a_source_that_refuses_it(compose):
    planner = compose.start("planner")
    compose.wait_until_healthy("planner")
    run = compose.api.ended(compose.api.start("replan"))
    assert run["state_name"] == "Failed"
    (alert,) = planner.until(lambda: compose.inbox.accepted, "the alert")
    assert "Could not connect to the source database" in alert["message"] and "authentication" in alert["message"]
    assert alert["link"] == f"{compose.api.address}/v2/runs/flow-run/{run['id']}"
    eventually(lambda: "authentication failed" in compose.api.log(run), "the run's log")
    planner.process.terminate()
    assert planner.wait() == 0
    assert_no_secret_is_anywhere(compose, compose.url)


def test_a_failed_task_fails_the_flow_and_the_last_plan_stays(compose, client):
    stocked(client, skus="ABCD", planning="chunk_size = 2").plan(day(1))
    client.sql("alter table replen_lines add constraint not_d check (run_id = 1 or item_id != 4)")
    answer = client.spawn("plan", "--as-of", day(2), status=1)
    assert answer.err.splitlines()[-1].startswith("Error: Database postgresql://replen@") and "not_d" in answer.err
    (run,) = (run for run in compose.api.runs("replan") if run["name"] == f"plan 2 for {day(2)}")
    assert run["state_name"] == "Failed"
    eventually(lambda: compose.api.tasks(run).get("solve chunk 2 of 2") == "FAILED", "the task's state")
    assert "publish" not in compose.api.tasks(run)
    assert client.sql("select run_id, count(*) as n from replen_lines group by run_id") == [{"run_id": 1, "n": 4}]
    assert_no_secret_is_anywhere(compose, client.url, answer.text)


def test_dask_gives_what_threads_do_also_when_a_worker_is_killed(compose, client, dask_address, monkeypatch):
    skus, random = [f"P{number}" for number in range(12)], np.random.default_rng(7)
    client.configure(
        f"[planning]\n{EVERY_DAY}\nchunk_size = 3\n[defaults]\nlead_time = 4\nunit_cost = 3\norder_cost = 9"
    )
    sales = (f"{sku},{day(-n)},{random.poisson(5 + 3 * at)}\n" for at, sku in enumerate(skus) for n in range(1, 70))
    client.load("demand", "sku,date,quantity\n" + "".join(sales))
    client.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{MONDAY},15\n" for sku in skus))

    def current():
        lines = client.sql("select * from replen_recommendations order by sku")
        return {line["run_id"] for line in lines}, [line | {"run_id": 0, "recommendation_id": 0} for line in lines]

    client.plan()
    _, by_threads = current()
    assert len({line["quantity"] for line in by_threads}) > 6

    monkeypatch.setenv("REPLEN_RUNNER__DASK", dask_address)
    undisturbed = client.spawn(*PLAN)
    assert current() == ({2}, by_threads)

    with ExitStack() as stack:
        with staging_held_up(client.url) as waiting:
            plan = stack.enter_context(Background([*COMMAND, *PLAN], client.folder / "plan.log"))
            plan.until(lambda: waiting() == 2, "a chunk on each worker")
            compose.running[WORKERS[0]].kill()
        assert plan.wait() == 0, plan.output
    assert current() == ({3}, by_threads)
    assert_no_secret_is_anywhere(compose, client.url, undisturbed.text, plan.output)


def test_remote_workers_are_refused_a_sqlite_file(client, new_company, monkeypatch):
    monkeypatch.setenv("REPLEN_RUNNER__DASK", f"tcp://127.0.0.1:{free_port()}")
    answer = stocked(new_company("sqlite")).spawn(*PLAN, status=2)
    assert "Remote Dask workers cannot share a SQLite file" in answer.err


def test_the_app_needs_the_admin_s_password_and_links_its_plan_to_prefect(compose):
    app = compose.start("app")
    compose.wait_until_healthy("app")
    with Api(f"http://127.0.0.1:{compose.ports['8000']}") as api:
        assert api.get("/runs").status_code == 401
        api.post("/session", json={"name": "admin", "password": UI_PASSWORD}).raise_for_status()
        api.post("/jobs/plan", json={}).raise_for_status()
        assert "password authentication failed" in api.finished("plan")["error"]  # of the source
        link = api.read("/runs")["items"][0]["ui_url"]
        assert compose.api.reread({"id": link.rpartition("/")[2]})["state_type"] == "FAILED"
        said = api.get(f"{api.address}/runs").text + app.output
    assert link in said and not any(secret in said for secret in (UI_PASSWORD, WRONG_PASSWORD, PASSWORD))


def test_a_prefect_server_that_dies_in_mid_run_ends_the_plan_with_a_short_error(compose, client, monkeypatch):
    monkeypatch.setenv("PREFECT_CLIENT_MAX_RETRIES", "1")  # Or it would wait for the server for over a minute.
    stocked(client, skus="ABCDEFGH", planning="chunk_size = 1").plan()
    with ExitStack() as stack:
        with staging_held_up(client.url) as waiting:
            plan = stack.enter_context(Background([*COMMAND, *PLAN], client.folder / "plan.log"))
            plan.until(waiting, "staging")
            compose.running["prefect"].kill()
        assert plan.wait() == 1, plan.output
    assert "Traceback" not in plan.output
    assert plan.output.splitlines()[-1].startswith(f"Error: The Prefect server at {compose.api.address}/api stopped")
    assert client.quantities() == dict.fromkeys("ABCDEFGH", 90)
    assert client.sql("select id from replen_runs where status = 'running'") == []
