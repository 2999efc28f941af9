"""Who did what, and how fresh the plan and its data are."""

from dataclasses import dataclass
from datetime import date, datetime

from replen.db.actions import newest_loads, read_actions, store_action
from replen.db.data.loads import reading_day
from replen.db.database import open_database
from replen.db.orders.listed_decisions import read_decisions
from replen.db.results.runs import current_run, read_runs
from replen.db.state import newest_date
from replen.messages import Message
from replen.messages.statuses import RunStatus
from replen.records import Page, Paging, Selection
from replen.records.accounts import LoggedAction
from replen.records.runs import RunSummary
from replen.records.worksheet import ListedDecision, Window
from replen.settings import Settings
from replen.steps.runs.history import mark_dead_runs


@dataclass(frozen=True, slots=True)
class Loaded:
    loaded_at: datetime
    origin: str
    rows: int


@dataclass(frozen=True, slots=True)
class Freshness:
    today: date
    current: RunSummary | None
    newest: RunSummary | None  # it may have failed, or be under way
    is_stale: bool  # a later period than the plan's has begun
    has_newer_data: bool  # than the plan knew
    newest_demand: date | None
    loads: dict[str, Loaded]  # the newest of each kind
    first_day: date  # on which all that is loaded is known: today, or else just after an old history


def freshness(settings: Settings) -> Freshness:
    with open_database(settings).reading() as connection:
        is_running = any(run.status == RunStatus.RUNNING for run in read_runs(connection, Paging(1)))
    if is_running:
        mark_dead_runs(settings)
    with open_database(settings).reading() as connection:
        run, newest, today = current_run(connection), read_runs(connection, Paging(1)), settings.today()
        loads = {kind: Loaded(*load) for kind, load in newest_loads(connection).items()}
        current = RunSummary.of(run) if run else None
        ended = current.started_at.timestamp() + (current.seconds or 0) if current else None
        return Freshness(
            today,
            current,
            RunSummary.of(newest[0]) if newest else None,
            run is not None and today >= run.calendar.start_of(run.calendar.period_on(run.as_of) + 1),
            ended is not None and any(load.loaded_at.timestamp() > ended for load in loads.values()),
            newest_date(connection),
            loads,
            reading_day(connection, today),
        )


def note_action(settings: Settings, by: str, what: Message) -> None:
    with open_database(settings).writing() as connection:
        store_action(connection, by, what)


def past_actions(settings: Settings, window: Window) -> Page[LoggedAction]:
    with open_database(settings).reading() as connection:
        return read_actions(connection, window)


def past_decisions(
    settings: Settings, selection: Selection, window: Window, *, standing: bool = False
) -> Page[ListedDecision]:
    """Newest first. The `standing` ones are those that bear on the current plan."""
    with open_database(settings).reading() as connection:
        return read_decisions(connection, selection, window, standing_in=current_run(connection) if standing else None)
