"""Spares each of the tests' thousand databases the work that was the same for the last one."""

from collections import UserDict

from sqlalchemy import Engine, event

from replen.db import database, schema


class _Statements(UserDict):
    """SQLAlchemy keeps compiled statements by engine. Here those of one dialect share them."""

    def get(self, key, default=None):
        return self.data.get((type(key[0]), *key[1:]), default)

    def __setitem__(self, key, statement):
        self.data[type(key[0]), *key[1:]] = statement


def share_compiled_statements():
    statements = _Statements()

    @event.listens_for(Engine, "engine_connect")
    def share(connection):
        if connection.dialect.name in ("sqlite", "postgresql"):
            connection.execution_options(compiled_cache=statements)


def migrate_sqlite_once():
    """The first empty database is migrated, and later ones get its statements. Commands that are spawned migrate."""
    statements = []

    def bring_up_to_date(connection, name):
        is_empty = (
            connection.dialect.name == "sqlite" and not connection.exec_driver_sql("pragma schema_version").scalar()
        )
        if not (is_empty and statements):
            schema.bring_up_to_date(connection, name)
            if is_empty:
                made = connection.exec_driver_sql(
                    "select sql from sqlite_master where name not like 'sqlite_%' order by rowid"
                )
                statements.extend(
                    [*made.scalars(), f"insert into {schema.VERSION_TABLE} values ('{schema.REVISIONS[-1]}')"]
                )
            return
        for statement in statements:
            connection.exec_driver_sql(statement)

    database.bring_up_to_date = bring_up_to_date
