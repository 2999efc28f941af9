"""replen's own tables on PostgreSQL.

A pooler such as PgBouncer may run each transaction in another session, so no setting or lock may outlast one.
"""

import time
from collections.abc import Callable

from sqlalchemy import URL, Connection, Engine

from replen.db.sql.engines import new_engine
from replen.db.waiting import Waiting
from replen.errors import InvalidInput
from replen.messages import errors

# Advisory lock keys: "replen" in ASCII, then a number.
_WRITE_LOCK = 0x7265706C656E01
RUN_LOCK, SEND_LOCK = 0x7265706C656E02, 0x7265706C656E03
# The server overrates the views' cost, and would spend seconds compiling queries that take milliseconds. With the
# usual 4 MB, it reads a long `in (select ...)` again for each row, and a search can match every item.
_TUNING = "set local jit = off; set local work_mem = '64MB'"
_NO_TIME_LIMIT = """
    select set_config(name, '0', true) from pg_settings
    where name in ('idle_in_transaction_session_timeout', 'transaction_timeout')"""


def postgres_engine(url: URL) -> Engine:
    if url.drivername != "postgresql+psycopg":
        raise InvalidInput(errors.BAD_DATABASE_URL)
    return new_engine(url, "database_url", pool_pre_ping=True, max_overflow=-1)


def begin(connection: Connection, name: str, *, alone: bool) -> None:
    connection.exec_driver_sql(_TUNING)
    waiting = Waiting(name)
    while alone and not _try_lock(connection, _WRITE_LOCK):
        waiting.pause()


def take_long_lock(connection: Connection, key: int, on_wait: Callable[[], None]) -> None:
    """It is held by a transaction that stays open. That has no snapshot, and so does not hold vacuum back."""
    connection.execution_options(isolation_level="READ COMMITTED")
    if not _try_lock(connection, key):
        on_wait()
        while not _try_lock(connection, key):
            connection.rollback()  # Or those who wait could take up a pooler's last connections.
            time.sleep(0.1)
    connection.exec_driver_sql(_NO_TIME_LIMIT)


def _try_lock(connection: Connection, key: int) -> bool:
    return bool(connection.exec_driver_sql(f"select pg_try_advisory_xact_lock({key})").scalar())
