import os
import subprocess
from contextlib import suppress

import psutil
import pytest

from tests.support.company import COMMAND, MONDAY
from tests.support.min_max import stocked
from tests.support.processes import PATIENCE, eventually, is_running

pty, resource = pytest.importorskip("pty"), pytest.importorskip("resource")
pytestmark = pytest.mark.servers


def test_a_plan_needs_no_server_shows_a_bar_and_can_use_a_local_dask_cluster(sqlite_company):
    company = stocked(
        sqlite_company, skus="ABC", planning="chunk_size = 2", rest='[runner]\ndask = "local"\nworkers = 1'
    )
    screen, terminal = pty.openpty()
    shown, children = b"", set()
    with subprocess.Popen(
        [*COMMAND, "plan", "--as-of", str(MONDAY)],
        stdout=subprocess.PIPE,
        stderr=terminal,
        text=True,
        env=os.environ | {"TERM": "xterm", "TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1"},
    ) as plan:
        os.close(terminal)
        with suppress(OSError):  # Linux ends a terminal with an error.
            while more := os.read(screen, 65536):
                shown += more
                if b"Planning" in shown and not children:
                    children.update(psutil.Process(plan.pid).children(recursive=True))
        os.close(screen)
        printed = plan.communicate(timeout=PATIENCE)[0]

    shown = shown.decode(errors="replace")
    assert plan.returncode == 0 and "Traceback" not in shown, shown[-3000:]
    assert printed.startswith(f"Run 1, as of {MONDAY}: 3 lines to order, worth 540.00.")
    assert "Starting Dask" in shown and "Planning" in shown and "0%" in shown
    assert company.quantities() == dict.fromkeys("ABC", 90)
    assert len(children) >= 2
    eventually(lambda: not any(map(is_running, children)), "the server and the worker to end")


def test_a_server_whose_files_cannot_grow_is_named_and_the_last_plan_stays(sqlite_company):
    stocked(sqlite_company).plan()
    answer = sqlite_company.spawn(
        "plan",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},  # Python would keep a file that was cut short.
    )
    assert answer.err.splitlines()[-1].startswith("Error: The Prefect server") and "disk is full" in answer.err
    assert sqlite_company.quantities() == {"A": 90}
