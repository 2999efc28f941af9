import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from replen.db.database import close_databases
from tests.support.company import Company
from tests.support.inbox import Inbox
from tests.support.needs import need
from tests.support.postgres import Postgres, postgres_programs

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")

# The tests must never reach a developer's own database or Prefect server.
for name in [name for name in os.environ if name.startswith(("REPLEN_", "PREFECT_"))]:
    del os.environ[name]


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    need(folder.is_dir(), "the real data sets are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def postgres():
    need(postgres_programs(), "PostgreSQL's server programs are not installed")
    with Postgres() as server:
        yield server


@pytest.fixture
def new_company(request, tmp_path, monkeypatch):
    """Makes an empty folder with a database of the given sort, and moves there."""

    def make(database="sqlite"):
        folder = tmp_path / f"company-{len(list(tmp_path.glob('company-*')))}"
        folder.mkdir()
        is_sqlite = database == "sqlite"
        url = f"sqlite:///{folder / 'replen.db'}" if is_sqlite else request.getfixturevalue("postgres").new_database()
        monkeypatch.chdir(folder)
        monkeypatch.setenv("REPLEN_DATABASE_URL", url)
        return Company(folder, url)

    yield make
    close_databases()


@pytest.fixture(params=["sqlite", "postgresql"])
def company(request, new_company):
    """Runs the test once on each database."""
    return new_company(request.param)


@pytest.fixture
def sqlite_company(new_company):
    return new_company("sqlite")


@pytest.fixture
def inbox(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Inbox() as listening:
        yield listening
