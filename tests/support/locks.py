"""Holds a plan on PostgreSQL in mid-run, for as long as a test needs."""

from contextlib import contextmanager, suppress

from sqlalchemy import NullPool, create_engine
from sqlalchemy.exc import OperationalError

from tests.support.company import run_sql


@contextmanager
def staging_held_up(url):
    """Yields a function that counts the chunks that are waiting to store their lines."""

    def waiting():
        query = "select count(*) as n from pg_locks where relation = 'replen_lines'::regclass and not granted"
        return run_sql(url, query)[0]["n"]

    connection = create_engine(url, poolclass=NullPool).connect()
    try:
        connection.exec_driver_sql("lock table replen_lines in exclusive mode")
        yield waiting
    finally:
        with suppress(OperationalError):  # The test may have stopped the server.
            connection.close()
