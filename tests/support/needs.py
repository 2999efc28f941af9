import os

import pytest


def need(present, reason):
    """Skips a test that this machine cannot run. CI must run them all, so there it fails."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
