"""Who gets in, and what is refused at the door."""

import io
import sys

import pytest

from replen.web.sign_in_limit import SignInLimit
from tests.support.company import COMMAND
from tests.support.processes import Background
from tests.support.web import PASSWORD, Api, account, placed, serving


def signed_in(api, name="ann", password=PASSWORD):
    client = Api(api.address)
    client.post("/session", json={"name": name, "password": password}).raise_for_status()
    return client


def test_with_no_accounts_other_sites_hosts_and_proxies_are_refused(api, sqlite_company):
    approval = {"decisions": [{"recommendation_id": api.ids()["A"], "decision": "approve"}]}
    for headers in (
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "other.example"},
        {"Host": "localhost.other.example", "Origin": "http://localhost.other.example"},
        {"X-Forwarded-For": "192.0.2.1"},
    ):
        assert api.post("/decisions", json=approval, headers=headers).status_code == 403, headers
        assert {api.get(path, headers=headers).status_code for path in ("/lines", f"{api.address}/items")} == {403}
    assert placed(sqlite_company) == []
    page = api.get(f"{api.address}/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"})
    policy = page.headers["content-security-policy"]
    assert page.status_code == 200 and "default-src 'none'" in policy and "unsafe" not in policy
    assert api.post("/decisions", json=approval, headers={"Origin": api.address}).status_code == 200


def test_it_does_not_start_off_loopback_without_accounts(sqlite_company):
    assert "replen users add" in sqlite_company.run("app", "--host", "0.0.0.0", status=2).err


def test_a_port_in_use_is_told_plainly(sqlite_company):
    with serving() as api:
        assert "cannot listen" in sqlite_company.run("app", "--port", api.base_url.port, status=1).err


@pytest.mark.servers
def test_the_command_serves_an_empty_folder_and_makes_the_first_admin(sqlite_company, monkeypatch):
    monkeypatch.setenv("REPLEN_APP__ADMIN_PASSWORD", PASSWORD)
    with Background([*COMMAND, "app", "--port", 0], sqlite_company.folder / "log") as app:
        app.until_it_says("The app is at http://127.0.0.1:")
        with Api(app.output.split()[-1]) as api:
            assert api.get("/runs").status_code == 401
            assert signed_in(api, "admin").get("/recommendations").json()["code"] == "no-plan"
        assert PASSWORD not in app.output


def test_sign_out_a_new_password_removal_and_time_end_a_session(company, monkeypatch):
    def add(*flags, password=PASSWORD, status=0):
        monkeypatch.setattr(sys, "stdin", io.StringIO(f"{password}\n"))
        return company.run("users", "add", *flags, status=status)

    assert "8 to" in add("ann", password="short", status=2).err
    add("ann", "--role", "viewer")
    add("bob")
    token = company.run("users", "token", "ann").out.strip()
    with serving() as api, Api(api.address, token) as program:
        first, second = signed_in(api), signed_in(api)
        (cookie,) = first.cookies.values()
        stored = str(company.sql("select * from replen_users") + company.sql("select * from replen_tokens"))
        assert "$argon2id$" in stored and not any(secret in stored for secret in (PASSWORD, token, cookie))
        first.delete("/session")
        assert [one.get("/session").status_code for one in (Api(api.address, cookie), second)] == [401, 200]
        add("ann", password="another password")
        assert second.get("/session").status_code == 401 and program.read("/session")["role"] == "viewer"
        third = signed_in(api, password="another password")
        company.sql("update replen_tokens set expires_at = '2020-01-01 00:00:00' where expires_at is not null")
        assert third.get("/session").status_code == 401
        fourth = signed_in(api, password="another password")
        company.run("users", "remove", "ann")
        add("ann")
        assert [one.get("/session").status_code for one in (fourth, program)] == [401, 401]
        assert company.run("users", "list", "--format", "csv").out.count("buyer") == 2
        for name in ("ann", "bob"):
            company.run("users", "remove", name)
        assert api.get("/session").status_code == 401


def test_failed_sign_ins_are_limited_and_never_echo_the_password(sqlite_company):
    account("ann", "buyer", PASSWORD)
    with serving() as api:
        tries = [api.post("/session", json={"name": "ann", "password": word}) for word in ["wrong"] * 5 + [PASSWORD]]
        assert [answer.status_code for answer in tries] == [401] * 5 + [429]
        assert api.post("/session", json={"name": "nobody", "password": "x"}).json() == tries[0].json()
        assert PASSWORD not in api.post("/session", json={"password": PASSWORD}).text


def test_the_limit_lapses_and_also_holds_for_an_address():
    now = 0
    limit = SignInLimit(lambda: now)
    assert [limit.minutes_to_wait(f"user {n}", "here") for n in range(31)] == [0] * 30 + [15]
    assert limit.minutes_to_wait("ann", "there") == 0
    now = 901
    assert limit.minutes_to_wait("ann", "here") == 0


def test_uploads_are_capped_even_with_no_stated_length(sqlite_company):
    sqlite_company.configure("[app]\nmax_upload_mb = 0.001")
    rows = b"sku,on_hand\n" + b"A,1\n" * 300
    with serving() as api:
        for content in (rows, iter([rows[:600], rows[600:]])):
            assert api.post("/imports/stock", content=content).json()["code"] == "upload-too-large"
        refused = api.post("/imports/stock?name=../../up.csv", content=b"sku,on_hand\nA,many").json()["message"]
    assert "up.csv" in refused and "/" not in refused.partition("up.csv")[0] and sqlite_company.exported("stock") == []
