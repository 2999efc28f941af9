"""Which items a buyer means."""

import difflib
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, select

from replen.db import tables
from replen.db.sql.filters import among
from replen.errors import InvalidInput


@dataclass(frozen=True, slots=True)
class Selection:
    skus: tuple[str, ...] = ()
    location: str | None = None
    supplier: str | None = None

    def conditions(self, connection: Connection, supplier: ColumnElement[Any]) -> list[ColumnElement[bool]]:
        """On replen_items and a supplier column. A SKU that does not exist is refused."""
        items, conditions = tables.items, []
        if self.location is not None:
            conditions.append(items.c.location == self.location)
        if self.skus:
            conditions.append(among(connection, items.c.sku, self.skus))
            known = set(connection.scalars(select(items.c.sku).where(*conditions)))
            if unknown := [sku for sku in self.skus if sku not in known]:
                raise InvalidInput(self._no_such_item(connection, unknown[0]))
        if self.supplier is not None:
            conditions.append(supplier == self.supplier)
        return conditions

    def _no_such_item(self, connection: Connection, sku: str) -> str:
        items = tables.items
        if locations := connection.scalars(select(items.c.location).where(items.c.sku == sku)).all():
            return f"There is no {sku} at {self.location!r}. It is at: {', '.join(map(repr, locations))}."
        alike = select(items.c.sku).where(func.lower(items.c.sku).contains(sku.lower()[:3], autoescape=True))
        candidates = {code.lower(): code for code in connection.scalars(alike.limit(5000))}
        nearest = difflib.get_close_matches(sku.lower(), candidates, n=1)
        return f"There is no item {sku}." + (f" Did you mean {candidates[nearest[0]]}?" if nearest else "")


def item_name(sku: str, location: str) -> str:
    return f"{sku} at {location}" if location else sku


def refuse_several_locations(found: list[Any]) -> None:
    """Money is at stake, so a bare SKU must not reach further than the buyer may think."""
    locations: dict[str, set[str]] = {}
    for row in found:
        locations.setdefault(row.sku, set()).add(row.location)
    for sku, places in locations.items():
        if len(places) > 1:
            raise InvalidInput(f"{sku} is at several locations: {', '.join(sorted(places))}. Add --location.")
