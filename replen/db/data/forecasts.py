"""Forecasts that were imported from another tool."""

from collections.abc import Iterable
from datetime import date

import pandas as pd
from sqlalchemy import Connection, exists, select

from replen.db.sql.bulk import read_frame
from replen.db.sql.filters import among
from replen.db.tables import UNDATED, forecasts, products
from replen.registry import IMPORTED


def read_forecasts(connection: Connection, skus: Iterable[str], since: date) -> pd.DataFrame:
    """In order of item, date and `made_on`. One that has no `made_on` comes first, with a day long past."""
    key = forecasts.c["sku", "location", "date", "made_on"]
    query = select(*key, *forecasts.c["mean", "sigma"]).order_by(*key)
    return read_frame(connection, query.where(among(connection, forecasts.c.sku, skus), forecasts.c.date >= since))


def has_undated_forecasts(connection: Connection) -> bool:
    return bool(connection.scalar(select(exists().where(forecasts.c.made_on == UNDATED))))


def any_product_imports(connection: Connection) -> bool:
    return bool(connection.scalar(select(exists().where(products.c.forecast == IMPORTED))))
