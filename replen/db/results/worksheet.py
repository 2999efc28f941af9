"""A run's lines, searched, sorted and added up. All that is filtered or sorted on is in one narrow index."""

from collections.abc import Collection
from dataclasses import fields, replace
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, case, func, or_, select, union

from replen.db import tables
from replen.db.data.line_values import line_value, total_value
from replen.db.data.product_columns import described, with_product_columns
from replen.db.orders import views
from replen.db.results.recommendations import item_of, run_of
from replen.db.sql.filters import among, is_sqlite
from replen.messages.statuses import URGENT, Status
from replen.records import Page, Selection
from replen.records.orders import Outcome
from replen.records.worksheet import Line, LineFilter, OrderProgress, SupplierTotal, Window

_lines, _items = tables.lines, tables.items
_WITH_ITEMS = _lines.join(_items, _items.c.id == _lines.c.item_id)
_IS_BOUGHT = _lines.c.from_location == ""
SOURCE = case((_IS_BOUGHT, _lines.c.supplier), else_=_lines.c.from_location)
_VALUE = total_value(_lines.c.quantity, _lines.c.unit_cost)
_MOST_WORDS = 6
_SORTS: dict[str, Any] = {
    **{name: -func.coalesce(_lines.c[name], 0) for name in ("money_at_risk", "quantity", "stock")},
    "value": -func.coalesce(_lines.c.quantity * _lines.c.unit_cost, 0),
    "due_date": _lines.c.due_date,
    "sku": _items.c.sku,
    "supplier": SOURCE,
    "status": case({status.value: rank for rank, status in enumerate(Status)}, value=_lines.c.status),
}


def read_lines(connection: Connection, run_id: int, which: LineFilter, window: Window) -> Page[Line]:
    conditions, key = _conditions(connection, run_id, which), _SORTS[which.sort]
    order = (key.desc() if which.reverse else key, _SORTS["value"], _lines.c.item_id, _lines.c.number)
    totals = func.count(), total_value(case((_IS_BOUGHT, _lines.c.quantity)), _lines.c.unit_cost)
    query = select(_lines.c.recommendation_id).select_from(_WITH_ITEMS if which.sort == "sku" else _lines)
    ids = connection.scalars(query.where(*conditions).order_by(*order).limit(window.limit).offset(window.offset)).all()
    found = lines_by_id(connection, ids)
    records = [found[key] for key in ids]
    if not window.offset and len(ids) < window.limit:
        return Page(records, len(records), round(sum(line.value or 0 for line in records), 2))
    return Page(records, *connection.execute(select(*totals).where(*conditions)).one())


def lines_by_id(connection: Connection, ids: Collection[int]) -> dict[int, Line]:
    """In any run."""
    runs = set(map(run_of, ids))
    own = (_lines.c[part.name] for part in fields(Line) if part.name in _lines.c)
    is_decided = _lines.c.recommendation_id.in_(_decided(among(connection, tables.decisions.c.recommendation_id, ids)))
    query = select(*own, *_items.c["sku", "location"], is_decided.label("is_decided"), _lines.c.exchange_rate)
    query = with_product_columns(
        query.select_from(_WITH_ITEMS), _items, ("description", "volume", "unit_cost", "supplier")
    )
    query = query.where(
        among(connection, _lines.c.run_id, runs), among(connection, _lines.c.item_id, set(map(item_of, ids)))
    )
    result, wanted, found = connection.execute(query), set(ids), {}
    names = [*list(result.keys())[:-2], "list_price", "own_supplier"]
    rows = [dict(zip(names, row, strict=True)) for row in result]
    breaks = _price_breaks(connection, {row["sku"] for row in rows})
    for row in (row for row in rows if row["recommendation_id"] in wanted):
        rate, price, supplier = row.pop("exchange_rate") or 1, row.pop("list_price"), row.pop("own_supplier")
        steps = breaks.get((row["sku"], row["location"])) or breaks.get((row["sku"], ""))
        if steps and not row["from_location"] and (supplier or row["supplier"]) == row["supplier"]:
            row["price_breaks"] = [(units, cost and cost * rate) for units, cost in [(0.0, price), *steps]]
        row["value"] = None if row["from_location"] else line_value(row["quantity"], row["unit_cost"])
        row["status"], row["is_decided"] = Status(row["status"]), bool(row["is_decided"])
        found[row["recommendation_id"]] = Line(**described(row))
    return found


def _price_breaks(connection: Connection, skus: set[str]) -> dict[tuple[str, str], list[tuple[float, float]]]:
    table, found = tables.price_breaks, dict[tuple[str, str], list[tuple[float, float]]]()
    for row in connection.execute(select(table).where(among(connection, table.c.sku, skus)).order_by(table.c.quantity)):
        found.setdefault((row.sku, row.location), []).append((row.quantity, row.unit_cost))
    return found


