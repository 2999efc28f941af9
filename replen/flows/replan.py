"""The main job."""

from datetime import date

from prefect import flow
from prefect.task_runners import ThreadPoolTaskRunner

from replen.settings.load import load_settings
from replen.steps.plan import Request, running
from replen.steps.progress import report
from replen.steps.runs import RunSummary
from replen.steps.staging import Staged
from replen.steps.survey import Choice
from replen.tasks import planning as tasks
from replen.tasks.parcel import Parcel


@flow(name="replan", task_runner=ThreadPoolTaskRunner(max_workers=2))
def replan(
    as_of: date | None = None, solver: str | None = None, forecast: str | None = None, reread: bool = False
) -> RunSummary:
    """Reads the source, plans every item, and publishes the recommendations."""
    # The settings hold passwords, so they are read here and never passed as a parameter.
    with running(load_settings(), Request(as_of, Choice(solver, forecast), reread=reread)) as run:
        warnings = tasks.ingest(Parcel(run))
        groundwork, chunks, more_warnings = tasks.survey(Parcel(run)).take()
        futures = [
            tasks.plan_chunk.submit(Parcel(groundwork), Parcel(ids), f"chunk {number} of {len(chunks)}")
            for number, ids in enumerate(chunks, start=1)
        ]
        staged: list[Staged] = []
        for future in futures:
            report("Planning", len(staged), len(chunks))
            staged.append(future.result().content)
        return tasks.publish(Parcel(groundwork), Parcel(staged), warnings + more_warnings)
