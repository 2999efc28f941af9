"""Fits the solver settings to the history."""

from datetime import date

from prefect import flow

from replen.flows.observing import observed
from replen.records.studies import Tuned
from replen.settings.load import load_settings
from replen.steps.studies.tune import tune as run_tuning
from replen.tasks.runner import PrefectRunner


@flow(flow_run_name="tuning", persist_result=False)
def tune(as_of: date | None = None) -> Tuned:
    """Chooses solver settings by backtest, and stores them for later plans.

    Args:
        as_of: Use only the history before this day. Empty: all of it.
    """
    with observed():
        settings = load_settings()
        return run_tuning(settings, as_of, PrefectRunner(settings))
