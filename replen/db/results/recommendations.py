"""Reads a run's recommendations, without pandas, so that the buyer's commands start quickly."""

import json
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, func, literal, select, tuple_

from replen.db import tables
from replen.db.data.line_values import total_value
from replen.db.data.product_columns import described, with_product_columns, with_purchase_columns
from replen.db.data.selection import selected
from replen.db.orders.decisions import is_decided
from replen.db.results.decided_lines import items_decided_in
from replen.db.sql.filters import among
from replen.errors import InvalidInput
from replen.messages import errors, reason_notes
from replen.messages.statuses import Status
from replen.records import Page, Paging, Selection
from replen.records.recommendations import (
    RECOMMENDATION_COLUMNS,
    Breakdown,
    Recommendation,
    StatusTotal,
    Transfer,
    Workings,
)
from replen.records.runs import Run

_lines, _items = tables.lines, tables.items
_WITH_ITEMS = _lines.join(_items, _items.c.id == _lines.c.item_id)
_RANK = (
    -_lines.c.money_at_risk,
    -func.coalesce(_lines.c.quantity * _lines.c.unit_cost, 0),
    *_items.c["sku", "location"],
    _lines.c.number,
)
_IS_MAIN, _IS_BOUGHT = _lines.c.number == 0, _lines.c.from_location == ""
_STATUSES = {status.value: status for status in Status}
_SOURCE = case((_IS_BOUGHT, _lines.c.supplier), else_=_lines.c.from_location)


@dataclass(frozen=True, slots=True)
class Filter:
    selection: Selection = field(default_factory=Selection)
    statuses: Collection[str] = ()  # empty for any
    undecided: bool = False  # only those with a quantity that nobody has decided on
    ordered: bool | None = None  # only those with, or those without, a quantity or a decision in the run's period


@dataclass(frozen=True, slots=True)
class Named:
    """What it takes to tell that a recommendation is the one meant."""

    recommendation_id: int
    sku: str
    location: str
    quantity: float
    from_location: str


def item_of(recommendation_id: int) -> int:
    return recommendation_id % tables.IDS_PER_RUN


def run_of(recommendation_id: int) -> int:
    return recommendation_id % tables.IDS_PER_NUMBER // tables.IDS_PER_RUN


def in_run(recommendation_id: int, run_id: int) -> int:
    """The id of the same line in that run. With 0 for a run, an item's id stands for its main line."""
    return recommendation_id + (run_id - run_of(recommendation_id)) * tables.IDS_PER_RUN


def number_of(recommendation_id: int) -> int:
    """0 for an item's main line."""
    return recommendation_id // tables.IDS_PER_NUMBER


def read_recommendations(connection: Connection, run: Run, which: Filter, paging: Paging) -> Page[Recommendation]:
    """Most money at risk first. A page's key is a recommendation's id."""
    conditions = _conditions(connection, run, which)
    later = [] if paging.after is None else [_ranked_after(connection, run, paging.after)]
    found = _read(connection, run, _first(connection, run, [*conditions, *later], paging))
    records = found[: paging.limit]
    if len(records) == len(found) and not later:
        return Page(records, len(records), round(sum(record.value or 0 for record in records), 2))
    totals = select(func.count(), total_value(_to_order(), _lines.c.unit_cost)).select_from(_WITH_ITEMS)
    count, value = connection.execute(totals.where(*conditions)).one()
    return Page(records, count, value, records[-1].recommendation_id if records and len(found) > len(records) else None)


def find_recommendations(connection: Connection, run: Run, which: Filter) -> list[Named]:
    """By supplier and item."""
    return _named(connection, *_conditions(connection, run, which))


def find_by_id(connection: Connection, ids: Collection[int]) -> list[Named]:
    """In any run."""
    runs = among(connection, _lines.c.run_id, set(map(run_of, ids)))
    return _named(connection, runs, among(connection, _lines.c.recommendation_id, ids))


def has_supplier(connection: Connection, run: Run, supplier: str) -> bool:
    query = select(_lines.c.item_id).where(_lines.c.run_id == run.id, _SOURCE.in_([supplier]))
    return connection.scalar(query.limit(1)) is not None


def status_totals(connection: Connection, run_id: int) -> dict[Status, StatusTotal]:
    """Most urgent first."""
    query = select(_lines.c.status, func.count(), func.sum(_lines.c.money_at_risk)).group_by(_lines.c.status)
    found = {
        row.status: StatusTotal(*row[1:])
        for row in connection.execute(query.where(_lines.c.run_id == run_id, _IS_MAIN))
    }
    return {status: found[status] for status in Status if status in found}


def items_of_class(connection: Connection, run: Run, abc: str) -> list[int]:
    return list(
        connection.scalars(select(_lines.c.item_id).where(_lines.c.run_id == run.id, _IS_MAIN, _abc(run) == abc))
    )


def count_planned(connection: Connection, run_id: int) -> int:
    return connection.scalar(select(func.count(_lines.c.due_date)).where(_lines.c.run_id == run_id, _IS_MAIN)) or 0


def read_workings(connection: Connection, run_id: int, ids: Collection[int]) -> dict[int, Workings]:
    """By item id."""
    query = select(*(_lines.c[part.name] for part in fields(Workings) if part.name in _lines.c))
    workings = {}
    for row in connection.execute(
        query.where(_lines.c.run_id == run_id, _IS_MAIN, among(connection, _lines.c.item_id, ids))
    ):
        figures = json.loads(row.figures or "{}")
        parts = figures.pop("breakdown", None)
        # An order that was taken back while the plan was being made no longer follows from its sum.
        holds = parts and bool(parts["quantity"]) == bool(row.quantity)
        typed = {"status": Status(row.status), "figures": figures, "breakdown": Breakdown(**parts) if holds else None}
        sentences = {"rules": row.rules.splitlines(), "assumed": row.assumed.splitlines()}
        workings[row.item_id] = Workings(**row._asdict() | typed | sentences)
    return workings


