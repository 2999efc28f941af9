"""Runs `replen` in real processes that start at once, by forking one that has already loaded it.

A process can be made to kill itself at a chosen moment, or be given a limit on the size of its files.
"""

import gc
import itertools
import json
import os
import signal
import subprocess
import sys
import tempfile
import traceback
from contextlib import chdir
from importlib import import_module
from pathlib import Path

from sqlalchemy import Engine, Pool, event

from replen.cli.main import main
from replen.db.database import close_databases
from tests.support.company import Answer, Company
from tests.support.min_max import stocked
from tests.support.processes import PATIENCE

_DRIVERS = ("psycopg", "sqlalchemy.dialects.postgresql", "sqlalchemy.dialects.sqlite")
_CHANGES = ("insert", "update", "delete", "create", "drop", "alter")


class Forks:
    def __init__(self):
        self._parent = subprocess.Popen(
            [sys.executable, "-m", __name__],
            cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"no_proxy": "127.0.0.1"},
        )

    def together(self, company, commands, *, die_at=None, largest_file=None):
        """An `Answer` for each command, with all its output as `out`."""
        order = {"folder": str(company.folder), "url": company.url, "die_at": die_at, "largest_file": largest_file}
        print(json.dumps([order | {"arguments": [*map(str, one)]} for one in commands]), file=self._parent.stdin)
        self._parent.stdin.flush()
        return [Answer(status, text, "") for status, text in json.loads(self._parent.stdout.readline())]

    def run(self, company, *arguments, **options):
        return self.together(company, [arguments], **options)[0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._parent.kill()
        self._parent.communicate()


def _die_at(moment):
    """The moments are in each transaction that writes: after changes 1, 4, 16..., and on both sides of its commit."""
    moments, committed = itertools.count(), []

    def pass_moment():
        if next(moments) == moment:
            os.kill(os.getpid(), signal.SIGKILL)

    @event.listens_for(Engine, "after_cursor_execute")
    def after_statement(connection, _, statement, *__):
        if statement.lstrip().lower().startswith(_CHANGES):
            connection.info["changes"] = changes = connection.info.get("changes", 0) + 1
            if changes in (1, 4, 16, 64):
                pass_moment()

    @event.listens_for(Engine, "commit")
    def before_commit(connection):
        if connection.info.pop("changes", 0):
            pass_moment()
            committed.append(True)

    @event.listens_for(Pool, "checkin")
    def after_commit(*_):
        if committed:
            committed.clear()
            pass_moment()


def _obey(order, output):
    import resource

    os.dup2(output.fileno(), 1)
    os.dup2(output.fileno(), 2)
    signal.alarm(PATIENCE)  # A lock that is stuck fails the test instead of hanging it.
    os.chdir(order["folder"])
    os.environ["REPLEN_DATABASE_URL"] = order["url"]
    if order["die_at"] is not None:
        _die_at(order["die_at"])
    if order["largest_file"] is not None:
        sys.dont_write_bytecode = True  # Python would keep a file that was cut short.
        resource.setrlimit(resource.RLIMIT_FSIZE, (order["largest_file"], order["largest_file"]))
    sys.argv = ["replen", *order["arguments"]]
    try:
        main()
    except SystemExit as stop:
        return stop.code
    return 0


def _fork(order):
    output = tempfile.TemporaryFile("w+")  # noqa: SIM115
    if child := os.fork():
        return child, output
    status = 99
    try:
        status = _obey(order, output)
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        os._exit(status)


def _result(child, output):
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    with output:
        output.seek(0)
        return status, output.read()


def _warm_up():
    """Loads the modules and the compiled code, which takes far longer than a small plan does."""
    for name in _DRIVERS:
        import_module(name)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ.pop("REPLEN_DATABASE_URL", None)
        stocked(Company(Path(folder), None)).plan()
        close_databases()


if __name__ == "__main__":
    _warm_up()
    gc.freeze()  # Or each child would copy every page, only to look for garbage.
    for line in sys.stdin:
        children = [_fork(order) for order in json.loads(line)]
        print(json.dumps([_result(*child) for child in children]), flush=True)
