"""Which products replace others or lend a season, and which have never moved."""

from collections.abc import Iterable
from datetime import date

import pandas as pd
from sqlalchemy import ColumnElement, Connection, exists, func, or_, select

from replen.db.data.product_columns import with_product_columns
from replen.db.sql.bulk import read_frame
from replen.db.sql.filters import among
from replen.db.tables import demand, items, products, stock


def _sold_before(day: date) -> ColumnElement[bool]:
    moved = or_(demand.c.quantity != 0, demand.c.excluded != 0)
    return exists().where(demand.c.item_id == items.c.id, demand.c.date < day, moved)


def sold_or_counted(connection: Connection, ids: Iterable[int], before: date) -> list[int]:
    """Those of the items that sold before that day, or have a count of any date."""
    known = or_(exists().where(stock.c.item_id == items.c.id), _sold_before(before))
    return list(connection.scalars(select(items.c.id).where(among(connection, items.c.id, ids), known)))


def replacing_skus(connection: Connection) -> list[str]:
    return list(connection.scalars(select(products.c.sku).where(products.c.replaces != "").distinct()))


def category_samples(connection: Connection, sold_before: date, size: int, default: str) -> pd.DataFrame:
    """id, sku, location, seed and category of the `size` items of each category that have the lowest seeds."""
    listed = with_product_columns(select(items), items, ["category"]).where(_sold_before(sold_before)).subquery()
    category = func.coalesce(func.nullif(listed.c.category, ""), default, type_=products.c.category.type)
    named = select(*listed.c["id", "sku", "location", "seed"], category.label("category")).subquery()
    place = func.row_number().over(partition_by=named.c.category, order_by=named.c.seed)
    ranked = select(named, place.label("place")).where(named.c.category != "").subquery()
    return read_frame(connection, select(*ranked.c[*named.c.keys()]).where(ranked.c.place <= size))


def has_categories(connection: Connection) -> bool:
    return bool(connection.scalar(select(exists().where(products.c.category != ""))))