def _conditions(connection: Connection, run: Run, which: Filter) -> list[ColumnElement[bool]]:
    conditions = [_lines.c.run_id == run.id, *selected(connection, which.selection, _SOURCE)]
    if which.selection.transfers:
        conditions.append(~_IS_BOUGHT)
    elif which.selection.transfers is not None:
        # A shop's item is listed for its status, and its quantity never is.
        conditions.append(_IS_BOUGHT if which.undecided or which.selection.supplier else _IS_BOUGHT | _IS_MAIN)
    if which.statuses:
        conditions.append(_lines.c.status.in_(which.statuses))
    if which.undecided:
        conditions += [_lines.c.quantity > 0, ~is_decided()]
    if which.ordered is not None:
        is_ordered = (_lines.c.quantity > 0) | _lines.c.item_id.in_(items_decided_in(run))
        is_ordered &= _IS_BOUGHT
        conditions.append(is_ordered if which.ordered else ~is_ordered)
    return conditions


def _ranked_after(connection: Connection, run: Run, after: int) -> ColumnElement[bool]:
    query = select(*_RANK).select_from(_WITH_ITEMS).where(_lines.c.run_id == run.id, _lines.c.item_id == item_of(after))
    query = query.where(_lines.c.recommendation_id == after)
    if run_of(after) != run.id or (last := connection.execute(query).first()) is None:
        raise InvalidInput(errors.PAGE_OF_OTHER_RUN.of(after=after, run_id=run.id))
    return tuple_(*_RANK) > tuple_(*map(literal, last))


def _named(connection: Connection, *conditions: ColumnElement[bool]) -> list[Named]:
    query = select(
        _lines.c.recommendation_id, *_items.c["sku", "location"], *_lines.c["quantity", "from_location"]
    ).select_from(_WITH_ITEMS)
    found = connection.execute(query.where(*conditions).order_by(_SOURCE, *_items.c["sku", "location"]))
    return [Named(**row._asdict()) for row in found]


def _abc(run: Run) -> Any:
    (least_a, least_b), yearly = run.summary["abc_limits"], _lines.c.yearly_value
    return case((_lines.c.solver == "", ""), (yearly >= least_a, "A"), (yearly >= least_b, "B"), else_=literal("C"))


def _open_quantity() -> Any:
    return case((_lines.c.quantity == 0, 0.0), (is_decided(), 0.0), else_=_lines.c.quantity)


def _to_order() -> Any:
    return case((_IS_BOUGHT, _open_quantity()), else_=0.0)


def read_transfers(connection: Connection, run: Run, which: Filter, paging: Paging) -> Page[Transfer]:
    """Most money at risk first."""
    query = select(
        *_items.c["sku", "location"],
        *(_lines.c[part.name] for part in fields(Transfer) if part.name in _lines.c and part.name != "quantity"),
        _open_quantity().label("quantity"),
        _lines.c.quantity.label("recommended"),
    )
    conditions = _conditions(connection, run, which)
    later = [] if paging.after is None else [_ranked_after(connection, run, paging.after)]
    query = query.select_from(_WITH_ITEMS).where(*_first(connection, run, [*conditions, *later], paging))
    query = with_product_columns(query.order_by(*_RANK), _items, ["description"])
    found = [_shown(row._asdict()) for row in connection.execute(query)]
    records = [Transfer(**described(row), as_of=run.as_of) for row in found[: paging.limit]]
    count = connection.scalar(select(func.count()).select_from(_WITH_ITEMS).where(*conditions)) or 0
    return Page(records, count, next=records[-1].recommendation_id if len(found) > len(records) else None)


def _first(
    connection: Connection, run: Run, conditions: list[ColumnElement[bool]], paging: Paging
) -> list[ColumnElement[bool]]:
    """Conditions for a page and one line more. They are ranked on the narrow index, and only then read in full."""
    if paging.limit is None:
        return conditions
    query = select(_lines.c.recommendation_id).select_from(_WITH_ITEMS).where(*conditions).order_by(*_RANK)
    ids = connection.scalars(query.limit(paging.limit + 1)).all()
    of_items = among(connection, _lines.c.item_id, set(map(item_of, ids)))
    return [_lines.c.run_id == run.id, of_items, among(connection, _lines.c.recommendation_id, ids)]


def _read(connection: Connection, run: Run, conditions: list[ColumnElement[bool]]) -> list[Recommendation]:
    query = select(
        *_items.c["sku", "location"],
        *(_lines.c[name] for name in RECOMMENDATION_COLUMNS if name in _lines.c and name != "quantity"),
        _to_order().label("quantity"),
        case((_IS_BOUGHT, _lines.c.quantity), else_=0.0).label("recommended"),
        (_lines.c.unit_cost / _lines.c.exchange_rate).label("currency_unit_cost"),
        _abc(run).label("abc"),
    )
    query = query.select_from(_WITH_ITEMS).where(*conditions).order_by(*_RANK)
    rows = map(_shown, with_purchase_columns(connection, query, _items))
    return [Recommendation(as_of=run.as_of, **row | {"assumed": row["assumed"].replace("\n", " ")}) for row in rows]


def _shown(row: dict[str, Any]) -> dict[str, Any]:
    row["status"], row["need"] = _STATUSES[row["status"]], row["need"] and round(row["need"], 2)
    if row.pop("recommended") != row["quantity"]:
        row["reason"] = str(reason_notes.DECIDED_SINCE.of(reason=row["reason"]))
    return row
