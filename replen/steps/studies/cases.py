"""One scenario of a what-if, projected over all its chunks."""

from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from replen.arrays import Ints
from replen.inputs.context import LoadContext, Scenario
from replen.planning.forecasting import Pool
from replen.steps.runtime.runner import Runner
from replen.steps.studies.projection_chunks import Span, project_chunk
from replen.steps.studies.starting_point import StartingPoint

# So that a service target alone sets the stock.
BY_TARGET = {"shortage_cost": np.nan, "fill_rate": np.nan}


@dataclass(frozen=True, slots=True)
class Case:
    """All that one projection needs."""

    start: StartingPoint
    chunks: list[Ints]
    span: Span
    scenario: Scenario

    def outcomes(self, stage: str, **columns: Any) -> pd.DataFrame:
        """By item id, for the chosen items alone."""
        scenario = replace(self.scenario, columns=self.scenario.columns | columns)
        context = replace(self.start.context, scenario=scenario)
        chunks = [ids for ids in self.chunks if np.isin(ids, scenario.ids).any()]
        found = pd.concat(
            Runner(context.settings).each_chunk(stage, partial(_outcomes, context, self.start.pool, self.span), chunks)
        )
        return found[found.index.isin(scenario.ids)]


def _outcomes(context: LoadContext, pool: Pool, span: Span, runner: Runner, ids: Ints, label: str) -> pd.DataFrame:
    found = project_chunk(context, pool, span, ids)
    if found.projection is None:
        return pd.DataFrame()
    outcome, items = found.projection.outcome, found.items
    columns = {part.name: getattr(outcome, part.name) for part in fields(outcome)}
    columns |= {name: getattr(items, name) for name in ("unit_cost", "worth", "shortage_cost", "shortage_derived")}
    return pd.DataFrame(columns | {"rate": outcome.demand / len(span.month)}, found.labels["id"].to_numpy())[
        found.projection.planned
    ]
