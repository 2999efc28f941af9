"""What the database drivers alone take to write and read the demand, in a table keyed like replen's."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
import psycopg
import pyarrow.csv

_TABLE = "create table bare (item integer, date date, quantity double precision, primary key (item, date))"


def _batches(demand_csv: Path) -> Iterator[list[tuple[int, str, float]]]:
    """As Python tuples in the order of the key, which is the driver's best case. Making them is not timed."""
    table = pyarrow.csv.read_csv(
        demand_csv, convert_options=pyarrow.csv.ConvertOptions(column_types={"date": "string"})
    )
    for batch in table.sort_by([("sku", "ascending"), ("date", "ascending")]).to_batches(500_000):
        yield [(int(sku[1:]), day, float(sold)) for sku, day, sold in zip(*batch.to_pydict().values(), strict=True)]


def sqlite_insert(demand_csv: Path, path: Path) -> float:
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("pragma journal_mode = wal")
        connection.execute(f"{_TABLE} without rowid")
        seconds = 0.0
        for rows in _batches(demand_csv):
            start = time.perf_counter()
            connection.executemany("insert into bare values (?, ?, ?)", rows)
            seconds += time.perf_counter() - start
        start = time.perf_counter()
        connection.commit()
    return seconds + time.perf_counter() - start


def sqlite_read(path: Path) -> float:
    with closing(sqlite3.connect(path)) as connection:
        start = time.perf_counter()
        np.fromiter(connection.execute("select item, date, quantity from bare"), dtype="i4, M8[D], f8")
        return time.perf_counter() - start


def postgres_copy(demand_csv: Path, url: str) -> float:
    with psycopg.connect(url.replace("+psycopg", "")) as connection:
        connection.execute(_TABLE)
        seconds = 0.0
        for rows in _batches(demand_csv):
            start = time.perf_counter()
            with connection.cursor().copy("copy bare from stdin") as copy:
                for row in rows:
                    copy.write_row(row)
            seconds += time.perf_counter() - start
        connection.execute("drop table bare")
    return seconds
