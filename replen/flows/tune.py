"""Fits the forecast and solver settings to the history."""

from datetime import date

from prefect import flow

from replen.flows.observing import name_run, observed
from replen.settings.load import load_settings
from replen.steps.studies.tune import Tuned
from replen.tasks import tuning as tasks
from replen.tasks.artifacts import show_tuning
from replen.tasks.opaque import Opaque


@flow(flow_run_name="tuning", persist_result=False)
def tune(as_of: date | None = None) -> Tuned:
    """Chooses forecast and solver settings by backtest, and stores them for later plans.

    Args:
        as_of: Use only the history before this day. Empty: all of it.
    """
    with observed():
        settings = load_settings()
        name_run(f"tuning for {as_of or settings.today()}")
        tuned = tasks.tune(Opaque(settings), as_of).content
        show_tuning(tuned.headers, tuned.rows, tuned.notes)
        return tuned
