"""Items: each (sku, location) that any data names, under a small integer id."""

from collections.abc import Iterable
from hashlib import blake2b
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import ColumnElement, Connection, exists, func, or_, select, update

from replen.arrays import Ints
from replen.db import tables
from replen.db.data.product_columns import with_product_columns
from replen.db.sql.bulk import insert_frame, read_frame
from replen.db.sql.filters import among

_items = tables.items


def item_ids(connection: Connection, rows: pd.DataFrame) -> Ints:
    """The id of each row's item. Items seen for the first time are added."""
    sku_codes, skus = _numbered(rows["sku"])
    location_codes, locations = _numbered(rows["location"])
    codes, pairs = pd.factorize(sku_codes.astype(np.int64) * len(locations) + location_codes)
    wanted = pd.DataFrame(
        {
            "sku": np.asarray(skus, dtype=object)[pairs // max(len(locations), 1)],
            "location": np.asarray(locations, dtype=object)[pairs % max(len(locations), 1)],
        },
        dtype="str",
    )
    found = _with_ids(connection, wanted)
    new = wanted[found["id"].isna().to_numpy()].sort_values(["sku", "location"])
    if len(new):
        seeds = [
            _seed(sku, location) for sku, location in zip(new["sku"].tolist(), new["location"].tolist(), strict=True)
        ]
        insert_frame(connection, _items, new.assign(seed=seeds))
        found.loc[new.index, ["id", "removed"]] = _with_ids(connection, new)[["id", "removed"]].to_numpy()
    if found["removed"].any():
        connection.execute(
            update(_items).where(among(connection, _items.c.id, found["id"].astype(int))).values(removed=False)
        )
    return np.asarray(found["id"].to_numpy(dtype=np.int64)[codes])


def _numbered(column: "pd.Series[Any]") -> tuple[Any, Any]:
    """A number for each row, and the value of each number. A large file's columns already have them."""
    values = pd.Categorical(column)
    return values.codes, values.categories


def _with_ids(connection: Connection, wanted: pd.DataFrame) -> pd.DataFrame:
    query = select(*_items.c["id", "sku", "location", "removed"])
    stored = read_frame(connection, query.where(among(connection, _items.c.sku, wanted["sku"].unique())))
    return wanted.merge(stored, how="left", on=["sku", "location"])


def _seed(sku: str, location: str) -> int:
    """Depends on the codes alone, so that two databases with the same data draw the same numbers."""
    return int.from_bytes(blake2b(f"{sku}\0{location}".encode(), digest_size=8).digest()) >> 1


def read_items(connection: Connection, ids: Ints) -> pd.DataFrame:
    """id, sku, location, seed and supplied_from, in order of id."""
    return read_frame(
        connection,
        select(*_items.c["id", "sku", "location", "seed", "supplied_from"])
        .where(among(connection, _items.c.id, ids))
        .order_by(_items.c.id),
    )


def read_items_of(connection: Connection, skus: Iterable[str]) -> pd.DataFrame:
    """The same, for these products at every location."""
    return read_frame(
        connection,
        select(*_items.c["id", "sku", "location", "seed", "supplied_from"]).where(
            among(connection, _items.c.sku, skus)
        ),
    )


def all_skus(connection: Connection) -> "pd.Series[str]":
    return read_frame(connection, select(_items.c.sku).distinct())["sku"]


def in_catalogue() -> ColumnElement[Any]:
    """False for an item that only stands for a product row without a location, once it has real locations."""
    other = _items.alias()
    return ~_items.c.removed & or_(
        _items.c.location != "",
        ~exists().where(other.c.sku == _items.c.sku, other.c.location > ""),
        *(
            exists().where(table.c.item_id == _items.c.id)
            for table in (tables.demand, tables.stock, tables.purchase_orders)
        ),
    )


def catalogue(connection: Connection, *, by_seed: bool = False) -> Ints:
    """The ids of all items to plan: rising, or in an order that is as good as random."""
    query = select(_items.c.id).where(in_catalogue()).order_by(_items.c.seed if by_seed else _items.c.id)
    return read_frame(connection, query)["id"].to_numpy(dtype=np.int64)


def count_bought(connection: Connection) -> int:
    return connection.scalar(select(func.count(_items.c.id)).where(in_catalogue(), _items.c.supplied_from == "")) or 0


def catalogue_suppliers(connection: Connection) -> pd.DataFrame:
    """id, sku, location, supplied_from and the product row's supplier, in the order of `catalogue`."""
    query = with_product_columns(select(*_items.c["id", "sku", "location", "supplied_from"]), _items, ["supplier"])
    return read_frame(connection, query.where(in_catalogue()).order_by(_items.c.id))
