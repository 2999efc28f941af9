"""Which solver, forecast and settings plan each item."""

import numpy as np

from replen.arrays import Ints, Items, Mask
from replen.kinds import FORECASTS, SOLVERS
from replen.planning.context import Chunk, Context, Policy
from replen.planning.segments import SEGMENTS, loses_sales, segment_of
from replen.settings import Settings

_SOLVER_NAMES = (*SOLVERS, "to-order")
_AUTO = 0  # its place among both solvers and forecasts


def shares_a_limit(items: Items, settings: Settings) -> Mask:
    """The items that `tro` must solve together, and that `auto` therefore never splits between solvers."""
    limits, tro = settings.limits, settings.tro
    everything = limits.budget is not None or limits.warehouse is not None or tro.gamma != "item"
    return items.has_capacity | everything


def assign_policies(chunk: Chunk, context: Context) -> list[Policy]:
    """Splits the chunk's rows by policy. A product's own choice beats the settings, which beat the tuning."""
    items, planning = chunk.items, context.settings.planning
    solver = np.where(items.solver > 0, items.solver, SOLVERS.index(planning.solver))
    solver = np.where(items.stocked, solver, _SOLVER_NAMES.index("to-order"))
    forecast = np.where(items.forecast > 0, items.forecast, FORECASTS.index(planning.forecast))
    alone = ~shares_a_limit(items, context.settings)

    variants, variant = _apply_tuning(chunk, context, alone, solver, forecast)
    untuned = np.where(alone & loses_sales(items), SOLVERS.index("sampled"), SOLVERS.index("tro"))
    solver = np.where(solver == _AUTO, untuned, solver)

    codes = (variant * len(_SOLVER_NAMES) + solver) * len(FORECASTS) + forecast
    return [
        Policy(
            np.flatnonzero(codes == code), _SOLVER_NAMES[solver[row]], FORECASTS[forecast[row]], variants[variant[row]]
        )
        for code, row in zip(*np.unique(codes, return_index=True), strict=True)
    ]


def _apply_tuning(
    chunk: Chunk, context: Context, tunable: Mask, solver: Ints, forecast: Ints
) -> tuple[list[Settings], Ints]:
    """Replaces `auto` in `solver` and `forecast`. Returns the settings in use, and each item's place among them."""
    variants, variant = [context.settings], np.zeros(len(solver), dtype=np.int64)
    if not any(context.tuning.values()):
        return variants, variant
    segment = segment_of(chunk, context)
    for place, name in enumerate(SEGMENTS):
        changes, members = dict(context.tuning.get(name, {})), tunable & (segment == place)
        forecast[members & (forecast == _AUTO)] = FORECASTS.index(str(changes.pop("planning.forecast", "auto")))
        members &= solver == _AUTO
        solver[members] = SOLVERS.index(str(changes.pop("planning.solver", "auto")))
        if changes and members.any():
            variant[members] = len(variants)
            variants.append(context.settings.changed(changes))
    return variants, variant
