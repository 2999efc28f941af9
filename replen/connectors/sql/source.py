"""Reads from the user's own database: read-only, within a time limit, and again after a passing fault."""

import math
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from sqlalchemy import URL, Connection, Date, Engine, NullPool, TextClause, bindparam, text
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from replen.db.sql.engines import new_engine
from replen.db.sql.faults import is_lasting_refusal, is_passing_failure
from replen.db.sql.sqlite_files import checked_for_changes, connect_to_read
from replen.db.sql.urls import cause, parse_url, shown
from replen.errors import InvalidInput, PassingFault, ReplenError, SourceUnreachable
from replen.retries import with_retries
from replen.settings.source import Source

Part = TypeVar("Part")
_ROWS_AT_ONCE, _SECONDS_FOR_A_LOCK = 200_000, 5
_TOKENS = re.compile(r"('(?:[^']|'')*'|--[^\n]*|/\*.*?\*/)|((?<![:\w]):since\b)|:", re.DOTALL)


def uses_since(query: str) -> bool:
    return any(token[2] for token in _TOKENS.finditer(query))


def _statement(query: str, since: date) -> TextClause:
    """Binds :since alone. Every other colon, as in a cast or a time of day, reaches the database as written."""
    escaped = _TOKENS.sub(lambda token: ":since " if token[2] else token[0].replace(":", r"\:"), query)
    statement = text(escaped.strip().rstrip(";"))
    return statement.bindparams(bindparam("since", since, type_=Date)) if uses_since(query) else statement


def external_engine(url: URL, setting: str, **options: Any) -> Engine:
    return new_engine(url, setting, poolclass=NullPool, **options)


def limit_through_driver(connection: Connection, seconds: float) -> None:
    """SQL Server and Oracle have no statement that sets a time limit, but their drivers cancel the work for us."""
    own: Any = connection.connection.dbapi_connection
    if connection.dialect.driver in ("pyodbc", "mssqlpython"):
        own.timeout = math.ceil(seconds)
    elif connection.dialect.name == "oracle":
        own.call_timeout = _milliseconds(seconds)


def _milliseconds(seconds: float) -> int:
    return min(round(seconds * 1000), 2**31 - 1)


class _PassingUnreachable(PassingFault, SourceUnreachable):
    pass


class SourceDatabase:
    def __init__(self, settings: Source) -> None:
        if settings.url is None:
            raise InvalidInput("[source] has queries but no url. Set source.url or REPLEN_SOURCE__URL.")
        self._settings = settings
        self._url = url = parse_url(settings.url.get_secret_value(), "source.url")
        self._backend = url.get_backend_name()
        options = {}
        if self._backend == "sqlite" and "uri" not in url.query:
            if not (path := Path(url.database or "")).is_file():
                raise ReplenError(f"The source database {shown(url)} does not exist. Check source.url.")
            options["creator"] = lambda: connect_to_read(path, _SECONDS_FOR_A_LOCK)
        self._engine = external_engine(url, "source.url", **options)

    def read(
        self, place: str, query: str, since: date, convert: Callable[[pd.DataFrame], Part], limit: int | None = None
    ) -> list[Part]:
        """The query's rows, converted a batch at a time. There is always one batch, if only an empty one."""
        statement = _statement(query, since)

        def attempt() -> list[Part]:
            return self._within_time_limit(place, lambda: self._fetch(place, statement, convert, limit))

        try:
            return with_retries(self._settings, attempt)
        except PassingFault as fault:
            lasting = SourceUnreachable if isinstance(fault, SourceUnreachable) else ReplenError
            raise lasting(f"{fault} Nothing was changed.") from None

    def _within_time_limit(self, place: str, work: Callable[[], list[Part]]) -> list[Part]:
        # Not every driver can be told a limit, so the read runs in a thread that can be left behind.
        answer: Future[list[Part]] = Future()

        def run() -> None:
            try:
                answer.set_result(work())
            except BaseException as error:
                answer.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        try:
            return answer.result(self._settings.timeout_seconds)
        except TimeoutError:
            raise ReplenError(
                f"{place} took more than {self._settings.timeout_seconds:g} s. Speed up the query, or raise the "
                "time limit, source.timeout_seconds. Nothing was changed."
            ) from None

    def _fetch(
        self, place: str, statement: TextClause, convert: Callable[[pd.DataFrame], Part], limit: int | None
    ) -> list[Part]:
        connected = False
        try:
            with self._engine.connect() as connection, checked_for_changes(connection):  # It is never committed.
                connected = True
                self._restrict(connection)
                result = connection.execution_options(stream_results=True).execute(statement)
                names, parts = list(result.keys()), list[Part]()
                while (rows := result.fetchmany(limit or _ROWS_AT_ONCE)) or not parts:
                    parts.append(convert(pd.DataFrame(list(map(tuple, rows)), columns=names, dtype=object)))
                    if limit or not rows:
                        break
                return parts
        except SQLAlchemyError as error:
            what = f"{place} failed on" if connected else "Could not connect to the source database"
            message = f"{what} {shown(self._url)}: {cause(error, self._url)}"
            passing, lasting = (PassingFault, ReplenError) if connected else (_PassingUnreachable, SourceUnreachable)
            may_pass = is_passing_failure(error) if connected else not is_lasting_refusal(error)
            raise (passing if may_pass and isinstance(error, DBAPIError) else lasting)(message) from None

    def _restrict(self, connection: Connection) -> None:
        """Has the server refuse writes, and stop a query that this side has given up on."""
        seconds = self._settings.timeout_seconds + 1
        if self._backend == "postgresql":
            connection.exec_driver_sql("set transaction read only")
            connection.exec_driver_sql(f"set local statement_timeout = {_milliseconds(seconds)}")
        elif self._backend in ("mysql", "mariadb"):
            is_mariadb = getattr(connection.dialect, "is_mariadb", False)
            limit = f"max_statement_time = {seconds}" if is_mariadb else f"max_execution_time = {round(seconds * 1000)}"
            connection.exec_driver_sql(f"set session {limit}")
            connection.exec_driver_sql("set session transaction read only")
        elif self._backend == "sqlite":
            connection.exec_driver_sql("pragma query_only = on")
            deadline = time.monotonic() + seconds
            connection.connection.set_progress_handler(lambda: time.monotonic() > deadline, 1_000_000)
        else:
            limit_through_driver(connection, seconds)
            if self._backend == "oracle":
                connection.exec_driver_sql("set transaction read only")
