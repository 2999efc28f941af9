"""replen's own database: opening it, transactions and locks."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import URL, Connection, create_engine, event, func, select
from sqlalchemy.exc import DBAPIError, NoSuchModuleError

from replen.db.schema import bring_up_to_date, is_up_to_date
from replen.db.sql.urls import cause, is_lasting_refusal, missing_driver, parse_url, shown
from replen.errors import InvalidInput, PassingFault, ReplenError
from replen.messages import errors
from replen.settings import Settings

# Advisory lock keys: "replen" in ASCII, then a number.
_WRITE_LOCK, _RUN_LOCK, _SEND_LOCK = 0x7265706C656E01, 0x7265706C656E02, 0x7265706C656E03
_SQLITE_WAIT_SECONDS = 600

_opened: dict[tuple[int, str], "Database"] = {}
_opening = threading.Lock()


def open_database(settings: Settings) -> "Database":
    """The database that the settings name, created or upgraded as needed. Threads share one."""
    url = parse_url(settings.database_url.get_secret_value(), "database_url")
    key = (os.getpid(), url.render_as_string(hide_password=False))
    with _opening:
        if key not in _opened:
            _opened[key] = Database(url)
        return _opened[key]


@contextmanager
def opened_as(database: "Database") -> Iterator[None]:
    """Meanwhile, settings that name its URL get this very database."""
    key = (os.getpid(), database.url.render_as_string(hide_password=False))
    with _opening:
        _opened[key] = database
    try:
        yield
    finally:
        with _opening:
            _opened.pop(key, None)
        database.engine.dispose()


def close_databases() -> None:
    with _opening:
        while _opened:
            _opened.popitem()[1].engine.dispose()


class Database:
    def __init__(self, url: URL) -> None:
        self.url, self.name = url, shown(url)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        if not (url.drivername == "postgresql+psycopg" or (self.is_sqlite and Path(url.database or "").is_absolute())):
            raise InvalidInput(errors.BAD_DATABASE_URL)
        options = {"timeout": _SQLITE_WAIT_SECONDS} if self.is_sqlite else {"connect_timeout": 10}
        try:
            self.engine = create_engine(
                url, connect_args=options, hide_parameters=True, pool_pre_ping=not self.is_sqlite, max_overflow=-1
            )
        except (ImportError, NoSuchModuleError) as error:
            raise missing_driver(error, url, "database_url") from None
        event.listen(self.engine, "connect", _set_up_sqlite if self.is_sqlite else _set_up_postgres)
        with self.reading() as connection:
            up_to_date = is_up_to_date(connection, self.name)
        if not up_to_date:
            with self.writing() as connection:
                bring_up_to_date(connection, self.name)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one state of the database throughout."""
        with self._explained(), self.engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self, *, alone: bool = True, keep: bool = True) -> Iterator[Connection]:
        """A transaction that commits at its end if it is to `keep`. Those that write `alone` wait for each other."""
        with self._explained(), self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif alone:
                connection.execute(select(func.pg_advisory_xact_lock(_WRITE_LOCK)))
            yield connection
            if not keep:
                connection.rollback()

    def run_lock(self, on_wait: Callable[[], None]) -> AbstractContextManager[None]:
        """Held for a whole plan, so that plans take turns. It ends with its process, however that ends."""
        return self._file_lock("lock", on_wait) if self.is_sqlite else self._session_lock(_RUN_LOCK, on_wait)

    def send_lock(self, on_wait: Callable[[], None]) -> AbstractContextManager[None]:
        """The same, held from listing the approved lines until they are marked as sent."""
        return self._file_lock("sending", on_wait) if self.is_sqlite else self._session_lock(_SEND_LOCK, on_wait)

    @contextmanager
    def _file_lock(self, ending: str, on_wait: Callable[[], None]) -> Iterator[None]:
        lock = FileLock(f"{Path(str(self.url.database)).resolve()}.{ending}")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            on_wait()
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def _session_lock(self, key: int, on_wait: Callable[[], None]) -> Iterator[None]:
        with self._explained():
            connection = self.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
        try:
            with self._explained():
                if not connection.scalar(select(func.pg_try_advisory_lock(key))):
                    on_wait()
                    connection.execute(select(func.pg_advisory_lock(key)))
            yield
        finally:
            with suppress(DBAPIError):
                connection.invalidate()  # Ending the session frees the lock, also when the server has gone.
                connection.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        driver = self.engine.dialect.loaded_dbapi
        try:
            yield
        except (DBAPIError, driver.Error) as error:
            why = cause(error, self.url)
            if why.endswith("disk I/O error."):  # All that SQLite says when its side files cannot grow.
                why += " Check whether the disk is full."
            lost = isinstance(getattr(error, "orig", error), driver.OperationalError | driver.InterfaceError)
            may_pass = lost and not self.is_sqlite and not is_lasting_refusal(error)
            raise (PassingFault if may_pass else ReplenError)(
                errors.DATABASE_FAILED.of(name=self.name, cause=why)
            ) from None


def _set_up_postgres(connection: Any, _: Any) -> None:
    # It overrates the views' cost, and would spend seconds compiling queries that take milliseconds.
    connection.execute("set jit = off")
    # With the usual 4 MB, it reads a long `in (select ...)` again for each row. A search can match every item.
    connection.execute("set work_mem = '64MB'")
    connection.commit()


def _set_up_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # Transactions are begun by hand, so that they cover reads and DDL too.
    for attempt in range(100, -1, -1):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # Two processes that meet a new file are not made to wait for each other here.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or not attempt:
                raise
            time.sleep(0.05)
    connection.execute("PRAGMA cache_size = -32000")
    connection.execute("PRAGMA journal_size_limit = 67108864")
