import os

import pytest

from tests.support.forks import Forks
from tests.support.inbox import Inbox
from tests.support.needs import need


@pytest.fixture(scope="session")
def forks():
    need(hasattr(os, "fork"), "this system cannot fork")
    with Forks() as started:
        yield started


@pytest.fixture
def inbox(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Inbox() as listening:
        yield listening
