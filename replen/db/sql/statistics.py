"""PostgreSQL plans by statistics that its own upkeep renews a minute late. Until then a list can take seconds."""

from sqlalchemy import Connection, Table

from replen.db.sql.filters import is_sqlite


def renew_statistics(connection: Connection, table: Table, *columns: str) -> None:
    """Of all columns, unless some are named. It never waits for the table."""
    if not is_sqlite(connection):
        listed = f" ({', '.join(columns)})" if columns else ""
        connection.exec_driver_sql(f"analyze (skip_locked) {table.name}{listed}")
