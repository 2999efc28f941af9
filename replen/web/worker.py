"""Carries out one job for the app: `python -m replen.web.worker KIND`. Each job imports only what it needs."""

import json
import os
import sys
import threading
from collections.abc import Callable
from datetime import date
from typing import Any

from filelock import FileLock

from replen.errors import PrefectGone, ReplenError
from replen.flows.server.connection import has_lasting_server, prefect_server
from replen.records import Selection
from replen.settings import Settings
from replen.settings.load import load_settings
from replen.steps.runtime.alerts import alerting, cause_of
from replen.steps.runtime.progress import listening
from replen.web.jobs import lock_file, read_job
from replen.web.refusals import worded

Result = dict[str, Any]


def _plan(settings: Settings, as_of: str | None) -> Result:
    day = date.fromisoformat(as_of) if as_of else None
    with alerting(settings, "failed", "The plan failed"):
        if has_lasting_server():
            with prefect_server(settings):
                from replen.flows.replan import replan

                return {"run_id": replan(day).run_id}
        from replen.steps.runs.plan import Request, plan

        return {"run_id": plan(settings, Request(day)).run_id}


def _project(settings: Settings, months: int) -> Result:
    from replen.steps.studies.project import project

    return {"projection_id": project(settings, months).id}


def _backtest(settings: Settings, start: str, solvers: list[str]) -> Result:
    from replen.steps.studies.backtest import BacktestRequest, backtest

    return {
        "solvers": backtest(settings, BacktestRequest(date.fromisoformat(start), solvers=tuple(solvers)))["solvers"]
    }


def _what_if(settings: Settings, supplier: str | None, location: str | None, **asked: Any) -> Result:
    from replen.steps.studies.what_if import Question, what_if

    answer = what_if(settings, Question(selection=Selection((), location, supplier), **asked))
    return {"scenarios": _records(answer.rows), "warnings": list(map(str, answer.warnings))}


def _review(settings: Settings) -> Result:
    from replen.report.study_tables import review_tables
    from replen.steps.studies.review import review

    found = review(settings, Selection())
    parts = {name: _records(frame) for name, frame in found.tables.items()}
    return {"from": str(found.first), "to": str(found.last), **parts, "tables": review_tables(found)}


def _check(settings: Settings) -> Result:
    from replen.steps.data.check import check

    return {
        "findings": [
            {"level": one.level, "code": one.message.code, "message": worded(one.message)}
            | {"count": len(one.items), "items": one.items[:20]}
            for one in check(settings)
        ]
    }


def _records(frame: Any) -> Any:
    return json.loads(frame.to_json(orient="records"))


_WORK: dict[str, Callable[..., Result]] = {
    "plan": _plan,
    "project": _project,
    "backtest": _backtest,
    "what-if": _what_if,
    "review": _review,
    "check": _check,
}


def main(kind: str) -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # The pages come first.
    job, saving = read_job(kind), threading.Lock()
    assert job is not None

    def note_progress(stage: str, done: int, total: int) -> None:
        with saving:
            job.stage, job.done, job.total = stage, done, total
            job.save()

    with FileLock(lock_file(kind)):
        try:
            with listening(note_progress):
                job.result, job.status = _WORK[kind](load_settings(), **job.request), "complete"
        except ReplenError as error:
            job.status, job.error = "failed", worded(error.message)
            if isinstance(error, PrefectGone):
                job.save()
                os._exit(1)
        except BaseException as error:
            job.status, job.error = "failed", cause_of(error)
            raise
        finally:
            job.save()


if __name__ == "__main__":
    main(sys.argv[1])
