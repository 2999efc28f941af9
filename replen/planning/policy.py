"""Which solver, forecast and settings plan each item."""

import numpy as np

from replen.kinds import FORECASTS, SOLVERS
from replen.planning.context import Chunk, Context, Policy


def assign_policies(chunk: Chunk, context: Context) -> list[Policy]:
    """Splits the chunk's rows by policy. A product's own choice beats the settings."""
    items, planning = chunk.items, context.settings.planning
    solver = np.where(items.solver > 0, items.solver, SOLVERS.index(planning.solver))
    solver = np.where(solver == SOLVERS.index("auto"), SOLVERS.index("tro"), solver)
    solver = np.where(items.stocked, solver, len(SOLVERS))
    forecast = np.where(items.forecast > 0, items.forecast, FORECASTS.index(planning.forecast))
    solver_names = (*SOLVERS, "to-order")
    codes = solver * len(FORECASTS) + forecast
    return [
        Policy(
            np.flatnonzero(codes == code),
            solver_names[code // len(FORECASTS)],
            FORECASTS[code % len(FORECASTS)],
            context.settings,
        )
        for code in np.unique(codes)
    ]
