"""replen's own tables in a SQLite file: connecting to it, and waiting for its locks."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout
from sqlalchemy import URL, Connection, Engine, create_engine

from replen.db.sql.sqlite_files import connect_to_read, error_code, is_on_network, lacks_access
from replen.db.waiting import Waiting
from replen.errors import InvalidInput, ReplenError
from replen.messages import errors

Result = TypeVar("Result")
_OLDEST_VERSION = (3, 35)  # It brought RETURNING.
# SQLite is deaf to Ctrl-C while it waits, so it is given a second at a time.
_SECONDS_PER_TRY, _SECONDS_TO_WAIT = 1, 600


def sqlite_engine(url: URL) -> Engine:
    path = Path(url.database or "")
    if not path.is_absolute():
        raise InvalidInput(errors.BAD_DATABASE_URL)
    if sqlite3.sqlite_version_info < _OLDEST_VERSION:
        needed = ".".join(map(str, _OLDEST_VERSION))
        raise ReplenError(errors.OLD_SQLITE.of(found=sqlite3.sqlite_version, needed=needed))
    # WAL lets readers go on during a write, but through shared memory, which no network drive provides.
    connect = partial(_connect, path, "DELETE" if is_on_network(path) else "WAL")
    return create_engine(url, creator=lambda: _when_unlocked(connect, str(path)), hide_parameters=True, max_overflow=-1)


def _connect(path: Path, journal: str) -> sqlite3.Connection:
    # Transactions are begun by hand, so that they cover reads and DDL too.
    connection = sqlite3.connect(path, _SECONDS_PER_TRY, isolation_level=None, check_same_thread=False)
    try:
        connection.execute(f"PRAGMA journal_mode = {journal}")
    except sqlite3.Error as error:
        connection.close()
        if not lacks_access(error):
            raise
        connection = connect_to_read(path, _SECONDS_PER_TRY)
    connection.execute("PRAGMA cache_size = -32000")
    connection.execute("PRAGMA journal_size_limit = 67108864")
    return connection


def begin(connection: Connection, name: str, *, to_write: bool) -> None:
    """Takes every lock that the transaction will need, so that nothing later in it has to wait."""
    if not to_write:
        connection.exec_driver_sql("BEGIN")
    first = "BEGIN EXCLUSIVE" if to_write else "PRAGMA schema_version"
    _when_unlocked(lambda: connection.exec_driver_sql(first).close(), name)


def _when_unlocked(attempt: Callable[[], Result], name: str) -> Result:
    waiting = Waiting(name)
    while waiting.seconds < _SECONDS_TO_WAIT:
        try:
            return attempt()
        except Exception as error:
            if error_code(getattr(error, "orig", error)) != sqlite3.SQLITE_BUSY:
                raise
        waiting.pause()
    raise ReplenError(errors.STILL_LOCKED.of(name=name, minutes=_SECONDS_TO_WAIT // 60))


@contextmanager
def file_lock(url: URL, ending: str, on_wait: Callable[[], None]) -> Iterator[None]:
    lock = FileLock(f"{Path(str(url.database)).resolve()}.{ending}")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        on_wait()
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
