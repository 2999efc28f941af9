"""Behind a pooler, each transaction may run in a session that others have used, and will use."""

from contextlib import ExitStack
from itertools import pairwise

import pytest
from sqlalchemy import NullPool, create_engine, event

from replen.db.database import Database
from replen.db.sql.urls import parse_url
from tests.support.company import MONDAY, Company, run_sql
from tests.support.min_max import stocked
from tests.support.needs import need
from tests.support.pgbouncer import pgbouncer, pgbouncer_program
from tests.support.postgres import PASSWORD

pytestmark = pytest.mark.servers
POOL_SIZE = 3
STATE = """
    select pg_backend_pid(), current_setting('jit'), current_setting('work_mem'), current_setting('statement_timeout'),
        current_setting('transaction_read_only'), (select count(*) from pg_prepared_statements),
        (select count(*) from pg_class where relpersistence = 't'),
        (select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid())"""


@pytest.fixture(scope="module")
def pooled(postgres):
    need(pgbouncer_program(), "PgBouncer is not installed")
    with pgbouncer(postgres, POOL_SIZE) as through:
        yield through


@pytest.fixture
def shop(new_company, pooled, monkeypatch):
    direct = new_company("postgresql", bare=True)
    monkeypatch.setenv("REPLEN_DATABASE_URL", pooled(direct.url))
    return Company(direct.folder, pooled(direct.url))


def state_of_every_session(url):
    with ExitStack() as stack:
        clients = [stack.enter_context(create_engine(url, poolclass=NullPool).connect()) for _ in range(POOL_SIZE)]
        return sorted(tuple(client.exec_driver_sql(STATE).one()) for client in clients)


def refuse_to_wait():
    raise BlockingIOError


@pytest.mark.parametrize("lock", [Database.run_lock, Database.send_lock])
def test_a_lock_is_held_by_one_client_whichever_session_the_other_gets(shop, lock):
    first, second = (Database(parse_url(shop.url, "")) for _ in range(2))
    with lock(first, refuse_to_wait):
        for _ in range(POOL_SIZE + 1):
            with pytest.raises(BlockingIOError), lock(second, refuse_to_wait):
                pass
    with lock(second, refuse_to_wait):
        pass


def test_the_run_lock_outlasts_a_limit_on_idle_transactions_and_holds_no_vacuum_back(shop, postgres):
    name = shop.url.rpartition("/")[2]
    for setting in ("idle_in_transaction_session_timeout = '1h'", "default_transaction_isolation = serializable"):
        run_sql(postgres.url(), f"alter database {name} set {setting}")
    database, used = Database(parse_url(shop.url, "")), []
    event.listen(database.engine, "engine_connect", used.append)
    holder = f"select backend_xmin from pg_stat_activity join pg_locks using (pid) where datname = '{name}'"
    with database.run_lock(refuse_to_wait):
        assert run_sql(postgres.url(), f"{holder} and locktype = 'advisory'") == [{"backend_xmin": None}]
        assert used[0].exec_driver_sql("show idle_in_transaction_session_timeout").scalar() == "0"


def test_more_plans_than_sessions_take_turns_and_leave_nothing_in_the_sessions(shop, forks):
    before = state_of_every_session(shop.url)
    shop.sql("create table shelf as select chr(65 + n) as sku, 10 as on_hand from generate_series(0, 5) as n")
    own_database = f'[source]\nurl = "{shop.url}"\nstock = "select * from shelf"\n'
    own_database += f'[write_back]\nurl = "{shop.url}"\ntable = "to_order"'
    stocked(shop, skus="ABCDEF", planning="chunk_size = 2", rest=own_database)
    answers = forks.together(shop, [("plan", "--no-prefect", "--as-of", MONDAY)] * (POOL_SIZE + 1))

    assert [(answer.status, "Trying again" in answer.text) for answer in answers] == [(0, False)] * 4, answers
    runs = shop.sql("select status, started_at, finished_at from replen_runs order by id")
    assert [run["status"] for run in runs] == ["complete"] * 4
    assert all(one["finished_at"] < following["started_at"] for one, following in pairwise(runs))
    assert shop.sql("select count(*) as n, sum(quantity) as total from to_order") == [{"n": 6, "total": 540}]
    shop.run("approve", "--all")
    assert len(shop.sql("select * from replen_approved_orders")) == 6
    assert state_of_every_session(shop.url) == before


def test_a_wrong_password_is_not_tried_again(shop, sqlite_company):
    source = f'[source]\nurl = "{shop.url.replace(PASSWORD, "mistyped")}"\nstock = "select 1"'
    answer = stocked(sqlite_company, rest=source).plan(MONDAY, status=1)
    assert "authentication failed" in answer.err and "Trying again" not in answer.err
