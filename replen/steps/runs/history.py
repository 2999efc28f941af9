"""The record of runs: beginning one, listing them, and withdrawing one."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date

from replen.db.database import open_database
from replen.db.results import runs
from replen.errors import ReplenError
from replen.messages.statuses import RunStatus
from replen.records import Page, Paging
from replen.records.runs import RunSummary
from replen.settings import Settings
from replen.steps.buying.settle import settle_decisions
from replen.steps.runtime.alerts import cause_of
from replen.steps.runtime.progress import log

_CANCELLED = RunStatus.CANCELLED, "It was stopped before it had finished."


@contextmanager
def running(
    settings: Settings, as_of: date | None, *, scheduled: bool, ui_url: str | None = None
) -> Iterator[tuple[int, date]]:
    """Waits for any other plan to end, records the run, and records its failure. Gives its id and its date."""
    database = open_database(settings)
    with database.run_lock(on_wait=lambda: log.info("Waiting for another plan to finish.")):
        day, is_given = as_of or settings.today(), as_of is not None and not scheduled
        with database.writing() as connection:
            run_id = runs.begin_run(connection, settings, day, as_of_given=is_given, scheduled=scheduled)
            if ui_url:
                runs.link_run(connection, run_id, ui_url)
        try:
            yield run_id, day
        except BaseException as error:
            # Ctrl-C and the signal with which Prefect cancels a run are no Exceptions.
            status, cause = (RunStatus.FAILED, cause_of(error)) if isinstance(error, Exception) else _CANCELLED
            # If the database is down, the next run tidies up.
            with suppress(ReplenError), database.writing() as connection:
                runs.abandon_run(connection, run_id, status, cause)
            raise


def mark_dead_runs(settings: Settings) -> None:
    """Records as crashed the runs whose process has gone, unless a plan is under way, which has done so."""

    def give_up() -> None:
        raise BlockingIOError

    database = open_database(settings)
    with suppress(BlockingIOError), database.run_lock(on_wait=give_up), database.writing() as connection:
        runs.abandon_dead_runs(connection)


def past_runs(settings: Settings, paging: Paging) -> Page[RunSummary]:
    """Newest first. A page's key is a run's id."""
    with open_database(settings).reading() as connection:
        found = runs.read_runs(connection, replace(paging, limit=paging.limit and paging.limit + 1))
        shown = list(map(RunSummary.of, found[: paging.limit]))
        return Page(shown, runs.count_runs(connection), next=shown[-1].run_id if len(found) > len(shown) else None)


def discard_run(settings: Settings, run_id: int) -> None:
    """Withdraws a run's undecided recommendations, so that a plan for an earlier date can become current."""
    with open_database(settings).writing() as connection:
        settle_decisions(connection, settings)
        runs.withdraw_run(connection, runs.run_or_current(connection, run_id).id)
