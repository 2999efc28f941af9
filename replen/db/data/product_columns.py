"""Joins each item to its own product row, or else to the one without a location."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import FromClause, Select, case

from replen.db.tables import products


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
