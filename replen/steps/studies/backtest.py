"""What each solver would have cost on the user's own history. It reads the sources only if no demand is stored yet."""

import logging
from dataclasses import replace
from datetime import date
from functools import partial

from replen.arrays import Ints
from replen.db.data.forecasts import has_undated_forecasts
from replen.db.database import open_database
from replen.db.state import newest_date
from replen.errors import InvalidInput
from replen.inputs.chunking import chunks_of_catalogue
from replen.inputs.context import Methods
from replen.inputs.survey import survey
from replen.messages import errors, notices
from replen.records.studies import BacktestResult
from replen.registry import AUTO, IMPORTED
from replen.settings import Settings
from replen.simulation.simulate import PoolsByPeriod
from replen.steps.data.ingest import ingest
from replen.steps.data.warnings import unused_forecasts
from replen.steps.runtime.progress import report
from replen.steps.runtime.runner import Runner
from replen.steps.studies.backtest_chunks import BacktestJob, BacktestRequest, SimulatedChunk, simulate_chunk
from replen.steps.studies.backtest_results import Concluded, conclude
from replen.steps.studies.tune import tune_on

__all__ = ["BacktestRequest", "backtest", "backtest_in_full"]


def backtest(settings: Settings, request: BacktestRequest, runner: Runner | None = None) -> BacktestResult:
    runner = runner or Runner(settings)
    result = backtest_in_full(settings, request, runner).result
    costs = ", ".join(f"{one['solver']} {one['total']:,.2f}" for one in result["solvers"])
    runner.tell(f"Replayed {result['from']} to {result['to']}. Items: {result['items']:,}. Total cost: {costs}.")
    for warning in result["warnings"]:
        runner.tell(warning, logging.WARNING)
    runner.show(result)
    return result


def backtest_in_full(settings: Settings, request: BacktestRequest, runner: Runner) -> Concluded:
    with runner.workers():
        job, chunks = runner.step("survey the data", partial(_prepare_job, settings, request))
        simulated = runner.each_chunk("Replaying", partial(_simulate, job), chunks)
    return runner.step("compare", partial(conclude, job, simulated))


def _prepare_job(settings: Settings, request: BacktestRequest) -> tuple[BacktestJob, list[Ints]]:
    """Also returns the chunks' item ids."""
    if request.end is not None and request.end < request.start:
        raise InvalidInput(errors.ENDS_BEFORE_START.of(start=request.start, end=request.end))
    with open_database(settings).reading() as connection:
        is_first_use = newest_date(connection) is None
    unread = ingest(settings) if is_first_use else []
    report("Surveying the data")
    with open_database(settings).reading() as connection:
        chunks = chunks_of_catalogue(connection, settings)
        unused, undated = unused_forecasts(connection, settings, request.forecast), has_undated_forecasts(connection)
    found = survey(settings, request.start, backtest_to=request.end or date(2999, 1, 1))
    context, warnings = Methods(forecast=request.forecast).applied(found.context), unread + found.warnings
    if context.newest_demand is None:
        raise InvalidInput(errors.NO_DEMAND_TO_BACKTEST)
    if context.end_period <= context.period:
        raise InvalidInput(errors.NO_PERIOD_TO_BACKTEST.of(start=request.start, newest=context.newest_demand))
    if request.end is not None and context.calendar.period_on(request.end) >= context.end_period:
        warnings.append(notices.BACKTEST_ENDS_EARLY.of(newest=context.newest_demand))
    if context.first_period >= context.period:
        warnings.append(notices.NO_HISTORY_BEFORE)
    warnings += unused or [notices.UNDATED_FORECASTS] * (undated and request.forecast in (None, IMPORTED))
    if request.tune:
        tuned = tune_on(survey(settings, request.start), Methods(AUTO, request.forecast))
        context = replace(context, planning=replace(context.planning, tuning=tuned.tuning))
        warnings += tuned.notes

    solvers = tuple(dict.fromkeys(request.solvers)) or (settings.planning.solver,)
    pools = PoolsByPeriod(found.sample, context.planning)
    if solvers != ("min-max",):  # Fitted here, so that the chunks do not each fit them again.
        for done, period in enumerate(range(context.period, context.end_period)):
            report("Learning what the items share", done, context.end_period - context.period)
            pools.at(period)
    return BacktestJob(request, context, solvers, pools, warnings), chunks


def _simulate(job: BacktestJob, runner: Runner, ids: Ints, label: str) -> SimulatedChunk:
    simulated = runner.step(f"replay {label}", partial(simulate_chunk, job, ids))
    runner.tell(f"Replayed {label}. Items: {len(ids):,}.")
    return simulated
