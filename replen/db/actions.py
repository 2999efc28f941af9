"""What users did beside deciding, and a way to tell that anything was done."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, func, insert, select

from replen.db import tables
from replen.db.sql.moments import in_utc
from replen.messages import Message
from replen.order_book.states import LineState
from replen.records import Page
from replen.records.accounts import LoggedAction
from replen.records.worksheet import Window

_actions = tables.actions


def store_action(connection: Connection, by: str, what: Message) -> None:
    connection.execute(insert(_actions).values(done_at=datetime.now(UTC), done_by=by, code=what.code, text=str(what)))


def read_actions(connection: Connection, window: Window) -> Page[LoggedAction]:
    """Newest first."""
    query = select(_actions).order_by(_actions.c.id.desc()).limit(window.limit).offset(window.offset)
    found = [LoggedAction(in_utc(row.done_at), row.done_by, row.code, row.text) for row in connection.execute(query)]
    return Page(found, connection.scalar(select(func.count(_actions.c.id))) or 0)


def order_book_version(connection: Connection) -> tuple[Any, ...]:
    """It differs after any change to the open lines or to the plan that judges them."""
    orders = tables.purchase_orders.c
    parts = [select(func.max(table.c.id)) for table in (tables.loads, tables.decisions, _actions)]
    parts += [select(tables.runs.c.id).where(tables.runs.c.is_current)]
    parts += [select(func.count(orders.id)).where(orders.status == LineState.OPEN, orders.sent_at.is_(None))]
    return tuple(connection.execute(select(*(part.scalar_subquery() for part in parts))).one())


def newest_loads(connection: Connection) -> dict[str, tuple[datetime, str, int]]:
    """By kind: when, from where, and how many rows."""
    loads = tables.loads
    query = select(loads).where(loads.c.id.in_(select(func.max(loads.c.id)).group_by(loads.c.kind)))
    return {row.kind: (in_utc(row.loaded_at), row.origin, row.rows) for row in connection.execute(query)}
