import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import NullPool, create_engine, inspect

from replen.db import tables
from replen.db.database import close_databases
from replen.db.schema import VERSION_TABLE
from tests.support.min_max import stocked
from tests.support.postgres import PASSWORD, free_port


def test_the_migrations_make_the_tables_that_the_code_describes(bare_company):
    bare_company.run("runs")
    with create_engine(bare_company.url, poolclass=NullPool).connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, tables.metadata) == []


def test_everything_is_named_so_that_it_can_live_among_the_users_own_tables(bare_company):
    bare_company.sql("create table items (id integer)")
    bare_company.sql("create table alembic_version (version_num text)")
    bare_company.sql("insert into alembic_version values ('theirs')")
    stocked(bare_company).plan()
    found = inspect(create_engine(bare_company.url, poolclass=NullPool))
    names = found.get_table_names() + found.get_view_names()
    names += [index["name"] for table in found.get_table_names() for index in found.get_indexes(table)]
    assert {name for name in names if not name.startswith("replen_")} == {"items", "alembic_version"}
    assert bare_company.sql("select * from alembic_version") == [{"version_num": "theirs"}]


def test_a_database_from_a_newer_release_is_refused(bare_company):
    stocked(bare_company)
    bare_company.sql(f"update {VERSION_TABLE} set version_num = '9999'")
    close_databases()
    assert "newer release" in bare_company.plan(status=1).err
    assert bare_company.sql("select * from replen_runs") == []


@pytest.mark.parametrize(
    ("url", "status", "words"),
    [
        (f"postgresql+psycopg://me:{PASSWORD}@127.0.0.1:{{port}}/stock", 1, "127.0.0.1"),
        (f"mysql+pymysql://me:{PASSWORD}@127.0.0.1:{{port}}/stock", 2, "[source]"),
        (f"no url at all {PASSWORD}", 2, "database_url"),
        ("sqlite:///no/such/folder/replen.db", 1, "no/such/folder"),
    ],
)
def test_a_database_that_cannot_be_used_is_named_without_its_password(sqlite_company, monkeypatch, url, status, words):
    monkeypatch.setenv("REPLEN_DATABASE_URL", url.format(port=free_port()))
    said = sqlite_company.run("runs", status=status).err
    assert words in said and PASSWORD not in said


def test_a_file_that_is_no_database_is_left_alone(sqlite_company):
    path = sqlite_company.folder / "replen.db"
    path.write_text("sku,quantity\n" * 100)
    assert "not a database" in sqlite_company.run("runs", status=1).err
    assert path.read_text() == "sku,quantity\n" * 100
