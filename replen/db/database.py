"""replen's own database: opening it, transactions and locks."""

import atexit
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from sqlalchemy import URL, Connection
from sqlalchemy.exc import DBAPIError

from replen.db import postgres, sqlite
from replen.db.schema import bring_up_to_date, is_up_to_date
from replen.db.sql.faults import is_lasting_refusal
from replen.db.sql.sqlite_files import checked_for_changes
from replen.db.sql.urls import cause, parse_url, shown
from replen.errors import PassingFault, ReplenError
from replen.messages import errors
from replen.settings import Settings

_opened: dict[tuple[int, str], "Database"] = {}
_opening = threading.Lock()


def open_database(settings: Settings) -> "Database":
    """The database that the settings name, created or upgraded as needed. Threads share one."""
    url = parse_url(settings.database_url.get_secret_value(), "database_url")
    if settings.database_password and url.get_backend_name() != "sqlite":
        url = url.set(password=settings.database_password.get_secret_value())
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


@atexit.register
def close_databases() -> None:
    """Until its last connection closes, SQLite keeps the newest changes in a second file, which a copy would miss."""
    with _opening:
        while _opened:
            (process, _), database = _opened.popitem()
            database.engine.dispose(close=process == os.getpid())  # A forked child leaves its parent's alone.


class Database:
    def __init__(self, url: URL) -> None:
        self.url, self.name = url, shown(url)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = sqlite.sqlite_engine(url) if self.is_sqlite else postgres.postgres_engine(url)
        with self.reading() as connection:
            up_to_date = is_up_to_date(connection, self.name)
        if not up_to_date:
            with self.writing() as connection:
                bring_up_to_date(connection, self.name)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one state of the database throughout."""
        with self._explained(), self.engine.connect() as connection, checked_for_changes(connection):
            if self.is_sqlite:
                sqlite.begin(connection, self.name, to_write=False)
            else:
                postgres.begin(connection.execution_options(isolation_level="REPEATABLE READ"), self.name, alone=False)
            yield connection

    @contextmanager
    def writing(self, *, alone: bool = True, keep: bool = True) -> Iterator[Connection]:
        """A transaction that commits at its end if it is to `keep`. Those that write `alone` wait for each other."""
        with (
            self._explained(),
            self.engine.connect() as connection,
            checked_for_changes(connection),
            connection.begin(),
        ):
            if self.is_sqlite:
                sqlite.begin(connection, self.name, to_write=True)
            else:
                postgres.begin(connection, self.name, alone=alone)
            yield connection
            if not keep:
                connection.rollback()

    def run_lock(self, on_wait: Callable[[], None]) -> AbstractContextManager[None]:
        """Held for a whole plan, so that plans take turns. It ends with its process, however that ends."""
        if self.is_sqlite:
            return sqlite.file_lock(self.url, "lock", on_wait)
        return self._advisory_lock(postgres.RUN_LOCK, on_wait)

    def send_lock(self, on_wait: Callable[[], None]) -> AbstractContextManager[None]:
        """The same, held from listing the approved lines until they are marked as sent."""
        if self.is_sqlite:
            return sqlite.file_lock(self.url, "sending", on_wait)
        return self._advisory_lock(postgres.SEND_LOCK, on_wait)

    @contextmanager
    def _advisory_lock(self, key: int, on_wait: Callable[[], None]) -> Iterator[None]:
        with self._explained():
            connection = self.engine.connect()
        try:
            with self._explained():
                postgres.take_long_lock(connection, key, on_wait)
            yield
        finally:
            with suppress(DBAPIError):  # A server that has gone has freed the lock.
                connection.rollback()
            connection.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        driver = self.engine.dialect.loaded_dbapi
        try:
            yield
        except (DBAPIError, driver.Error) as error:
            lost = isinstance(getattr(error, "orig", error), driver.OperationalError | driver.InterfaceError)
            may_pass = lost and not self.is_sqlite and not is_lasting_refusal(error)
            raise (PassingFault if may_pass else ReplenError)(
                errors.DATABASE_FAILED.of(name=self.name, cause=cause(error, self.url))
            ) from None
