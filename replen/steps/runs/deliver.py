"""What follows a published plan. A failure here fails the command, and the plan stays."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from replen.errors import ReplenError
from replen.messages import errors
from replen.records.runs import RunSummary
from replen.retries import with_retries
from replen.settings import Settings
from replen.steps.runtime.progress import log, report
from replen.steps.runtime.retention import prune
from replen.wording import counted


def deliver(settings: Settings, run: RunSummary) -> None:
    """Tries every step, whatever became of those before it."""
    steps: dict[str, Callable[[], None]] = {}
    if settings.write_back.table or settings.write_back.url:
        steps["Writing back"] = lambda: _write_back(settings)
    if run.scheduled and run.is_current and (months := settings.schedule.project_months):
        steps["Projecting"] = lambda: _project(settings, months)
    if run.scheduled and run.is_current and (folder := settings.schedule.folder):
        steps["Saving the workbook and the report"] = lambda: _save_files(settings, folder.expanduser(), run.as_of)
    if run.scheduled:
        steps["Pruning old runs"] = lambda: _prune(settings)
    failures = []
    for stage, step in steps.items():
        report(stage)
        try:
            with_retries(settings.runner, step)
        except ReplenError as error:
            failures.append(f"{stage} failed: {error}")
        except OSError as error:
            failures.append(f"{stage} failed: {error.filename}: {error.strerror}.")
    if failures:
        raise ReplenError(errors.NOT_DELIVERED.of(run_id=run.run_id, failures=" ".join(failures)))


def _write_back(settings: Settings) -> None:
    from replen.steps.runs.write_back import write_back

    log.info(f"Copied the recommendations to {settings.write_back.table}: {write_back(settings):,} in all.")


def _project(settings: Settings, months: int) -> None:
    from replen.steps.studies.project import project

    spend = sum(one["spend"] for one in project(settings, months).months)
    log.info(f"Projected {counted(months, 'month')}. Spend: {spend:,.2f}.")


def _save_files(settings: Settings, folder: Path, as_of: date) -> None:
    from replen.records import Selection
    from replen.steps.buying.listing_files import save_listing
    from replen.steps.buying.orders import recommendations
    from replen.steps.buying.report import write_report

    folder.mkdir(parents=True, exist_ok=True)
    save_listing(recommendations(settings, Selection()), "xlsx", folder / f"orders-{as_of}.xlsx", settings)
    write_report(settings, folder / f"report-{as_of}.html")
    log.info(f"Saved orders-{as_of}.xlsx and report-{as_of}.html in {folder}.")


def _prune(settings: Settings) -> None:
    pruned = prune(settings)
    if pruned.runs or pruned.lines or pruned.snapshots or pruned.backtest_rows:
        log.info(
            f"Pruned what is older than {settings.schedule.keep_days} days. Runs: {pruned.runs:,}. Lines: "
            f"{pruned.lines:,}. Stock snapshots: {pruned.snapshots:,}. Rows of backtests: {pruned.backtest_rows:,}."
        )
