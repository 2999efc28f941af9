"""Loads one chunk as a plan does, and rolls it forward."""

from collections import Counter
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from replen.arrays import Ints, Items, Texts
from replen.db.database import open_database
from replen.errors import InvalidInput
from replen.inputs.chunk import load_chunk
from replen.inputs.context import LoadContext
from replen.inputs.decisions import with_decisions
from replen.messages import Message, errors, notices
from replen.messages.refusals import INACTIVE
from replen.periods import Calendar
from replen.planning.forecasting import Pool
from replen.simulation.projection import Projection, project

MOST_MONTHS = 18
_MONTHS = Calendar("month")


@dataclass(frozen=True, slots=True)
class Span:
    """Calendar months, from the one of the plan's date. A week counts in the month in which it starts."""

    labels: list[str]
    month: Ints  # of each period, from 0

    @staticmethod
    def check(months: int) -> None:
        if not 1 <= months <= MOST_MONTHS:
            raise InvalidInput(errors.BAD_MONTHS.of(months=months, most=MOST_MONTHS))

    @classmethod
    def of(cls, context: LoadContext, months: int) -> Self:
        first = _MONTHS.period_on(context.as_of)
        month = _MONTHS.period_of(context.calendar.first_day(context.period + np.arange(31 * months))) - first
        month[0] = 0
        return cls([f"{_MONTHS.start_of(first + ahead):%Y-%m}" for ahead in range(months)], month[month < months])


@dataclass(frozen=True, slots=True)
class ProjectedChunk:
    labels: pd.DataFrame  # of the items that were projected, as the next two are
    items: Items
    projection: Projection | None  # None where there are none
    left_out: Counter[Message]
    suppliers: Texts  # as in `Sellers`


def project_chunk(context: LoadContext, pool: Pool, span: Span, ids: Ints, orders_until: int = 0) -> ProjectedChunk:
    with open_database(context.settings).reading() as connection:
        loaded = load_chunk(connection, ids, context)
        position = with_decisions(connection, loaded.counted.position, ids[loaded.rows], context)
    labels, scenario = loaded.labels.iloc[loaded.rows], context.scenario
    left_out = Counter(refusal for refusal in loaded.refusals if refusal and refusal != INACTIVE)
    if labels.empty:
        return ProjectedChunk(labels, loaded.chunk.items, None, left_out, loaded.sellers.supplier)
    factor = np.where(labels["id"].isin(scenario.ids), scenario.demand, 1.0) if scenario else None
    found = project(loaded.chunk, position, span.month, pool, context.planning, factor, orders_until)
    left_out[notices.SOLVER_REFUSES] = int(np.count_nonzero(~found.planned))
    return ProjectedChunk(labels, loaded.chunk.items, found, +left_out, loaded.sellers.supplier)
