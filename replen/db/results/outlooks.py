"""The forecast and the arrivals behind each line of the current run, kept for `explain` and the report."""

import io

import numpy as np
from sqlalchemy import Connection, delete, insert, select

from replen.db.tables import outlooks
from replen.per_item import Floats, Ints

# Periods past the lead time that are kept.
PERIODS_AHEAD = {"day": 20, "week": 13, "month": 6}


def store_outlook(connection: Connection, run_id: int, number: int, ids: Ints, matrices: dict[str, Floats]) -> None:
    packed = io.BytesIO()
    np.savez(
        packed, ids=ids, allow_pickle=False, **{name: matrix.astype(np.float32) for name, matrix in matrices.items()}
    )
    connection.execute(delete(outlooks).where(outlooks.c.run_id == run_id, outlooks.c.number == number))
    connection.execute(insert(outlooks).values(run_id=run_id, number=number, arrays=packed.getvalue()))


def keep_outlooks_of(connection: Connection, run_id: int) -> None:
    connection.execute(delete(outlooks).where(outlooks.c.run_id != run_id))


def read_outlook(connection: Connection, run_id: int, number: int, ids: list[int]) -> dict[str, Floats]:
    """The rows of these items in each matrix; nothing if the run has been replaced."""
    packed = connection.scalar(
        select(outlooks.c.arrays).where(outlooks.c.run_id == run_id, outlooks.c.number == number)
    )
    if packed is None:
        return {}
    with np.load(io.BytesIO(packed)) as arrays:
        rows = np.searchsorted(arrays["ids"], ids)
        return {name: arrays[name][rows].astype(np.float64) for name in arrays.files if name != "ids"}
