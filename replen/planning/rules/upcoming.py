"""The packs that each item would order on later order days, and so what it costs to buy them now."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from replen.arrays import Floats, Ints, PerItem
from replen.planning.rules.draft import Draft
from replen.planning.rules.exposure import demand_rate, demand_within
from replen.tolerances import SUM_NOISE

# Order days from now: each of the first few, then ever further apart.
ORDER_DAYS = np.unique(np.rint(1.15 ** np.arange(50))).astype(np.int64)
AVERAGE_WAIT = (np.concatenate([[0], ORDER_DAYS[:-1]]) + 1 + ORDER_DAYS) / 2
LONGEST_WAIT = 2.0 * ORDER_DAYS[-1]


@dataclass(frozen=True, slots=True)
class Upcoming(PerItem):
    due: Floats  # (lines, ORDER_DAYS): packs on top of the draft that would be ordered by then
    holding: Floats  # of one pack, from one order day to the next
    lot: Floats  # packs in the item's usual order
    room: Floats  # packs that bring it up to its solver's ceiling; infinite where there is none

    @classmethod
    def of(cls, draft: Draft, rows: Ints, review: Ints) -> Self:
        """Order days are taken to come every `review` periods."""
        problem, items, pack = draft.problem, draft.items, draft.pack_yield[rows]
        position = problem.position.total[rows] + draft.packs[rows] * pack
        protection, ceiling = items.lead_time[rows] + items.review[rows], draft.ceiling[rows]
        # The solver is content for now, so at least one more unit has to be sold before it orders.
        slack = np.maximum(position - _reorder_point(draft, rows, protection), np.minimum(pack, 1))
        demand = demand_within(problem, rows, np.where(np.isnan(ceiling), protection, 0), np.outer(review, ORDER_DAYS))
        lot = _usual_lot(draft, rows)
        lots = np.floor((demand - slack[:, None]) / (lot * pack)[:, None] + SUM_NOISE) + 1
        room = np.where(np.isnan(ceiling), np.inf, np.maximum(np.ceil((ceiling - position) / pack - SUM_NOISE), 0))
        room = np.where((draft.packs[rows] == 0) & (room > 0), np.maximum(room, draft.fewest_packs[rows]), room)
        return cls(np.maximum(lots, 0) * lot[:, None], items.holding_cost[rows] * pack * review, lot, room)

    def batches(self, most: Floats) -> Floats:
        """The packs that fall due on each of ORDER_DAYS, counting only the first `most` of each line."""
        return np.diff(np.minimum(self.due, most[:, None]), axis=1, prepend=0)

    @property
    def pack_cost(self) -> Floats:
        """The cost of buying one pack of each batch now."""
        return np.outer(self.holding, AVERAGE_WAIT)


def _reorder_point(draft: Draft, rows: Ints, protection: Ints) -> Floats:
    """The solver's own where it has one, or else the level that balances holding against shortage."""
    problem, items = draft.problem, draft.items
    demand = demand_within(problem, rows, np.zeros_like(rows), protection[:, None])[:, 0]
    spread = problem.forecast.spread[rows, np.minimum(protection, problem.forecast.spread.shape[1]) - 1]
    service = items.shortage_cost[rows] / (items.shortage_cost[rows] + items.holding_cost[rows])
    balanced = demand + ndtri(np.clip(service, 1e-9, 1 - 1e-9)) * spread
    own = draft.orders.reorder_point
    return np.asarray(balanced if own is None else np.where(np.isnan(own[rows]), balanced, own[rows]))


def _usual_lot(draft: Draft, rows: Ints) -> Floats:
    items = draft.items
    economic = np.sqrt(2 * items.order_cost[rows] * demand_rate(draft.problem, rows) / items.holding_cost[rows])
    min_to_max = np.where(np.isnan(draft.ceiling[rows]), np.nan, (items.max_stock - items.min_stock)[rows])
    units = np.where(np.isnan(min_to_max), economic, min_to_max)
    return np.asarray(np.maximum(np.rint(units / draft.pack_yield[rows]), draft.fewest_packs[rows]))
