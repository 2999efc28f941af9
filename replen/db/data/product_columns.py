"""Joins each item to its own product row, or else to the one without a location."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, FromClause, Select, case, select

from replen.db.data.line_values import line_value
from replen.db.sql.filters import among
from replen.db.tables import products, sources
from replen.tolerances import DECIMALS


def with_purchase_columns(connection: Connection, query: Select[*tuple[Any, ...]], items: FromClause) -> list[Any]:
    """The rows of a query with a quantity and a unit_cost, as dictionaries with the value and the supplier's terms."""
    names = ("description", "supplier_sku", "purchase_unit", "purchase_unit_size", "supplier")
    query = with_product_columns(query, items, names)
    result = connection.execute(query)
    keys = [*list(result.keys())[:-1], "own_supplier"]
    rows = [dict(zip(keys, row, strict=True)) for row in result]
    _with_other_suppliers(connection, rows)
    for row in rows:
        row["currency_unit_cost"] = row["currency_unit_cost"] and round(row["currency_unit_cost"], DECIMALS)
        quantity, price, unit_size = row["quantity"], row["unit_cost"], row.pop("purchase_unit_size")
        row["value"] = line_value(quantity, price)
        # A unit's name without its size would let 500 screws read as 500 boxes.
        row["purchase_quantity"] = round(quantity / unit_size, 6) if unit_size else None
        row["purchase_unit"] = (row["purchase_unit"] or f"pack of {unit_size:g}") if unit_size else ""
        row["description"], row["supplier_sku"] = row["description"] or "", row["supplier_sku"] or ""
    return rows


def described(row: dict[str, Any]) -> dict[str, Any]:
    return row | {"description": row["description"] or ""}


def _with_other_suppliers(connection: Connection, rows: list[dict[str, Any]]) -> None:
    """A further supplier has a code of its own for the product, and not the purchase unit."""
    others = [row for row in rows if row.pop("own_supplier") != row["supplier"]]
    query = select(sources).where(among(connection, sources.c.sku, {row["sku"] for row in others}))
    codes = {(one.sku, one.supplier, one.location): one.supplier_sku or "" for one in connection.execute(query)}
    for row in others if codes else ():
        key = row["sku"], row["supplier"]
        if (code := codes.get((*key, row["location"]), codes.get((*key, "")))) is not None:
            row |= {"supplier_sku": code, "purchase_unit_size": None}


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
