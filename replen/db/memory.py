"""A database that lives in memory for one call, and leaves no file."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from uuid import uuid4

from pydantic import SecretStr
from sqlalchemy import URL, Connection, StaticPool, create_engine

from replen.db.database import Database, opened_as
from replen.db.schema import bring_up_to_date
from replen.settings import Settings


class MemoryDatabase(Database):
    """It has one connection, so threads take turns, and a transaction within another is part of it."""

    def __init__(self, content: bytes) -> None:
        self.url, self.name, self.is_sqlite = URL.create("sqlite", query={"memory": uuid4().hex}), "in memory", True
        self._sqlite = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
        if content:
            self._sqlite.deserialize(content)
        self._sqlite.execute("PRAGMA temp_store = MEMORY")
        self.engine = create_engine("sqlite://", creator=lambda: self._sqlite, poolclass=StaticPool)
        self._turn, self._connection = threading.RLock(), self.engine.connect()

    @property
    def content(self) -> bytes:
        return self._sqlite.serialize()

    def reading(self) -> AbstractContextManager[Connection]:  # type: ignore[override]
        return self.writing()

    @contextmanager
    def writing(self, *, alone: bool = True, keep: bool = True) -> Iterator[Connection]:
        with self._turn, self._explained():
            if self._connection.in_transaction():
                yield self._connection
                return
            with self._connection.begin() as transaction:
                self._connection.exec_driver_sql("BEGIN")
                yield self._connection
                if not keep:
                    transaction.rollback()

    def run_lock(self, on_wait: Callable[[], None]) -> AbstractContextManager[None]:
        return nullcontext()


@contextmanager
def in_memory(settings: Settings, content: bytes | None = None) -> Iterator[tuple[Settings, MemoryDatabase]]:
    """Settings that name a copy of `content`, or else an empty database."""
    database = MemoryDatabase(content or _empty())
    with opened_as(database):
        yield settings.model_copy(update={"database_url": SecretStr(str(database.url))}), database


@cache
def _empty() -> bytes:
    database = MemoryDatabase(b"")
    with opened_as(database):
        with database.writing() as connection:
            bring_up_to_date(connection, database.name)
        return database.content
