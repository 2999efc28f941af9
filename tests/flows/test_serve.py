"""One `replen serve`, from its first scheduled plan through a crash and a restart to SIGTERM."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime, timedelta
from unittest.mock import ANY
from urllib.parse import quote
from zoneinfo import ZoneInfo

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from replen.db.database import close_databases
from replen.kinds import WEEKDAYS
from tests.support.company import COMMAND, Company, run_sql
from tests.support.inbox import TOKEN, Inbox
from tests.support.manual import ROOT
from tests.support.needs import need
from tests.support.postgres import free_port
from tests.support.prefect_api import PrefectApi
from tests.support.processes import PATIENCE, Background, eventually
from tests.support.web import Api

pytestmark = pytest.mark.servers
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
SKUS = ("<script>alert(1)</script>", "=1+1", "[red]")
PROFILE = 'active = "mine"\n[profiles.mine]\nPREFECT_API_URL = "http://127.0.0.1:{port}/api"\n'


class Served:
    def __init__(self, folder, stack):
        self.company, self._stack = Company(folder, f"sqlite:///{quote(str(folder))}/replen.db"), stack
        self.inbox, self.port = stack.enter_context(Inbox()), free_port()
        self.api, self.home, self.began = PrefectApi(self.port), folder.parent / "home", datetime.now(UTC)
        self.day_off = self.began - timedelta(days=4)
        self.app_port = free_port()
        self.profile = PROFILE.format(port=free_port())
        (self.home / ".prefect").mkdir(parents=True)
        (self.home / ".prefect" / "profiles.toml").write_text(self.profile)

    def ago(self, days):
        return self.began.date() - timedelta(days=days)

    def load(self):
        run_sql("sqlite:///erp.db", "create table vendors as select 'ACME' as supplier")
        self.company.configure(f"""
            [planning]
            solver = "min-max"
            timezone = "UTC"
            working_days = {[name for number, name in enumerate(WEEKDAYS) if number != self.day_off.weekday()]}
            [source]
            url = "sqlite:///erp.db"
            retries = 20
            suppliers = "select supplier from vendors"
            [schedule]
            cron = "* * * * *"
            tune_cron = "0 0 1 {(self.began.month + 5) % 12 + 1} *"
            port = {self.port}
            folder = "plans"
            [app]
            port = {self.app_port}
            [alerts]
            webhook = "{self.inbox.url}"
        """)
        sales = "".join(f"{sku},{self.ago(days)},10\n" for sku in SKUS for days in range(1, 29))
        self.company.load("demand", f"sku,date,quantity\n{sales}")
        products = "".join(f"{sku},ACME,3,2,50,100\n" for sku in SKUS)
        self.company.load("products", f"sku,supplier,lead_time,unit_cost,min_stock,max_stock\n{products}")
        self.company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{self.ago(2)},30\n" for sku in SKUS))

    def start(self, **variables):
        environment = os.environ | {"HOME": str(self.home), "PREFECT_RUNNER_POLL_FREQUENCY": "1"} | variables
        serve = Background([*COMMAND, "serve"], self.home.parent / "serve.log", env=environment)
        self.serve = self._stack.enter_context(serve)
        self.serve.until_it_says("The next slot is")

    def alerts_about(self, run):
        return [alert for alert in self.inbox.accepted if (alert["link"] or "").endswith(run["id"])]

    def reported(self, run, times=1):
        self.serve.until(
            lambda: (now := self.api.reread(run))["labels"].get("reported") == now["state_id"], "the alert"
        )
        alerts = self.alerts_about(run)
        assert len(alerts) == times
        return alerts[-1]

    def plan_status(self, number):
        return self.company.sql(f"select status from replen_runs where id = {number}")[0]["status"]

    def settle(self):
        """Waits until no plan is due or under way. The server may add slots just after its schedule was paused."""
        for run in self.api.runs("replan", "SCHEDULED"):
            if run["auto_scheduled"] and datetime.fromisoformat(run["expected_start_time"]) > datetime.now(UTC):
                self.api.ask("DELETE", f"/flow_runs/{run['id']}")
        self.serve.until(lambda: not self.api.runs("replan", "SCHEDULED", "PENDING", "RUNNING"), "the runs to end")

    @contextmanager
    def plan_under_way(self):
        """Yields the flow run, the plan's number and its processes. It is waiting for the source."""
        with closing(sqlite3.connect("erp.db")) as source:
            source.execute("begin exclusive")
            run = self.api.start("replan")
            name = self.serve.until(
                lambda: " for " in (name := self.api.reread(run)["name"]) and name, "the plan's start"
            )
            processes = [one for one in self.serve.descendants() if has_open(one, f"{run['id']}.lock")]
            assert processes
            yield run, int(name.split()[1]), processes


