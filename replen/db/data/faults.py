"""Bad rows from the latest source read of each kind."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
from sqlalchemy import Connection, delete, func, select

from replen import kinds
from replen.db.sql.bulk import insert_frame, read_frame
from replen.db.tables import faults


@dataclass(frozen=True, slots=True)
class Faults:
    items: int  # or suppliers
    # One of them.
    code: str
    kind: str
    problem: str


def replace_faults(connection: Connection, kind: kinds.Kind, rows: pd.DataFrame) -> None:
    connection.execute(delete(faults).where(faults.c.kind == kind.name))
    insert_frame(connection, faults, rows.assign(kind=kind.name))


def keep_faults_of(connection: Connection, read_kinds: Iterable[kinds.Kind]) -> None:
    connection.execute(delete(faults).where(faults.c.kind.not_in([kind.name for kind in read_kinds])))


def read_faults(connection: Connection) -> pd.DataFrame:
    return read_frame(connection, select(faults))


def summarise_faults(connection: Connection) -> Faults | None:
    first = connection.execute(select(faults).limit(1)).first()
    if first is None:
        return None
    distinct = select(faults.c.sku, faults.c.location, faults.c.supplier).distinct().subquery()
    count = connection.execute(select(func.count()).select_from(distinct)).scalar_one()
    return Faults(count, first.sku or first.supplier, first.kind, first.problem)
