"""Tells a live run from an orphan: a run's process holds a file lock, which ends with it however it ends."""

import atexit
from contextlib import suppress
from pathlib import Path
from uuid import UUID

from filelock import FileLock, Timeout

_RUNS = Path(".replen") / "runs"


def is_held(lock_file: Path) -> bool:
    try:
        with FileLock(lock_file, blocking=False):
            return False
    except Timeout:
        return True


def mark_alive(run_id: UUID) -> None:
    folder = _RUNS.absolute()
    lock = FileLock(folder / f"{run_id}.lock", thread_local=False)
    with suppress(OSError):  # A folder that cannot be written to has no `serve` watching it.
        lock.acquire()
        (folder / f"{run_id}.begun").touch()  # Only now, or the run would look dead until it had the lock.
        atexit.register(lock.release)
        atexit.register(forget, run_id, folder)


def is_alive(run_id: UUID) -> bool:
    return (_RUNS / f"{run_id}.begun").exists() and is_held(_RUNS / f"{run_id}.lock")


def killed_runs() -> list[UUID]:
    """Those whose process went without tidying up."""
    return [UUID(mark.stem) for mark in _RUNS.glob("*.begun") if not is_held(mark.with_suffix(".lock"))]


def forget(run_id: UUID, folder: Path = _RUNS) -> None:
    for path in sorted(folder.glob(f"{run_id}.*")):
        with suppress(OSError):
            path.unlink()
