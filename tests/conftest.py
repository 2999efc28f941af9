from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.needs import need

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    need(folder.is_dir(), "the real data sets are not in ../shared/data")
    return folder