def supplier_totals(connection: Connection, run_id: int, *, transfers: bool = False) -> list[SupplierTotal]:
    """Largest first. For transfers, by the location that sends them."""
    urgent = func.count(case((_lines.c.status.in_([status.value for status in URGENT]), 1)))
    query = select(SOURCE, func.count(), _VALUE, urgent, func.sum(_lines.c.money_at_risk)).group_by(SOURCE)
    undecided = _conditions(connection, run_id, LineFilter(Selection(transfers=transfers), show="undecided"))
    totals = {row[0]: SupplierTotal(*row) for row in connection.execute(query.where(*undecided))}
    view = views.approved_transfers if transfers else views.approved_orders
    source = view.c.from_location if transfers else view.c.supplier
    approved = select(source, func.count(), total_value(view.c.quantity, view.c.unit_cost)).group_by(source)
    for name, count, value in connection.execute(approved):
        totals[name] = replace(totals.get(name, SupplierTotal(name)), approved_lines=count, approved_value=value)
    return sorted(totals.values(), key=lambda one: (-one.value - one.approved_value, one.supplier))


def order_progress(connection: Connection, run_id: int, supplier: str) -> list[OrderProgress]:
    """For each location at which the supplier has a minimum or a container."""
    query = select(tables.suppliers).where(tables.suppliers.c.supplier == supplier)
    terms = {row.location: row for row in connection.execute(query)}
    if not any(row.minimum_order_value or row.container_volume for row in terms.values()):
        return []
    which = LineFilter(Selection(supplier=supplier, transfers=False), show="undecided")
    view = views.approved_orders
    undecided = select(_items.c.location, *_lines.c["quantity", "unit_cost", "currency", "exchange_rate"])
    undecided = undecided.select_from(_WITH_ITEMS).where(*_conditions(connection, run_id, which))
    approved = select(*view.c["location", "quantity", "unit_cost", "currency"])
    approved = approved.add_columns(view.c.unit_cost / func.nullif(view.c.currency_unit_cost, 0))
    parts = (
        with_product_columns(undecided, _items, ["volume"]),
        with_product_columns(approved.where(view.c.supplier == supplier), view, ["volume"]),
    )
    sums, rates = dict[str, tuple[float, float]](), {}
    for location, quantity, price, currency, rate, volume in (row for one in parts for row in connection.execute(one)):
        value, room = sums.get(location, (0.0, 0.0))
        sums[location] = value + (line_value(quantity, price) or 0), room + quantity * (volume or 0)
        rates[currency] = rate
    return [
        OrderProgress(
            location,
            round(value, 2),
            round(room, 6),
            own.minimum_order_value * (rates.get(own.currency) or 1) if own.minimum_order_value else None,
            own.container_volume or None,
        )
        for location, (value, room) in sorted(sums.items())
        if (own := terms.get(location, terms.get(""))) and (own.minimum_order_value or own.container_volume)
    ]


def _decided(among_these: ColumnElement[bool]) -> Select[Any]:
    """As `decisions.is_decided` has it, but as one list, which is far quicker for a whole run."""
    decisions, checked = tables.decisions.c, views.checked_decisions.c
    done = select(decisions.recommendation_id).where(among_these, decisions.outcome == Outcome.DONE)
    return select(union(done, select(checked.recommendation_id).where(checked.refusal.is_(None))).subquery())


def _conditions(connection: Connection, run_id: int, which: LineFilter) -> list[ColumnElement[bool]]:
    selection, conditions = which.selection, [_lines.c.run_id == run_id]
    if selection.supplier is not None:
        conditions.append(SOURCE.in_([selection.supplier]))
    if selection.transfers is not None:
        conditions.append(~_IS_BOUGHT if selection.transfers else _IS_BOUGHT)
    if selection.location is not None:
        conditions.append(_lines.c.item_id.in_(select(_items.c.id).where(_items.c.location == selection.location)))
    if selection.skus:
        conditions.append(_lines.c.item_id.in_(select(_items.c.id).where(_items.c.sku.in_(selection.skus))))
    if which.statuses:
        conditions.append(_lines.c.status.in_([status.value for status in which.statuses]))
    conditions += (_mentions(connection, word) for word in which.words.split()[:_MOST_WORDS])
    if which.show == "items":
        return [*conditions, _lines.c.number == 0]
    key, first = tables.decisions.c.recommendation_id, run_id * tables.IDS_PER_RUN
    of_the_run = key.between(first, first + tables.IDS_PER_RUN) | (key >= tables.IDS_PER_NUMBER)
    is_listed = _lines.c.quantity > 0 if which.show == "undecided" else _lines.c.due_date.is_not(None)
    return [*conditions, is_listed, _lines.c.recommendation_id.not_in(_decided(of_the_run))]


def _mentions(connection: Connection, word: str) -> ColumnElement[bool]:
    def has(column: Any) -> Any:
        # SQLite ignores case by itself, but only in ASCII. So the usual spellings of other letters are tried too.
        forms = [word] if word.isascii() else dict.fromkeys([word, word.lower(), word.upper(), word.capitalize()])
        holds = column.contains if is_sqlite(connection) else column.icontains
        return or_(*(holds(form, autoescape=True) for form in forms))

    products = tables.products.c
    named = _items.c.sku.in_(select(products.sku).where(has(products.description) | has(products.supplier_sku)))
    items = select(_items.c.id).where(or_(has(_items.c.sku), has(_items.c.location), named))
    return or_(_lines.c.item_id.in_(items), has(_lines.c.supplier))
