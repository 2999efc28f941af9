import logging

import pytest

from replen.settings import Settings
from replen.steps.runtime.alerts import is_for_teams
from tests.support.company import day
from tests.support.inbox import TOKEN
from tests.support.min_max import configure, stocked
from tests.support.postgres import free_port

BROKEN_SOURCE = '[source]\nurl = "sqlite:///missing.db"\nstock = "select 1"'


@pytest.fixture(autouse=True)
def log_left_as_it_was(monkeypatch):
    """`serve` takes the log over for good."""
    monkeypatch.setattr(logging.getLogger("replen"), "handlers", [])


def test_a_failed_plan_reaches_the_webhook_and_apprise_and_a_good_one_is_silent(sqlite_company, inbox):
    alerts = f'[alerts]\nwebhook = "{inbox.url}"\napprise = "{inbox.url.replace("http", "json")}"'
    stocked(sqlite_company, rest=alerts).plan()
    assert inbox.accepted == []

    configure(sqlite_company, rest=f'{alerts}\n{BROKEN_SOURCE}\n[schedule]\nname = "north"')
    cause = sqlite_company.plan(status=1).err.splitlines()[-1].removeprefix("Error: ")
    by_webhook, by_apprise = inbox.accepted
    assert by_webhook == {
        "event": "failed",
        "planner": "north",
        "title": "The plan failed",
        "message": cause,
        "link": None,
        "text": f"replen (north): The plan failed\n{cause}",
    }
    assert (by_apprise["title"], by_apprise["message"]) == ("replen (north): The plan failed", cause)


@pytest.mark.parametrize("setting", ["webhook", "apprise"])
def test_a_notice_that_cannot_be_sent_is_reported_apart_and_the_plan_is_kept(sqlite_company, setting):
    scheme = "http" if setting == "webhook" else "json"
    alerts = f'[alerts]\n{setting} = "{scheme}://127.0.0.1:{free_port()}/{TOKEN}"'
    stocked(sqlite_company, rest=f'{alerts}\n[write_back]\ntable = "copy"\nurl = "sqlite:///no/such/folder.db"')
    answer = sqlite_company.plan(day(1), status=1)
    warning, error = answer.err.splitlines()[-2:]
    assert warning.startswith(f"Warning: The alert could not be sent to alerts.{setting}.")
    assert error.startswith("Error: Run 1 was published, and stays. Writing back failed")
    assert sqlite_company.quantities() == {"A": 90}
    assert TOKEN not in answer.text + str(sqlite_company.sql("select * from replen_runs"))


def test_a_test_alert_says_whether_it_arrived(sqlite_company, inbox):
    assert "nobody to tell" in sqlite_company.run("serve", "--test-alert", status=2).err
    configure(sqlite_company, rest=f'[alerts]\nwebhook = "{inbox.url}"')
    sqlite_company.run("serve", "--test-alert")
    assert [alert["event"] for alert in inbox.accepted] == ["test"]
    inbox.is_broken = True
    assert "status 503" in sqlite_company.run("serve", "--test-alert", status=1).err


@pytest.mark.parametrize("setting", ["webhook", "apprise"])
def test_serve_refuses_a_url_that_cannot_work_without_showing_it(sqlite_company, setting):
    configure(sqlite_company, rest=f'[alerts]\n{setting} = "nonsense://{TOKEN}"')
    answer = sqlite_company.run("serve", "--test-alert", status=2)
    assert f"alerts.{setting}" in answer.err and TOKEN not in answer.text


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("https://prod-1.westeurope.logic.azure.com:443/workflows/1/triggers/manual", True),
        ("https://default1.2b.environment.api.powerplatform.com/powerautomate/automations", True),
        ("https://firm.webhook.office.com/webhookb2/1", True),
        ("https://chat.example.com/firm.webhook.office.com/", False),
    ],
)
def test_a_webhook_of_teams_is_known_by_its_host(url, expected):
    assert is_for_teams(Settings().changed({"alerts.webhook": url})) == expected
