"""Joins each item to its own product row, or else to the one without a location."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, FromClause, Select, case

from replen.db.data.line_values import line_value
from replen.db.tables import products


def with_purchase_columns(connection: Connection, query: Select[*tuple[Any, ...]], items: FromClause) -> list[Any]:
    """The rows of a query with a quantity and a unit_cost, as dictionaries with the value and the supplier's terms."""
    names = ("description", "supplier_sku", "purchase_unit", "purchase_unit_size")
    result = connection.execute(with_product_columns(query, items, names))
    keys = list(result.keys())
    rows = [dict(zip(keys, row, strict=True)) for row in result]
    for row in rows:
        quantity, price, unit_size = row["quantity"], row["unit_cost"], row.pop("purchase_unit_size")
        row["value"] = line_value(quantity, price)
        # A unit's name without its size would let 500 screws read as 500 boxes.
        row["purchase_quantity"] = round(quantity / unit_size, 6) if unit_size else None
        row["purchase_unit"] = (row["purchase_unit"] or f"pack of {unit_size:g}") if unit_size else ""
        row["description"], row["supplier_sku"] = row["description"] or "", row["supplier_sku"] or ""
    return rows


def with_product_columns(
    query: Select[*tuple[Any, ...]], items: FromClause, names: Iterable[str]
) -> Select[*tuple[Any, ...]]:
    """`items` is the part of the query that has a sku and a location."""
    own, general = products.alias(), products.alias()
    columns = (case((own.c.sku.is_(None), general.c[name]), else_=own.c[name]).label(name) for name in names)
    return (
        query.add_columns(*columns)
        .outerjoin(own, (own.c.sku == items.c.sku) & (own.c.location == items.c.location))
        .outerjoin(general, (general.c.sku == items.c.sku) & (general.c.location == ""))
    )
