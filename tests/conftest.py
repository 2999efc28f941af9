import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from replen.db.database import close_databases, open_database
from replen.settings import Settings
from tests.support.company import Company
from tests.support.inbox import Inbox
from tests.support.needs import need
from tests.support.postgres import Postgres, postgres_programs
from tests.support.shortcuts import migrate_sqlite_once, share_compiled_statements

_LONG_FILES = {
    f"test_{name}.py"
    for name in (
        *("serve", "compose_services", "temporary_server", "screens", "kills", "odoo", "machine"),
        *("savings", "real_data", "thirty_days", "docs"),
    )
}

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")

# The tests must never reach a developer's own database or Prefect server.
for name in [name for name in os.environ if name.startswith(("REPLEN_", "PREFECT_"))]:
    del os.environ[name]


gc.set_threshold(200_000, 5, 20)  # The collector would take a seventh of the time.
share_compiled_statements()
migrate_sqlite_once()


def pytest_collection_finish():
    gc.freeze()


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out the slow tests, servers and real data.")


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if not _is_quick(item)])
        items[:] = filter(_is_quick, items)
    # Each file goes to one process. With the long ones first, all processes end together.
    items.sort(key=lambda item: item.path.name not in _LONG_FILES)


def _is_quick(item):
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    needs = {*item.fixturenames, *(mark.name for mark in item.iter_markers())}
    needs |= {value for value in parameters if isinstance(value, str)}
    return needs.isdisjoint({"slow", "servers", "shared_data", "postgres", "postgresql"})


@pytest.fixture(scope="session")
def shared_data():
    """The data is not distributed, so even CI needs it only where ../shared exists."""
    shared = Path(__file__).parents[2] / "shared"
    if not shared.is_dir():
        pytest.skip("there is no ../shared with the real data sets")
    need((shared / "data").is_dir(), "the real data sets are not in ../shared/data")
    return shared / "data"


@pytest.fixture(scope="session")
def postgres(pytestconfig):
    if pytestconfig.getoption("quick"):
        pytest.skip("--quick starts no PostgreSQL")
    need(postgres_programs(), "PostgreSQL's server programs are not installed")
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def migrated(postgres):
    """The name of a database with replen's tables. Copying it takes a fifth of the time that migrating does."""
    open_database(Settings(database_url=(url := postgres.new_database())))
    close_databases()
    return url.rpartition("/")[2]


@pytest.fixture
def new_company(request, tmp_path, monkeypatch):
    """Makes an empty folder with a database of the given sort, and moves there. A `bare` one has no tables yet."""

    def make(database="sqlite", *, bare=False):
        folder = tmp_path / f"company-{len(list(tmp_path.glob('company-*')))}"
        folder.mkdir()
        if database == "sqlite":
            url = f"sqlite:///{folder / 'replen.db'}"
        else:
            template = "template1" if bare else request.getfixturevalue("migrated")
            url = request.getfixturevalue("postgres").new_database(template)
        monkeypatch.chdir(folder)
        monkeypatch.setenv("REPLEN_DATABASE_URL", url)
        return Company(folder, url)

    yield make
    close_databases()


@pytest.fixture(params=["sqlite", "postgresql"])
def company(request, new_company):
    """Runs the test once on each database."""
    return new_company(request.param)


@pytest.fixture(params=["sqlite", "postgresql"])
def bare_company(request, new_company):
    return new_company(request.param, bare=True)


@pytest.fixture
def sqlite_company(new_company):
    return new_company("sqlite")


@pytest.fixture
def inbox(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Inbox() as listening:
        yield listening
