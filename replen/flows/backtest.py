"""What each solver would have cost."""

from datetime import date
from pathlib import Path

from prefect import flow

from replen.flows.observing import observed
from replen.flows.parameters import ForecastName, SolverName
from replen.records.studies import BacktestResult
from replen.settings.load import load_settings
from replen.steps.studies.backtest import BacktestRequest
from replen.steps.studies.backtest import backtest as run_backtest
from replen.tasks.runner import PrefectRunner


@flow(flow_run_name="backtest from {start}", persist_result=False)
def backtest(
    start: date,
    end: date | None = None,
    solvers: list[SolverName] | None = None,
    forecast: ForecastName | None = None,
    tune: bool = False,
    orders_out: Path | None = None,
    items_out: Path | None = None,
) -> BacktestResult:
    """Replays history under one or more solvers, and compares them. It changes no planning data.

    Args:
        start: The first day to replay.
        end: The last day, included. Empty: the last with data.
        solvers: Each is compared with the first. Empty: as the products and the settings say.
        forecast: For all items. Empty: as the products and the settings say.
        tune: First tune `auto` on the history before the start, without storing the result.
        orders_out: A CSV file for every simulated order.
        items_out: A CSV file for each item's results.
    """
    with observed():
        settings = load_settings()
        request = BacktestRequest(start, end, tuple(solvers or ()), forecast, tune, orders_out, items_out)
        return run_backtest(settings, request, PrefectRunner(settings))
