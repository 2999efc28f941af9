"""What a look ahead starts from: the current plan's date and methods, on the data as it is now."""

from dataclasses import dataclass
from datetime import date

from replen.arrays import Ints
from replen.db.database import open_database
from replen.db.results.runs import current_run, run_or_current
from replen.inputs.chunking import chunks_of_catalogue
from replen.inputs.context import LoadContext, Methods
from replen.inputs.survey import survey
from replen.messages import Message
from replen.planning.forecasting import Pool, fit_pool
from replen.records.runs import Run
from replen.settings import Settings
from replen.steps.data.warnings import unused_forecasts
from replen.steps.runtime.progress import report


@dataclass(frozen=True, slots=True)
class StartingPoint:
    context: LoadContext
    pool: Pool
    run: Run | None
    warnings: list[Message]


def starting_point(
    settings: Settings, as_of: date | None = None, methods: Methods | None = None, *, needs_plan: bool = False
) -> tuple[StartingPoint, list[Ints]]:
    """Also returns the chunks. With an `as_of` no plan counts. With neither that nor a plan, it is today."""
    report("Surveying the data")
    with open_database(settings).reading() as connection:
        run = None if as_of else run_or_current(connection) if needs_plan else current_run(connection)
        methods = Methods(**(run.summary.get("methods", {}) if run else {}) | (methods.given if methods else {}))
        chunks, unused = (
            chunks_of_catalogue(connection, settings),
            unused_forecasts(connection, settings, methods.forecast),
        )
    found = survey(settings, as_of or (run.as_of if run else settings.today()))
    context = methods.applied(found.context)
    return StartingPoint(context, fit_pool(found.sample, context.planning), run, found.warnings + unused), chunks
