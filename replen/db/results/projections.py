"""The stored projection. Like a run, it is staged by chunk and then shown all at once."""

from collections import defaultdict
from collections.abc import Collection
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, Select, case, delete, func, insert, select, update

from replen.db import tables
from replen.db.data.product_columns import with_product_columns
from replen.db.data.selection import selected
from replen.db.sql.filters import among
from replen.records import Selection
from replen.records.studies import Projected

if TYPE_CHECKING:
    import pandas as pd

_projections, _months, _orders, _items = (
    tables.projections,
    tables.projected_months,
    tables.projected_orders,
    tables.items,
)
GROUPS = ("item", "supplier", "category", "location", "month")


def begin_projection(connection: Connection, run_id: int | None, as_of: date) -> int:
    statement = insert(_projections).values(run_id=run_id, as_of=as_of, made_at=datetime.now(UTC))
    new_id: int = connection.execute(statement.returning(_projections.c.id)).scalar_one()
    return new_id


def stage_projection(
    connection: Connection, projection_id: int, months: "pd.DataFrame", orders: "pd.DataFrame"
) -> None:
    """The rows replace those of an earlier try."""
    from replen.db.sql.bulk import insert_frame  # `explain` reads this module, and must not wait for pandas.

    for table, rows in ((_months, months), (_orders, orders)):
        theirs = among(connection, table.c.item_id, months["item_id"].unique())
        connection.execute(delete(table).where(table.c.projection_id == projection_id, theirs))
        insert_frame(connection, table, rows.assign(projection_id=projection_id))


def publish_projection(connection: Connection, projection_id: int, summary: dict[str, Any]) -> bool:
    """Drops all earlier ones, finished or not. False if a later one has dropped this."""
    shown = update(_projections).where(_projections.c.id == projection_id).values(is_current=True, summary=summary)
    is_kept = bool(connection.execute(shown).rowcount)
    for column in (_projections.c.id, _months.c.projection_id, _orders.c.projection_id):
        connection.execute(delete(column.table).where(column < projection_id + (not is_kept)))
    return is_kept


def current_projection(connection: Connection) -> Projected | None:
    row = connection.execute(select(_projections).where(_projections.c.is_current)).first()
    return None if row is None else Projected(row.id, row.run_id, row.as_of, **row.summary)


def projected_by(connection: Connection, projection_id: int, by: str, selection: Selection) -> "pd.DataFrame":
    """`by` is one of GROUPS. Each has a row for each month."""
    from replen.db.sql.bulk import read_frame

    first, last = (
        [func.sum(_months.c[name], type_=_months.c[name].type).label(name) for name in names]
        for names in (tables.PROJECTED, tables.PROJECTED_LAST)
    )
    keys: list[Any] = [] if by == "month" else list(_items.c["sku", "location"])
    if by == "item":
        own = func.coalesce(func.max(case((_months.c.source == 0, _months.c.supplier))), func.max(_months.c.supplier))
        first += [own.label("supplier"), func.max(_months.c.category).label("category")]
    elif by != "month":
        keys = [(_items if by == "location" else _months).c[by]]
    query = _of(connection, projection_id, selection, *keys, _months.c.month, *first, *last)
    rows = read_frame(connection, query.group_by(*keys, _months.c.month).order_by(*keys, _months.c.month))
    return rows if by == "item" else rows.round(2)


def planned_purchases(connection: Connection, projection_id: int, selection: Selection) -> "pd.DataFrame":
    """What is to be ordered in each month, with what a supplier knows the item by."""
    from replen.db.sql.bulk import read_frame

    query = _of(
        connection, projection_id, selection, *_items.c["sku", "location"], *_months.c["supplier", "month", "ordered"]
    )
    named = ["description", "supplier_sku", "purchase_unit", "purchase_unit_size"]
    query = query.add_columns(_months.c.source).where(
        _months.c.ordered > 0, _months.c.source >= 0, _items.c.supplied_from == ""
    )
    rows = read_frame(connection, with_product_columns(query, _items, named))
    # The product's own code and unit are those of its own supplier.
    is_own = rows.pop("source") == 0
    return rows.assign(**{name: rows[name].where(is_own, None if name.endswith("size") else "") for name in named[1:]})


def later_orders(
    connection: Connection, run_id: int, ids: Collection[int]
) -> dict[int, list[tuple[int, float]]] | None:
    """By item: the period in which each is due, from the plan's, and its quantity. None if the run is not projected."""
    projection = current_projection(connection)
    if projection is None or projection.run_id != run_id:
        return None
    query = select(*_orders.c["item_id", "due", "quantity"]).where(_orders.c.projection_id == projection.id)
    found = defaultdict(list)
    for row in connection.execute(query.where(among(connection, _orders.c.item_id, ids))):
        found[row.item_id].append((row.due, row.quantity))
    return found


def _of(connection: Connection, projection_id: int, selection: Selection, *columns: Any) -> Select[*tuple[Any, ...]]:
    query = select(*columns).select_from(_months.join(_items, _items.c.id == _months.c.item_id))
    return query.where(_months.c.projection_id == projection_id, *selected(connection, selection, _months.c.supplier))