def has_open(process, name):
    try:
        return any(file.path.endswith(name) for file in process.open_files())
    except psutil.Error:
        return False


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serve") / "50%20 off? #1 $HOME" / "shop"
    folder.mkdir(parents=True)
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        patch.chdir(folder)
        patch.setenv("no_proxy", "127.0.0.1")
        stack.callback(close_databases)
        served = Served(folder, stack)
        served.load()
        served.start()
        yield served


@pytest.fixture(scope="module")
def scheduled_run(served):
    """The first plan that the schedule made. The schedule is then paused, to leave the other tests in peace."""
    api = served.api
    ended = served.serve.until(lambda: api.runs("replan"), "a scheduled run")
    deployment = api.deployment("replan")
    api.ask("PATCH", f"/deployments/{deployment['id']}/schedules/{deployment['schedules'][0]['id']}", {"active": False})
    served.settle()
    assert all(run["state_type"] == "COMPLETED" for run in ended), served.serve.output
    return [run for run in api.runs("replan") if run["state_name"] == "Completed"][-1]


@pytest.fixture(scope="module")
def page(served):
    need(shutil.which("chromium"), "Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page, surprises = browser.new_page(), []
        page.set_default_timeout(PATIENCE * 1000)
        page.on("dialog", lambda dialog: (surprises.append(dialog.message), dialog.dismiss()))
        page.route(
            lambda url: not url.startswith(served.api.address),
            lambda route: (surprises.append(route.request.url), route.abort()),
        )
        yield page
        assert surprises == []


def test_it_says_where_the_ui_is_and_registers_four_flows_on_loopback(served):
    assert f"The Prefect UI is at {served.api.address}\n" in served.serve.output
    deployments = {flow: served.api.deployment(flow) for flow in ("replan", "backtest", "project", "tune")}
    assert {flow: (one["name"], len(one["schedules"])) for flow, one in deployments.items()} == {
        "replan": ("shop", 1),
        "backtest": ("shop", 0),
        "project": ("shop", 0),
        "tune": ("shop", 1),
    }
    (server,) = (one for one in served.serve.descendants() if has_open(one, "server.log"))
    listening = {tuple(one.laddr) for one in server.net_connections() if one.status == psutil.CONN_LISTEN}
    assert listening == {("127.0.0.1", served.port)}
    assert has_open(server, f"{served.company.folder}/.replen/prefect/prefect.db")
    assert served.api.ask("GET", "/admin/settings")["server"]["analytics_enabled"] is False


def test_a_second_serve_in_the_folder_is_refused(served):
    assert "already running" in served.company.spawn("serve", status=1).err


def test_a_schedule_that_prefect_cannot_run_is_refused_before_any_is_registered(served, tmp_path):
    variables = {"PREFECT_API_URL": f"{served.api.address}/api", "REPLEN_SCHEDULE__TUNE_CRON": "0 5 * * 5L"}
    refusal = served.company.spawn("serve", status=2, cwd=tmp_path, env=os.environ | variables).err
    assert "schedule.tune_cron, '0 5 * * 5L', is not valid" in refusal and len(served.api.all("deployments")) == 4


def test_a_backtest_runs_on_the_folders_server_and_leaves_artifacts(served):
    flags = ("--from", served.ago(10), "--solver", "min-max")
    answer = served.company.spawn("backtest", *flags)
    assert answer.out == served.company.run("backtest", "--no-prefect", *flags).out
    assert "Replaying" in answer.err
    (run,) = served.api.runs("backtest", "COMPLETED")
    artifacts = served.api.artifacts(run)
    assert run["name"] == f"backtest from {served.ago(10)}"
    assert set(artifacts) == {"progress", "backtest-summary", "backtest-chart"}
    assert artifacts["progress"] == 100 and "Items replayed: 3." in artifacts["backtest-summary"]
    (total,) = (one["total"] for one in served.company.backtest(*flags))
    assert f"Items: 3. Total cost: min-max {total:,.2f}." in served.api.log(run)


def test_a_tuning_runs_as_a_flow_and_shows_what_it_printed(served):
    printed = served.company.spawn("tune", "--as-of", served.ago(1)).out
    (run,) = served.api.runs("tune", "COMPLETED")
    artifacts = served.api.artifacts(run)
    assert run["name"] == f"tuning for {served.ago(1)}" and artifacts["progress"] == 100
    assert printed.splitlines()[-1] in artifacts["tuning-summary"].replace("\\", "")
    assert printed.splitlines()[-1] in served.api.log(run)


def test_a_planner_works_in_a_users_own_flow(served, tmp_path):
    variables = os.environ | {"PREFECT_HOME": str(tmp_path), "PREFECT_API_URL": f"{served.api.address}/api"}
    subprocess.run([sys.executable, ROOT / "docs" / "examples" / "own_flow.py"], env=variables, check=True)
    (run,) = served.api.runs("morning-orders", "COMPLETED")
    eventually(lambda: "MINT: Order 18," in served.api.log(run), "the flow's log", lambda: served.api.log(run))


def test_a_scheduled_run_fires_and_writes_recommendations_and_files(served, scheduled_run):
    _, number, _, as_of = scheduled_run["name"].split()
    assert scheduled_run["auto_scheduled"] and served.plan_status(number) == "complete"
    lines = served.company.sql("select sku, quantity from replen_recommendations")
    assert {line["sku"]: line["quantity"] for line in lines} == dict.fromkeys(SKUS, 90)
    saved = {path.name for path in (served.company.folder / "plans").iterdir()}
    assert saved >= {f"orders-{as_of}.xlsx", f"report-{as_of}.html"}
    names = ("read the source", "survey the data", "forecast chunk 1 of 1", "solve chunk 1 of 1", "publish", "report")
    eventually(lambda: all(served.api.tasks(scheduled_run).get(name) == "COMPLETED" for name in names), "the tasks")
    assert served.inbox.accepted == []


def test_a_projection_runs_as_a_flow_over_chunks(served, scheduled_run):
    assert "Spend" in served.company.spawn("project", "--months", 2).out
    (run,) = served.api.runs("project", "COMPLETED")
    assert run["name"].startswith("projection from") and "Spend" in served.api.artifacts(run)["projection-summary"]
    eventually(lambda: served.api.tasks(run).get("project chunk 1 of 1") == "COMPLETED", "the tasks")


def test_chromium_finds_the_run_its_log_and_its_artifacts(served, scheduled_run, page):
    def open_artifact(key):
        page.get_by_role("heading", name=key).click()
        page.wait_for_url("**/artifacts/artifact/*")

    eventually(lambda: "Published" in served.api.log(scheduled_run), "the run's log")
    with Api(f"http://127.0.0.1:{served.app_port}") as app:
        (link,) = (
            run["ui_url"] for run in app.read("/runs?limit=100")["items"] if scheduled_run["id"] in str(run["ui_url"])
        )
    page.goto(link)
    page.get_by_text("Lines to order: 3, worth 540.00.").wait_for()
    page.get_by_role("tab", name="Artifacts").click()
    for key in ("top-orders", "exceptions"):
        open_artifact(key)
        for sku in SKUS:
            page.get_by_role("cell", name=sku, exact=True).wait_for()
        page.go_back()
    open_artifact("plan-summary")
    page.get_by_role("cell", name="540.00").wait_for()
    page.go_back()
    open_artifact("plan-chart")
    expect(page.get_by_alt_text("Items by status")).to_have_js_property("naturalWidth", 720, timeout=PATIENCE * 1000)


def test_the_ui_starts_a_run_with_a_date_and_a_solver(served, scheduled_run, page):
    page.goto(f"{served.api.address}/v2/deployments/deployment/{scheduled_run['deployment_id']}/run")
    page.get_by_role("tab", name="str").first.click()
    page.get_by_role("tabpanel", name="str").get_by_role("button").click()
    page.get_by_role("option", name="dynamic-rq").click()
    page.get_by_role("tab", name="date").click()
    page.get_by_role("button", name="Pick a date").click()
    page.get_by_placeholder("yyyy-MM-dd").fill(str(served.ago(1)))
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    page.get_by_role("dialog").wait_for(state="hidden")
    page.get_by_role("button", name="Pick a date").wait_for(state="hidden")

    def submit():
        with page.expect_response("**/create_flow_run") as created:
            page.get_by_role("button", name="Submit").click()
        # Prefect answers 503 while its SQLite file is busy. Its own client tries again, and in the UI a person must.
        return created.value.status != 503 and created.value.json()

    run = eventually(submit, "the server to take the run")
    page.goto("about:blank")  # The UI would go on asking the server for news.

    run = served.api.ended(run)
    assert run["state_name"] == "Completed" and run["name"].endswith(f" for {served.ago(1)}")
    lines = served.company.orders("--all", "--run", run["name"].split()[1])
    assert [line["solver"] for line in lines] == ["dynamic-rq"] * 3


def test_a_slot_on_a_day_off_is_skipped(served, scheduled_run):
    run = served.api.ended(served.api.start("replan", slot=served.day_off))
    assert (run["state_name"], run["state"]["message"]) == ("Skipped", f"{served.day_off:%A} is not a working day.")
    assert served.api.tasks(run) == {}


def test_stale_data_fails_the_run_and_an_alert_that_cannot_be_sent_waits(served, scheduled_run):
    served.settle()
    served.inbox.is_broken = True
    run = served.api.ended(served.api.start("replan", slot=datetime.now(UTC), as_of=str(served.ago(-30))))
    assert run["state_name"] == "Failed" and "That is stale" in run["state"]["message"]
    served.serve.until_it_says("The alert could not be sent to alerts.webhook. It answered with status 503.")
    assert served.company.quantities() == dict.fromkeys(SKUS, 90)

    served.inbox.is_broken = False
    alert = served.reported(run)
    assert (alert["event"], alert["planner"]) == ("failed", "shop")
    assert alert["message"].startswith(f"The newest demand is from {served.ago(1)}")
    assert TOKEN not in served.serve.output and "Traceback" not in served.api.log(run)
    assert alert["link"] == f"{served.api.address}/v2/runs/flow-run/{run['id']}"

    served.api.set_state(run, "SCHEDULED", "AwaitingRetry")
    assert served.api.ended(run)["run_count"] == 2
    assert served.reported(run, times=2) == alert | {"title": ANY, "text": ANY}


def test_a_run_that_is_cancelled_is_recorded_as_such_and_alerts_nobody(served, scheduled_run):
    with served.plan_under_way() as (run, number, _):
        served.api.set_state(run, "CANCELLING")
        assert served.api.ended(run)["state_name"] == "Cancelled"
        eventually(lambda: served.plan_status(number) != "running", "the plan to be marked")
    assert served.plan_status(number) == "cancelled" and served.alerts_about(run) == []


def test_a_run_whose_process_is_killed_is_marked_and_reported(served, scheduled_run):
    with served.plan_under_way() as (run, number, processes):
        for process in processes:
            process.kill()
    assert served.api.ended(run)["state_name"] == "Crashed"
    assert served.reported(run)["event"] == "crashed"
    eventually(lambda: served.plan_status(number) == "crashed", "the plan to be marked")


@pytest.fixture(scope="module")
def restarted(served, scheduled_run):
    """Kills `serve` and a plan, and starts it again as if days had passed. Returns what they left unfinished."""
    with served.plan_under_way() as (orphan, number, processes):
        served.serve.process.send_signal(signal.SIGSTOP)
        late = [served.api.start("replan", slot=served.began - timedelta(days=days)) for days in (1, 2, 3)]
        served.serve.process.kill()
        for process in processes:
            process.kill()
    eventually(lambda: not served.serve.descendants(), "the Prefect server to end by itself")
    served.company.sql("update replen_runs set started_at = datetime(started_at, '-10 days')")
    served.company.sql(f"update replen_state set value = '\"{served.ago(10)}T00:00:00Z\"' where key = 'first_served'")
    # A zone where it is not about to be 02:30.
    zone = "Australia/Sydney" if datetime.now(ZoneInfo("Europe/Berlin")).hour < 4 else "Europe/Berlin"
    served.start(REPLEN_SCHEDULE__CRON="30 2 * * *", REPLEN_PLANNING__TIMEZONE=zone)
    return {"orphan": orphan, "number": number, "late": late, "zone": ZoneInfo(zone)}


def test_a_restart_marks_and_reports_the_orphan_and_repeats_no_alert(served, restarted):
    assert served.api.reread(restarted["orphan"])["state_name"] == "Crashed"
    assert served.plan_status(restarted["number"]) == "crashed"
    assert served.reported(restarted["orphan"])["event"] == "crashed"
    assert set(Counter((alert["link"], alert["title"]) for alert in served.inbox.accepted).values()) == {1}


def test_one_plan_catches_up_after_downtime(served, restarted):
    (catch_up,) = served.api.all("flow_runs", flow_runs={"tags": {"all_": ["catch-up"]}})
    assert served.api.ended(catch_up)["state_name"] == "Completed"
    assert served.api.all("flow_runs", flow_runs={"id": {"any_": [run["id"] for run in restarted["late"]]}}) == []
    since = served.company.sql(f"select status, scheduled from replen_runs where id > {restarted['number']}")
    assert since == [{"status": "complete", "scheduled": True}]


def test_half_past_two_comes_once_a_day_across_both_clock_changes(served, restarted):
    zone, deployment = restarted["zone"], served.api.deployment("replan")["id"]
    start = datetime(served.began.year + 2, 3, 20, tzinfo=zone)
    end = start.replace(month=11, day=5)
    year = {"start_time": start.isoformat(), "end_time": end.isoformat(), "min_runs": 400, "max_runs": 400}
    served.api.ask("POST", f"/deployments/{deployment}/schedule", year)
    runs = served.api.all(
        "flow_runs", flow_runs={"expected_start_time": {"after_": start.isoformat()}}, sort="EXPECTED_START_TIME_ASC"
    )
    slots = [datetime.fromisoformat(run["expected_start_time"]).astimezone(zone) for run in runs]
    assert [slot.date() for slot in slots] == [start.date() + timedelta(days) for days in range((end - start).days)]
    assert len({slot.utcoffset() for slot in slots}) == 2
    assert Counter(f"{slot:%H:%M}" for slot in slots)["02:30"] == len(slots) - 1


def test_sigterm_in_mid_plan_leaves_no_process_and_the_users_profile_untouched(served, restarted):
    with served.plan_under_way() as (_, number, _):
        assert len(served.serve.descendants()) >= 2
        served.serve.process.terminate()
        assert served.serve.wait() == 0, served.serve.output
        eventually(lambda: not served.serve.descendants(), "the last child to go")
    assert served.plan_status(number) in ("cancelled", "crashed")
    assert served.company.quantities() == dict.fromkeys(SKUS, 90)
    assert "Traceback" not in served.serve.output
    profile = served.home / ".prefect"
    assert {path.name: path.read_text() for path in profile.iterdir()} == {"profiles.toml": served.profile}
