"""Run by Alembic, on the connection that `replen.db.schema` hands it."""

from alembic import context

from replen.db.schema import VERSION_TABLE

context.configure(
    connection=context.config.attributes["connection"], version_table=VERSION_TABLE, transactional_ddl=True
)
context.run_migrations()
