import os

import pytest

from tests.support.forks import Forks
from tests.support.needs import need


@pytest.fixture(scope="session")
def forks():
    need(hasattr(os, "fork"), "this system cannot fork")
    with Forks() as started:
        yield started
