"""The solvers, forecasts and simulator in memory, beside stockpyl and statsforecast. Both sides use one core."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks import capacity, reorder_point
from benchmarks.large_company import DAYS, FIRST_DAY, LargeCompany
from benchmarks.measuring import own_mebibytes
from benchmarks.table import Line, duration
from replen import tro
from replen.arrays import History, Items, Position
from replen.forecast.interface import Series
from replen.forecast.registry import forecaster_named
from replen.periods import Calendar
from replen.planning.context import Chunk, Context
from replen.planning.forecasting import POOL_SIZE, fit_pool, forecast_chunk
from replen.planning.policy import assign_policies
from replen.settings import Settings
from replen.simulation.simulate import PoolsByPeriod, SimulationInput, simulate

PEERS = Path(__file__).parents[1] / ".venv-peers" / "bin" / "python"
_PEER_SERIES = 10_000
_FORECAST_PEERS = {"moving-average": "WindowAverage", "weekday": "SeasonalWindowAverage", "intermittent": "TSB"}
_CALENDAR = Calendar("day", tuple(range(7)))
_FIRST_PERIOD = _CALENDAR.period_on(FIRST_DAY)


def lines(items: int) -> Iterator[Line]:
    company = LargeCompany(items)
    demand = np.column_stack([company.demand_on(number) for number in range(DAYS)]).astype(np.float64)
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "demand.npy", demand[:_PEER_SERIES])
        peers = json.loads(subprocess.check_output([PEERS, Path(__file__).parent / "peers" / "timings.py", path]))

    def beside(work: str, seconds: float, peer: str) -> Line:
        ratio = peers[peer] / seconds
        said = f"{ratio:,.0f} × as fast" if ratio >= 10 else f"{ratio:.2g} × as fast"
        return Line(work, duration(seconds), f"`{peer}` {duration(peers[peer])}", said, own_mebibytes())

    yield beside("TRO search per item, T = 33, compiled", _tro_seconds("dp", 5000), "wagner_whitin")
    yield beside("The same in OR-Tools", _tro_seconds("ortools", 20), "wagner_whitin")
    seconds = reorder_point.seconds_to_solve("dynamic-rq", reorder_point.build_problem()) / reorder_point.ITEMS
    yield beside("`dynamic-rq` per item", seconds, "r_q_eil_approximation")
    for ours, peer in _FORECAST_PEERS.items():
        alone, whole = _forecast_seconds(ours, demand)
        yield beside(f"`{ours}` per series", alone, peer)
        yield beside("The same with cleaning and calibrated bounds", whole, peer)
    yield beside("`min-max` replay per item-period", _replay_seconds(demand), "simulation")


def _cpu_seconds(work: Callable[[int], object], size: int) -> float:
    """Per item, after a small run that loads the compiled code."""
    work(min(size, 5))
    start = time.process_time()
    work(size)
    return (time.process_time() - start) / size


def _tro_seconds(engine: str, size: int) -> float:
    products = {count: capacity.hardware_parts(count, seed=0) for count in (5, size)}
    return _cpu_seconds(lambda count: tro.solve_groups(products[count], engine=engine), size)


def _chunks(demand: np.ndarray, **columns: np.ndarray) -> list[Chunk]:
    whole = Chunk.of(Items.of(len(demand), **columns), History.of(demand, _FIRST_PERIOD))
    size = Settings().planning.chunk_size
    return [whole.take(slice(start, start + size)) for start in range(0, len(demand), size)]


def _forecast_seconds(method: str, demand: np.ndarray) -> tuple[float, float]:
    """The method alone, which is what the peer does, and with all else that a plan does for a forecast."""
    context = Context(Settings().changed({"planning.forecast": method}), _CALENDAR, _FIRST_PERIOD + DAYS)
    chunks = {count: _chunks(demand[:count]) for count in (5, len(demand))}

    def forecast(count: int) -> None:
        pool = fit_pool(chunks[count][0].take(slice(POOL_SIZE)), context)
        for chunk in chunks[count]:
            forecast_chunk(chunk, assign_policies(chunk, context), capacity.PERIODS, pool, context)

    seasonality = fit_pool(chunks[5][0], context).seasonality
    periods = context.period + np.arange(capacity.PERIODS)

    def estimate(count: int) -> None:
        for chunk in chunks[count]:
            series = Series(chunk.history.demand, _FIRST_PERIOD, _CALENDAR, context.settings.forecast, seasonality)
            forecaster_named(method).estimate(series, periods, None)

    return _cpu_seconds(estimate, len(demand)), _cpu_seconds(forecast, len(demand))


def _replay_seconds(demand: np.ndarray) -> float:
    context = Context(Settings().changed({"planning.solver": "min-max"}), _CALENDAR, _FIRST_PERIOD)
    costs = {"lead_time": 10, "order_cost": 0, "holding_cost": 0.01, "shortage_cost": 0.2}
    rates = {count: demand[:count].mean(axis=1) for count in (5, len(demand))}
    chunks = {
        count: _chunks(demand[:count], min_stock=15 * rate, max_stock=45 * rate + 1, **costs)
        for count, rate in rates.items()
    }

    def replay(count: int) -> None:
        for chunk in chunks[count]:
            opening = Position.of(chunk.items.max_stock)
            simulate(SimulationInput(chunk, chunk.history.demand, opening), PoolsByPeriod(chunk, context), context)

    return _cpu_seconds(replay, len(demand)) / DAYS
