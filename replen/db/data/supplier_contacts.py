"""Where suppliers are written to."""

from collections.abc import Collection

from sqlalchemy import Connection, select

from replen.db.sql.filters import among
from replen.db.tables import suppliers
from replen.records.orders import Party


def read_contacts(connection: Connection, names: Collection[str]) -> dict[str, Party]:
    query = select(*suppliers.c["supplier", "address", "email"]).where(among(connection, suppliers.c.supplier, names))
    return {name: Party(name, address or "", email or "") for name, address, email in connection.execute(query)}
