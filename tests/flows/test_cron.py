"""In a process of its own, because importing Prefect takes over the logging."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow
SCRIPT = """
import json, sys
from datetime import datetime, timedelta
from replen.errors import InvalidInput
from replen.flows.cron import slots_of
from replen.settings import Settings
from replen.steps.runtime.schedule import missed_slot

def slots(cron, start):
    settings = Settings().changed({"schedule.cron": cron, "planning.timezone": "Europe/Berlin"})
    next_slot, found = slots_of(settings), [datetime.fromisoformat(start + "T12:00Z")]
    try:
        for _ in range(3):
            found.append(next_slot(found[-1] + timedelta(minutes=1)))
    except InvalidInput as error:
        return str(error)
    assert [missed_slot(settings, next_slot, slot + timedelta(hours=9)) for slot in found[1:]] == found[1:]
    return " ".join(f"{slot:%m-%d %H:%M}" for slot in found[1:])

missed_slot(Settings(), None, datetime.fromisoformat("2020-01-01T00:00Z"))
print(json.dumps([slots(*case) for case in json.loads(sys.argv[1])]))
"""
SLOTS = {
    ("0 5 1-7 * */7", "2024-06-06"): "06-07 05:00 06-09 05:00 06-16 05:00",
    ("0 5 * * sun#1", "2024-06-06"): "07-07 05:00 08-04 05:00 09-01 05:00",
    ("0 5 * * L5", "2024-06-06"): "06-28 05:00 07-26 05:00 08-30 05:00",
    ("0 5 L * *", "2024-01-06"): "01-31 05:00 02-29 05:00 03-31 05:00",
    ("30 2 * * *", "2026-03-27"): "03-28 02:30 03-29 03:30 03-30 02:30",
    ("30 2 * * *", "2026-10-23"): "10-24 02:30 10-25 02:30 10-26 02:30",
}
REFUSED = ("0 5 * * 5L", "0 5 LW * *", "0 25 * * *", "0 5 30 2 *")


def test_the_next_and_the_missed_slots_are_those_that_prefect_runs(tmp_path):
    cases = [*SLOTS, *((cron, "2024-06-06") for cron in REFUSED)]
    quiet = os.environ | {"PREFECT_HOME": str(tmp_path), "DO_NOT_TRACK": "1"}
    answers = json.loads(
        subprocess.check_output([sys.executable, "-c", SCRIPT, json.dumps(cases)], cwd=tmp_path, env=quiet)
    )
    assert answers[: len(SLOTS)] == list(SLOTS.values())
    for cron, refusal in zip(REFUSED, answers[len(SLOTS) :], strict=True):
        assert refusal.startswith(f"The setting schedule.cron, {cron!r}, is not valid")
