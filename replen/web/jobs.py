"""Long work, each in a process of its own. A file for each kind holds the newest job, and outlasts the app."""

import subprocess
import sys
import threading
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from replen.errors import Conflict
from replen.files.writing import read_replaced, replacing
from replen.flows.server.liveness import is_held
from replen.messages import app

Kind = Literal["plan", "project", "what-if", "review", "backtest", "check"]
NAMES = {"project": "projection", "check": "check of the data"}
FOLDER = Path(".replen") / "jobs"


class Job(BaseModel):
    kind: Kind
    request: dict[str, Any]
    started_by: str
    started_at: datetime
    status: Literal["running", "complete", "failed"] = "running"
    stage: str = "Starting"
    done: int = 0
    total: int = 0  # 0 where the length is unknown
    result: dict[str, Any] | None = None
    error: str | None = None

    def save(self) -> None:
        with replacing(FOLDER / f"{self.kind}.json") as draft:
            draft.write_text(self.model_dump_json(), encoding="utf-8")


def read_job(kind: str) -> Job | None:
    try:
        return Job.model_validate_json(read_replaced(FOLDER / f"{kind}.json"))
    except (FileNotFoundError, ValueError):
        return None


def lock_file(kind: str) -> Path:
    return FOLDER / f"{kind}.lock"


class Jobs:
    def __init__(self) -> None:
        self._lock, self._processes = threading.RLock(), dict[str, subprocess.Popen[bytes]]()

    def newest(self, kind: Kind) -> Job | None:
        with self._lock:
            is_ours = kind in self._processes and self._processes[kind].poll() is None
            is_alive = is_ours or (lock_file(kind).exists() and is_held(lock_file(kind)))
            job = read_job(kind)
        if job and job.status == "running" and not is_alive:
            job.status, job.error = "failed", str(app.JOB_DIED)
        return job

    def start(self, kind: Kind, request: dict[str, Any], by: str) -> tuple[Job, bool]:
        """Also whether it is new. Asking again for the job that is under way starts nothing."""
        with self._lock:
            if (job := self.newest(kind)) and job.status == "running":
                if job.request != request:
                    raise Conflict(app.ALREADY_RUNNING.of(by=job.started_by, kind=NAMES.get(kind, kind)))
                return job, False
            FOLDER.mkdir(parents=True, exist_ok=True)
            (job := Job(kind=kind, request=request, started_by=by, started_at=datetime.now(UTC))).save()
            command = [sys.executable, "-m", "replen.web.worker", kind]
            self._processes[kind] = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
            return job, True
