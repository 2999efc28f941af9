"""Splits the catalogue into chunks, keeping together the items that share a limit, an order or a γ."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection, or_, select, union

from replen.arrays import Ints
from replen.db import tables
from replen.db.data.items import catalogue, in_catalogue
from replen.db.data.product_columns import with_product_columns
from replen.db.sql.bulk import read_frame
from replen.errors import InvalidInput
from replen.settings import Settings

# Below this, a chunk's time goes on Python rather than on arrays, and sharing it among workers gains nothing.
_SMALLEST_CHUNK = 400


def chunks_of_catalogue(connection: Connection, settings: Settings) -> list[Ints]:
    """Item ids, rising within each chunk. A chunk passes `chunk_size` only to hold a group that must not split."""
    ids = catalogue(connection)
    size = min(settings.planning.chunk_size, max(-(-len(ids) // settings.runner.worker_count), _SMALLEST_CHUNK))
    if not len(ids):
        raise InvalidInput("There are no items yet. Load some with `replen import demand FILE`, or set up [source].")
    # Each item is sorted under the first id of its group, so that groups stay near their place in the table.
    leaders = _leaders(connection, ids, settings)
    order = np.argsort(leaders, kind="stable")
    chunk_numbers = np.searchsorted(leaders[order], leaders[order]) // size
    return [np.sort(chunk) for chunk in np.split(ids[order], np.flatnonzero(np.diff(chunk_numbers)) + 1)]


def _leaders(connection: Connection, ids: Ints, settings: Settings) -> Ints:
    suppliers, gamma = tables.suppliers, settings.tro.gamma
    shares = or_(suppliers.c.capacity.is_not(None), suppliers.c.minimum_order_value > 0, suppliers.c.order_cost > 0)
    sharing = connection.scalars(
        union(select(suppliers.c.supplier).where(shares), select(tables.capacities.c.supplier))
    ).all()
    by_supplier, by_location = bool(sharing) or gamma == "supplier", settings.limits.warehouse is not None
    if settings.limits.budget is not None or gamma == "all" or (by_supplier and by_location):
        return np.zeros_like(ids)
    if not (by_supplier or by_location):
        return ids
    items = _with_suppliers(connection, settings)
    if by_location:
        group = items["location"]
    else:
        group = items["supplier"].where(
            items["supplier"] != "" if gamma == "supplier" else items["supplier"].isin(sharing)
        )
    return items["id"].groupby(group).transform("min").fillna(items["id"]).to_numpy(dtype=np.int64)


def _with_suppliers(connection: Connection, settings: Settings) -> pd.DataFrame:
    items = tables.items
    query = with_product_columns(select(items.c.id, items.c.location), items, ["supplier"])
    found = read_frame(connection, query.where(in_catalogue()).order_by(items.c.id))
    return found.assign(supplier=found["supplier"].replace("", dict(settings.defaults)["supplier"] or ""))
