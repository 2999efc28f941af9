"""The forward plan."""

from prefect import flow

from replen.flows.observing import observed
from replen.records.studies import Projected
from replen.settings.load import load_settings
from replen.steps.studies.project import project as run_projection
from replen.tasks.runner import PrefectRunner


@flow(flow_run_name="projection", persist_result=False)
def project(months: int = 6) -> Projected:
    """Rolls the current plan forward, and stores its orders, spend and stock by month.

    Args:
        months: Calendar months, from the plan's own. At most 18.
    """
    with observed():
        settings = load_settings()
        return run_projection(settings, months, PrefectRunner(settings))
