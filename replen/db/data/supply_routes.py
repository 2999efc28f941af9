"""Which location supplies each item. It is worked out whenever products, locations or items change."""

import pandas as pd
from sqlalchemy import Connection, bindparam, exists, func, or_, select, update

from replen.db import tables
from replen.db.data.items import item_ids
from replen.db.data.product_columns import with_product_columns
from replen.db.sql.bulk import read_frame
from replen.errors import InvalidInput
from replen.kinds import DIRECT
from replen.messages import errors
from replen.order_book.states import Origin

_items, _products, _locations, _lines = tables.items, tables.products, tables.locations, tables.purchase_orders


def newest_item(connection: Connection) -> int:
    return connection.scalar(select(func.max(_items.c.id))) or 0


def has_network(connection: Connection) -> bool:
    return bool(connection.scalar(select(exists().where(_items.c.supplied_from != ""))))


def update_routes(connection: Connection) -> None:
    """Adds the items that a warehouse lacks, and refuses a loop."""
    named = (exists().where(table.c.from_location != "") for table in (_products, _locations))
    if not (connection.scalar(select(or_(*named))) or has_network(connection)):
        return
    while True:
        items = _routes(connection)
        wanted = (
            items.loc[items["source"] != "", ["sku", "source"]].drop_duplicates().set_axis(["sku", "location"], axis=1)
        )
        found = wanted.merge(items, how="left", on=["sku", "location"])
        if not found["id"].isna().any():
            break
        item_ids(connection, found[found["id"].isna()])
    _refuse_loops(items)
    changed = items[items["source"] != items["supplied_from"]]
    if len(changed):
        rows = changed[["id", "source"]].set_axis(["which", "supplied_from"], axis=1).to_dict("records")
        connection.execute(update(_items).where(_items.c.id == bindparam("which")), rows)  # type: ignore[arg-type]
        mark_transfers(connection)


def mark_transfers(connection: Connection) -> None:
    """An ERP's line is a transfer if it names no other supplier than its item's warehouse, or carries one out."""
    old, matches = _lines.alias(), tables.matches.c
    unmarked = update(_lines).where(_lines.c.from_location == "", _lines.c.origin != Origin.APPROVAL)
    carries_out = exists().where(
        matches.item_id == _lines.c.item_id,
        matches.new_id == _lines.c.id,
        old.c.id == matches.old_id,
        old.c.from_location != "",
        old.c.from_location == _lines.c.supplier,
    )
    connection.execute(unmarked.where(carries_out).values(from_location=_lines.c.supplier))
    warehouse = select(_items.c.supplied_from).where(_items.c.id == _lines.c.item_id).scalar_subquery()
    from_there = (warehouse != "") & ((_lines.c.supplier == "") | (_lines.c.supplier == warehouse))
    connection.execute(unmarked.where(from_there).values(from_location=warehouse, supplier=warehouse))


def _routes(connection: Connection) -> pd.DataFrame:
    """id, sku, location, the stored `supplied_from`, and the `source` that should be."""
    is_own = exists().where(_products.c.sku == _items.c.sku, _products.c.location == _items.c.location)
    query = select(*_items.c["id", "sku", "location", "supplied_from"], is_own.label("is_own"))
    usual = select(_locations.c.from_location).where(_locations.c.location == _items.c.location).scalar_subquery()
    query = with_product_columns(query, _items, ["from_location"]).add_columns(usual.label("usual"))
    items = read_frame(connection, query.where(~_items.c.removed))
    named = items["from_location"]
    # A row for all locations names the warehouse, which does not supply itself.
    named = named.mask((named == items["location"]) & (items["is_own"] == 0), "")
    source = named.mask(named == "", items["usual"])
    return items.assign(source=source.mask(source.str.casefold() == DIRECT, ""))


def _refuse_loops(items: pd.DataFrame) -> None:
    keys = pd.MultiIndex.from_frame(items[["sku", "location"]])
    above = keys.get_indexer(pd.MultiIndex.from_frame(items[["sku", "source"]]))
    above[(items["source"] == "").to_numpy()] = -1
    far = above.copy()
    for _ in range(len(items).bit_length()):
        far[far >= 0] = far[far[far >= 0]]
    if (far >= 0).any():
        path = [int(far[far >= 0].min())]
        while len(path) == 1 or path[-1] != path[0]:
            path.append(above[path[-1]])
        places = items["location"].iloc[path]
        raise InvalidInput(
            errors.SUPPLY_LOOP.of(sku=items["sku"].iloc[path[0]], path=" is supplied from ".join(places))
        )
