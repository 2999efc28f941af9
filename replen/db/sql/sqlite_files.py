"""A SQLite file wherever it lies: on a local disk, on a network drive, or in a folder that cannot be written to."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

import psutil
from sqlalchemy import Connection

from replen.errors import PassingFault
from replen.messages import errors

# Also the ways in which a virtual machine or a container borrows a folder of its host.
_NETWORK_SYSTEMS = (
    *("nfs", "cifs", "smb", "afp", "afs", "webdav", "davfs", "sshfs", "rclone", "ceph", "glusterfs", "lustre"),
    *("9p", "drvfs", "vboxsf", "vmhgfs", "prl_fs", "virtiofs", "grpcfuse"),
)


def is_on_network(path: Path) -> bool:
    path = path.resolve()  # Windows gives a mapped drive as its UNC path.
    if path.drive:
        return path.drive.startswith("\\\\")
    mounts = {Path(mount.mountpoint): mount.fstype for mount in psutil.disk_partitions(all=True)}
    system = next((mounts[place] for place in (path, *path.parents) if place in mounts), "")
    return system.removeprefix("fuse.").startswith(_NETWORK_SYSTEMS)


def file_uri(path: PurePath) -> str:
    """SQLite takes no host, so a UNC path's server stays part of the path."""
    rest = path.as_uri().removeprefix("file://")
    return f"file://{rest}" if rest.startswith("/") else f"file:////{rest}"


def error_code(error: BaseException) -> int:
    """Without the detail that an extended code adds."""
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def lacks_access(error: BaseException) -> bool:
    return error_code(error) in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)


class _Unlocked(sqlite3.Connection):
    """It reads with no lock, and so must not outlive a change to its file."""

    path: Path
    version: tuple[int, int]


def _version(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def connect_to_read(path: Path, timeout: float) -> sqlite3.Connection:
    """Read inside `checked_for_changes`."""
    uri = f"{file_uri(path)}?mode=ro"
    connection = sqlite3.connect(uri, timeout, isolation_level=None, check_same_thread=False, uri=True)
    try:
        connection.execute("PRAGMA schema_version")
        return connection
    except sqlite3.Error as error:
        connection.close()
        version = _version(path)
        # A file in WAL mode is locked through side files, which cannot be made here. With none, it holds everything.
        if not lacks_access(error) or any(Path(f"{path.resolve()}-{side}").exists() for side in ("wal", "journal")):
            raise
    uri += "&immutable=1"
    unlocked = sqlite3.connect(uri, isolation_level=None, check_same_thread=False, uri=True, factory=_Unlocked)
    unlocked.path, unlocked.version = path, version
    return unlocked


@contextmanager
def checked_for_changes(connection: Connection) -> Iterator[None]:
    own = connection.connection.dbapi_connection
    try:
        yield
    finally:
        if isinstance(own, _Unlocked):
            connection.invalidate()
            if _version(own.path) != own.version:
                raise PassingFault(errors.CHANGED_WHILE_READ.of(name=own.path))
