"""Finds the items that a buyer names. It reads without pandas, so that the buyer's commands start quickly."""

import difflib
from collections.abc import Collection
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, func, select

from replen.db.sql.filters import among
from replen.db.tables import bills_of_materials, demand, items
from replen.errors import InvalidInput
from replen.messages import Message, errors
from replen.records import Selection


class Sale(NamedTuple):
    item_id: int
    date: date
    quantity: float


def selected(connection: Connection, selection: Selection, supplier: ColumnElement[Any]) -> list[ColumnElement[bool]]:
    """Conditions on replen_items and a supplier column. A SKU that does not exist is refused."""
    conditions = []
    if selection.location is not None:
        conditions.append(items.c.location == selection.location)
    if selection.skus:
        conditions.append(among(connection, items.c.sku, selection.skus))
        known = set(connection.scalars(select(items.c.sku).where(*conditions)))
        if unknown := [sku for sku in selection.skus if sku not in known]:
            raise InvalidInput(_no_such_item(connection, unknown[0], selection.location))
    if selection.supplier is not None:
        conditions.append(supplier == selection.supplier)
    return conditions


def _no_such_item(connection: Connection, sku: str, location: str | None) -> Message:
    if locations := connection.scalars(select(items.c.location).where(items.c.sku == sku)).all():
        return errors.NOT_AT_LOCATION.of(sku=sku, location=location, locations=", ".join(map(repr, locations)))
    alike = select(items.c.sku).where(func.lower(items.c.sku).contains(sku.lower()[:3], autoescape=True))
    candidates = {code.lower(): code for code in connection.scalars(alike.limit(5000))}
    if nearest := difflib.get_close_matches(sku.lower(), candidates, n=1):
        return errors.NO_SUCH_ITEM_BUT.of(sku=sku, nearest=candidates[nearest[0]])
    return errors.NO_SUCH_ITEM.of(sku=sku)


def read_sales(connection: Connection, ids: Collection[int], first: date, last: date) -> list[Sale]:
    """For a few items. `series.read_series` is for many."""
    query = select(demand.c.item_id, demand.c.date, demand.c.quantity)
    found = connection.execute(
        query.where(demand.c.date.between(first, last), among(connection, demand.c.item_id, ids))
    )
    return list(map(Sale._make, found))


def has_bills(connection: Connection) -> bool:
    return connection.scalar(select(bills_of_materials.c.sku).limit(1)) is not None


def shops_of(connection: Connection, ids: Collection[int]) -> dict[int, list[int]]:
    """The items that each of these supplies, at any depth."""
    shop = items.alias()
    query = select(items.c.id, shop.c.id).join(
        shop, (shop.c.sku == items.c.sku) & (shop.c.supplied_from == items.c.location)
    )
    pairs = connection.execute(query.where(among(connection, items.c.id, ids), items.c.location != "")).all()
    found, below = dict[int, list[int]](), shops_of(connection, [own for _, own in pairs]) if pairs else {}
    for warehouse, own in pairs:
        found.setdefault(warehouse, []).extend([own, *below.get(own, ())])
    return found
