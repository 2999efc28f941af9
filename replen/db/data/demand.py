"""Questions about the demand that need not read it."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import ColumnElement, Connection, exists, func, select

from replen.arrays import Ints
from replen.db import tables
from replen.db.sql.bulk import read_frame
from replen.db.sql.filters import among

_items, _demand = tables.items, tables.demand


def _has_demand(condition: Any) -> ColumnElement[bool]:
    return exists().where(_demand.c.item_id == _items.c.id, condition)


def with_demand_before(connection: Connection, ids: Iterable[int], day: date) -> list[int]:
    """Those of the items that have a row before that day."""
    query = select(_items.c.id).where(among(connection, _items.c.id, ids), _has_demand(_demand.c.date < day))
    return list(connection.scalars(query))


def sample_with_demand(connection: Connection, before: date, size: int) -> Ints:
    """The ids of the `size` items with the lowest seeds, among those with a row before that day."""
    query = select(_items.c.id).where(_has_demand(_demand.c.date < before)).order_by(_items.c.seed).limit(size)
    return read_frame(connection, query)["id"].to_numpy(dtype=np.int64)


def items_with_demand_after(connection: Connection, day: date) -> pd.DataFrame:
    """Their sku and location."""
    return read_frame(connection, select(*_items.c["sku", "location"]).where(_has_demand(_demand.c.date > day)))


def count_source_rows(connection: Connection, since: date) -> int:
    # Naming the items lets the database use the table's key.
    in_window = _demand.c.item_id.in_(select(_items.c.id)) & (_demand.c.date >= since)
    return connection.scalar(select(func.count()).where(in_window, _demand.c.from_source)) or 0


def read_customer_orders(connection: Connection, ids: Iterable[int], since: date) -> pd.DataFrame:
    """item_id, date, quantity and ordered_date of the orders that are wanted on that day or later."""
    orders = tables.customer_orders
    query = (
        select(_items.c.id.label("item_id"), orders.c.date, orders.c.quantity, orders.c.ordered_date)
        .join(_items, (_items.c.sku == orders.c.sku) & (_items.c.location == orders.c.location))
        .where(among(connection, _items.c.id, ids), orders.c.date >= since)
    )
    return read_frame(connection, query.order_by(orders.c.date, orders.c.order_id, orders.c.sku))
