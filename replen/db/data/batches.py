"""The parts of stock counts that have an expiry date."""

import pandas as pd
from sqlalchemy import Connection, case, delete, exists, select

from replen.arrays import Ints
from replen.db import tables
from replen.db.sql.bulk import read_frame, upsert_frame
from replen.db.sql.filters import among

_batches, _stock = tables.batches, tables.stock
OF_THE_COUNT = (
    (_batches.c.item_id == _stock.c.item_id)
    & (_batches.c.load_id == _stock.c.load_id)
    & (_batches.c.date == case((_stock.c.snapshot, tables.UNDATED), else_=_stock.c.date))
)


def store_batches(connection: Connection, rows: pd.DataFrame, load_id: int) -> None:
    """Call once the counts are stored. The batches of counts that were replaced or removed go."""
    dated = rows[rows["expiry_date"].notna() & (rows["on_hand"] > 0)]
    dated = dated.assign(date=dated["date"].fillna(pd.Timestamp(tables.UNDATED)), load_id=load_id)
    key = [column.name for column in _batches.primary_key]
    upsert_frame(connection, _batches, dated.groupby(key, as_index=False).agg(quantity=("on_hand", "sum")), key)
    connection.execute(delete(_batches).where(~exists().where(OF_THE_COUNT)))


def read_batches(connection: Connection, ids: Ints) -> pd.DataFrame:
    """item_id, the `date` of the count, expiry_date and quantity."""
    query = select(*_stock.c["item_id", "date"], *_batches.c["expiry_date", "quantity"]).select_from(
        _batches.join(_stock, OF_THE_COUNT)
    )
    return read_frame(connection, query.where(among(connection, _batches.c.item_id, ids)))
