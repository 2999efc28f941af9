"""Adds approved orders to a table of the user's own database, from which their ERP takes them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Date,
    Double,
    MetaData,
    Table,
    Unicode,
    UnicodeText,
    insert,
    inspect,
    select,
)
from sqlalchemy.exc import DataError, IntegrityError, SQLAlchemyError

from replen.connectors.interface import OrderRefused, Refused, Unreachable
from replen.connectors.sql.own_tables import engine_for_writing, table_named, take_turns
from replen.db.sql.urls import cause, parse_url, shown
from replen.errors import InvalidInput, PassingFault, ReplenError
from replen.kinds import MAX_CODE_LENGTH
from replen.messages import sending
from replen.records.findings import Finding, Level
from replen.records.outbox import OutgoingOrder
from replen.settings.connectors import Send

_KEY, _NUMBER, _CODE = ("order_key", "reference"), "erp_number", Unicode(MAX_CODE_LENGTH)
_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(_KEY, Unicode(64)),
    **dict.fromkeys(("order_id", "sku", "location", "supplier", "supplier_sku", "currency", _NUMBER), _CODE),
    **dict.fromkeys(("quantity", "purchase_quantity", "unit_cost", "currency_unit_cost", "value"), Double),
    **dict.fromkeys(("ordered_date", "due_date"), Date),
    **dict.fromkeys(("description", "purchase_unit", "decided_by"), UnicodeText),
    "recommendation_id": BigInteger,
}
_NEEDED = (*_KEY, "sku", "quantity")


class OrdersTable:
    def __init__(self, settings: Send) -> None:
        if settings.url is None:
            raise InvalidInput(sending.NEEDS_URL)
        self._url = parse_url(settings.url.get_secret_value(), "send.url")
        columns = [Column(name, type_, primary_key=name in _KEY) for name, type_ in _COLUMNS.items()]
        self._wanted, self._wait = table_named(settings.table or "", "send.table", columns), settings.timeout_seconds
        self._engine = engine_for_writing(self._url, "send.url", self._wait)
        self.name = f"the table {self._wanted.fullname} in {shown(self._url)}"

    def check(self) -> Iterator[Finding]:
        with self._connected() as connection:
            try:
                self._existing(connection)
            except SQLAlchemyError as error:
                raise ReplenError(self._failure(error)) from None
        yield Finding(Level.OK, sending.TARGET_WORKS.of(target=self.name))

    def send(self, order: OutgoingOrder, *, is_repeat: bool) -> str:
        with self._connected() as connection:
            try:
                take_turns(connection, self._wait)
                table = self._existing(connection)
                if table is None:
                    (table := self._wanted).create(connection)
                its_rows = select(table).where(table.c.order_key == order.key)
                if not connection.execute(its_rows).first():
                    self._add(connection, table, order)
                has_number = _NUMBER in table.c
                numbers = connection.scalars(its_rows.with_only_columns(table.c[_NUMBER])).all() if has_number else []
            except SQLAlchemyError as error:
                raise Refused(self._failure(error)) from None
            try:
                connection.commit()
            except IntegrityError as error:  # of a deferred constraint
                raise OrderRefused(self._failure(error)) from None
            except SQLAlchemyError as error:
                raise PassingFault(self._failure(error)) from None
        return str(next(filter(None, numbers), ""))

    def _add(self, connection: Connection, table: Table, order: OutgoingOrder) -> None:
        given = (vars(line) | {"order_key": order.key} for line in order.lines)
        try:
            connection.execute(insert(table), [{name: row[name] for name in row if name in table.c} for row in given])
        except (IntegrityError, DataError) as error:
            # Only these two databases make senders take turns. Elsewhere the clash may be with the order itself.
            is_sure = connection.dialect.name in ("sqlite", "postgresql")
            raise (OrderRefused if is_sure else Refused)(self._failure(error)) from None

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            connection = self._engine.connect()
        except SQLAlchemyError as error:
            why = cause(error, self._url).rstrip(".")
            raise Unreachable(sending.NOT_REACHED.of(target=shown(self._url), cause=why)) from None
        try:
            yield connection
        finally:
            connection.invalidate()  # It may be broken, and then a polite goodbye would fail.

    def _existing(self, connection: Connection) -> Table | None:
        """With those of our columns that it has, in whatever case."""
        inspector, wanted = inspect(connection), self._wanted
        if not inspector.has_table(wanted.name, wanted.schema):
            return None
        found = {column["name"].lower(): column["name"] for column in inspector.get_columns(wanted.name, wanted.schema)}
        if missing := [name for name in _NEEDED if name not in found]:
            raise Unreachable(
                sending.NOT_AN_ORDERS_TABLE.of(table=wanted.fullname, fault=f"lacks {', '.join(missing)}")
            )
        ours = [Column(found[name], type_, key=name) for name, type_ in _COLUMNS.items() if name in found]
        return Table(wanted.name, MetaData(), *ours, schema=wanted.schema)

    def _failure(self, error: SQLAlchemyError) -> object:
        return sending.TABLE_FAILED.of(target=self.name, cause=cause(error, self._url))
