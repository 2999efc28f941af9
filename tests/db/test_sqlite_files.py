"""SQLite files in awkward places, and locked ones."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from itertools import takewhile
from pathlib import PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import psutil
import pytest

from replen.db import sqlite, waiting
from replen.db.database import close_databases, open_database
from replen.db.sql.sqlite_files import file_uri, is_on_network
from replen.settings.load import load_settings
from tests.support.company import day, run_sql
from tests.support.min_max import configure, stocked
from tests.support.needs import need
from tests.support.processes import eventually


def mount(monkeypatch, systems):
    mounts = [SimpleNamespace(mountpoint=str(place), fstype=system) for place, system in systems.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)


def test_the_nearest_mount_says_whether_a_file_is_on_a_network(monkeypatch, tmp_path):
    share = tmp_path / "share"
    mount(monkeypatch, {"/": "ext4", share: "cifs", share / "local": "xfs", tmp_path / "far": "fuse.sshfs"})
    (tmp_path / "link").symlink_to(share)
    places = {"share": True, "share/local": False, "shared": False, "far/away": True, "link": True}
    assert {place: is_on_network(tmp_path / place / "replen.db") for place in places} == places


def test_a_file_that_is_moved_to_a_network_drive_leaves_wal_and_plans_on(sqlite_company, monkeypatch):
    company = stocked(sqlite_company, skus="ABCD", planning="chunk_size = 1", rest="[runner]\nworkers = 4")
    assert company.sql("pragma journal_mode") == [{"journal_mode": "wal"}]
    close_databases()
    mount(monkeypatch, {company.folder: "nfs4"})
    company.plan()
    company.run("approve", "A")
    company.plan(day(1))
    assert set(company.quantities()) == set("BCD")
    assert company.sql("pragma journal_mode") == [{"journal_mode": "delete"}]


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\my erp.db"), "file:////server/share/my%20erp.db"),
        (PureWindowsPath(r"C:\data\erp.db"), "file:///C:/data/erp.db"),
        (PurePosixPath("/srv/50%20off?/erp.db"), "file:///srv/50%2520off%3F/erp.db"),
    ],
)
def test_a_path_becomes_a_uri_with_no_host(path, uri):
    assert file_uri(path) == uri


def test_a_source_is_read_through_the_uri_of_a_share(sqlite_company):
    run_sql("sqlite:///erp.db", "create table shelf as select 7 as on_hand")
    as_share = PureWindowsPath(f"/{sqlite_company.folder}/erp.db")  # Here, //tmp/... is /tmp/...
    with closing(sqlite3.connect(file_uri(as_share), uri=True)) as source:
        assert source.execute("select * from shelf").fetchall() == [(7,)]


def test_a_server_written_as_the_host_is_shown_the_right_way(sqlite_company, monkeypatch):
    monkeypatch.setenv("REPLEN_DATABASE_URL", "sqlite://server/share/replen.db")
    assert "sqlite://///server/share/replen.db" in sqlite_company.run("runs", status=2).err


def test_an_old_sqlite_is_refused_before_any_file_is_made(sqlite_company, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    assert "needs 3.35 or newer" in sqlite_company.run("runs", status=1).err
    assert list(sqlite_company.folder.iterdir()) == []


def test_a_long_wait_for_a_lock_is_announced_once_and_the_work_goes_on(company, monkeypatch, caplog):
    stocked(company).plan()
    monkeypatch.setattr(waiting, "_SECONDS_OF_SILENCE", 0)
    approving = threading.Thread(target=company.run, args=["approve", "A"])
    with open_database(load_settings()).writing():
        approving.start()
        eventually(lambda: "which another command or program has locked" in caplog.text, "the notice")
    approving.join()
    assert caplog.text.count("Waiting for") == 1
    assert len(company.sql("select * from replen_approved_orders")) == 1


def test_a_file_that_stays_locked_is_named(sqlite_company, monkeypatch):
    stocked(sqlite_company).plan()
    monkeypatch.setattr(sqlite, "_SECONDS_TO_WAIT", 0.5)
    with closing(sqlite3.connect("replen.db")) as other:
        other.execute("begin immediate")
        assert "replen.db has been locked" in sqlite_company.run("approve", "A", status=1).err


READER = """
import sys
from replen.cli.main import main
from replen.connectors.sql.source import SourceDatabase
from replen.db.database import open_database
from replen.errors import ReplenError
from replen.settings.load import load_settings

def run(*arguments):
    sys.argv = ["replen", *arguments]
    try:
        main()
    except SystemExit as stop:
        print("status", stop.code)

def let_the_owner_write():
    print("your turn", flush=True)
    input()

source = SourceDatabase(load_settings().source)
print("source", source.read("", "select count(*) from replen_items", None, lambda rows: rows.iloc[0, 0]))
run("orders", "--format", "csv")
run("approve", "A")
try:
    with open_database(load_settings()).reading():
        let_the_owner_write()
except ReplenError as error:
    print(error)
run("orders", "--format", "csv")
"""


def test_a_read_only_folder_can_be_read_also_after_its_owner_has_written(sqlite_company):
    company, is_root = stocked(sqlite_company, skus="AB"), os.geteuid() == 0
    need(not is_root or shutil.which("setpriv"), "root may write anywhere, and there is no setpriv to stop that")
    company.plan()
    configure(company, rest='[source]\nurl = "sqlite:///replen.db"')
    close_databases()
    company.folder.chmod(0o555)
    as_a_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if is_root else []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*as_a_user, sys.executable, "-u", "-c", READER], text=True, **pipes) as reader:
        before = "".join(takewhile(lambda line: line != "your turn\n", reader.stdout))
        company.folder.chmod(0o755)
        company.run("approve", "A")
        close_databases()
        company.folder.chmod(0o555)
        after = reader.communicate("\n")[0]
    company.folder.chmod(0o755)

    assert "source [2]" in before and "\nA," in before and "\nB," in before, before
    assert "may be written to.\nstatus 1" in before
    assert "changed while it was being read" in after and "\nA," not in after and "\nB," in after, after
