"""What staging needs to know of each planned item, apart from its plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Items, Notes, PerItem, Position, Texts
from replen.inputs.chunk import LoadedChunk
from replen.inputs.offers import Sellers
from replen.network import Network
from replen.periods import Calendar
from replen.planning.assessment import PastYear, past_year
from replen.planning.step import Prepared


@dataclass(frozen=True, slots=True)
class Facts(PerItem):
    id: Ints
    location: Texts
    supplied_from: Texts
    sellers: Sellers
    items: Items
    position: Position  # as it was counted
    overdue: Floats
    notes: Notes  # on the count and the order book
    assumed: Notes
    figures: dict[str, Floats]
    past: PastYear
    solver: Texts
    # For the review, over the whole periods until the next order could arrive. NaN where there is none.
    forecast: Floats
    unadjusted: Floats

    @classmethod
    def of(cls, loaded: LoadedChunk, prepared: Prepared, position: Position, calendar: Calendar) -> Self:
        items, forecast, labels = prepared.items, prepared.forecast, loaded.labels.iloc[loaded.rows]
        solver, network = np.empty(len(items), dtype=object), Network.of(items)
        for policy in prepared.policies:
            solver[policy.rows] = policy.solver
        span = items.lead_time + items.review
        within = np.arange(span.max()) < span[:, None]
        mean, plain = (
            np.sum(one[:, : span.max()], axis=1, where=within)
            for one in (forecast.mean, forecast.mean if forecast.unadjusted is None else forecast.unadjusted)
        )
        is_judged = items.stocked & ((mean > 0) | ~network.supplies)
        return cls(
            id=labels["id"].to_numpy(),
            location=labels["location"].to_numpy(dtype=object),
            supplied_from=labels["supplied_from"].to_numpy(dtype=object),
            sellers=loaded.sellers,
            items=items,
            position=position,
            overdue=loaded.counted.overdue,
            notes=loaded.counted.notes,
            assumed=loaded.assumed,
            figures=loaded.figures,
            past=past_year(loaded.chunk.history, calendar, network),
            solver=solver,
            forecast=np.where(is_judged, mean, np.nan),
            unadjusted=np.where(np.isclose(plain, mean) | ~is_judged, np.nan, plain),
        )
