"""Flow parameters that the Prefect UI offers as choices. Settings hold passwords, so they are never a parameter."""

from typing import TYPE_CHECKING, Literal

from replen.registry import FORECASTS, SOLVERS

if TYPE_CHECKING:
    SolverName = str
    ForecastName = str
else:
    SolverName = Literal[*SOLVERS]
    ForecastName = Literal[*FORECASTS]
