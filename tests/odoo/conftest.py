from pathlib import Path

import pytest

from tests.odoo.server import odoo_server
from tests.support.postgres import Postgres, postgres_programs

PROGRAMS = Path(__file__).parents[2] / ".odoo"


def pytest_addoption(parser):
    parser.addoption("--record", action="store_true", help="Rewrite the replies of Odoo that the other tests use.")


@pytest.fixture(scope="session")
def odoo(tmp_path_factory):
    assert (PROGRAMS / "version").exists(), "Odoo has not been fetched. Run `make test-odoo`."
    assert postgres_programs(), "Odoo needs PostgreSQL. Install Debian's package postgresql."
    with Postgres() as postgres, odoo_server(PROGRAMS, postgres.new_database(), tmp_path_factory.mktemp("odoo")) as up:
        yield up
