"""Which solver, forecast and settings plan each item."""

from itertools import product

import numpy as np

from replen.arrays import Ints, Mask, Texts
from replen.network import Network
from replen.planning.context import Chunk, Context, Policy
from replen.planning.segments import SEGMENTS, loses_sales, segment_of
from replen.registry import AUTO, FORECASTS, SOLVERS
from replen.settings import Settings
from replen.sharing import solved_together
from replen.solvers.dual_index.adapter import orders_every_period
from replen.solvers.perishable.adapter import is_short_lived
from replen.solvers.registry import NOT_STOCKED


def assign_policies(chunk: Chunk, context: Context) -> list[Policy]:
    """Splits the chunk's rows by policy. A product's own choice beats the settings, which beat the tuning."""
    items, planning = chunk.items, context.settings.planning
    solver = np.where(items.solver == AUTO, planning.solver, items.solver)
    solver[~items.stocked] = NOT_STOCKED
    forecast = np.where(items.forecast == AUTO, planning.forecast, items.forecast)
    alone = ~solved_together(items, context.settings)

    network = Network.of(items)
    solver[(solver == AUTO) & is_short_lived(items) & ~network.supplies] = "perishable"
    if chunk.sources is not None:
        steady = np.zeros(len(items), dtype=bool)
        steady[chunk.sources.row[orders_every_period(chunk.sources.terms)]] = True
        solver[(solver == AUTO) & alone & steady & orders_every_period(items)] = "dual-index"
    variants, variant = _apply_tuning(chunk, context, alone & ~network.supplies, solver, forecast)
    loses = loses_sales(items)
    if network.depth.any():
        loses = network.with_shops((loses & ~network.supplies).astype(np.float64)) > 0
    solver = np.where(solver == AUTO, np.where(alone & loses, "sampled", "tro"), solver)

    by_solver = {name: solver == name for name in sorted(set(solver), key=SOLVERS.rank)}
    by_forecast = {name: forecast == name for name in sorted(set(forecast), key=FORECASTS.rank)}
    return [
        Policy(rows, solver_name, forecast_name, variants[place])
        for place, solver_name, forecast_name in product(range(len(variants)), by_solver, by_forecast)
        if (rows := np.flatnonzero((variant == place) & by_solver[solver_name] & by_forecast[forecast_name])).size
    ]


def _apply_tuning(
    chunk: Chunk, context: Context, tunable: Mask, solver: Texts, forecast: Texts
) -> tuple[list[Settings], Ints]:
    """Replaces `auto` in `solver` and `forecast`. Returns the settings in use, and each item's place among them."""
    variants, variant = [context.settings], np.zeros(len(solver), dtype=np.int64)
    if not any(context.tuning.values()):
        return variants, variant
    segment = segment_of(chunk, context)
    for place, name in enumerate(SEGMENTS):
        changes, members = dict(context.tuning.get(name, {})), tunable & (segment == place)
        forecast[members & (forecast == AUTO)] = changes.pop("planning.forecast", AUTO)
        members &= solver == AUTO
        solver[members] = changes.pop("planning.solver", AUTO)
        if changes and members.any():
            variant[members] = len(variants)
            variants.append(context.settings.changed(changes))
    return variants, variant
