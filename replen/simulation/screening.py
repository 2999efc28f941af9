"""Spares a projection the solver for items that plainly need nothing, which on most days is most of them."""

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask, Position, Sources
from replen.network import Network
from replen.planning.step import Plan
from replen.settings import Settings
from replen.sharing import share_an_order, solved_together

# In standard deviations of the demand that an order protects against.
_MARGIN, _SMALL_FALL = 0.1, 0.1


class Screen:
    """An item's *cover* is its supply less its mean demand until the next order can arrive, in standard deviations.

    It is solved once that nears the safety stock that its solver last named, or falls from where the solver let it be.
    """

    def __init__(self, items: Items, sources: Sources | None, settings: Settings) -> None:
        self._alone = ~(share_an_order(items) | solved_together(items, settings)) & np.isnan(items.last_day)
        self._alone &= ~(items.is_transferred | Network.of(items).supplies | items.expires | settings.moves.allowed)
        self._alone[sources.row if sources else []] = False
        self._least_cover = np.full(len(items), np.inf)
        self._cover = self._mean = self._spread = np.zeros(len(items))

    def rows_to_solve(
        self, position: Position, lead_time: Ints, order_day: Mask, mean: Floats, variance: Floats
    ) -> Ints:
        """`mean` and `variance` are those of that demand."""
        in_time = np.arange(position.arrivals.shape[1]) <= lead_time[:, None]
        self._mean, self._spread = mean, np.sqrt(variance)
        spare = position.stock + np.sum(position.arrivals, axis=1, where=in_time) - mean
        self._cover = np.divide(spare, self._spread, out=np.full(len(mean), -np.inf), where=variance > 0)
        is_periodic = ~np.isnan(position.next_review)
        return np.flatnonzero(~self._alone | is_periodic | (order_day & (self._cover <= self._least_cover)))

    def learn(self, rows: Ints, plan: Plan, orderable: Mask) -> None:
        orders, spread = plan.orders, self._spread[rows]
        kept = np.full(len(rows), np.nan) if orders.safety_stock is None else orders.safety_stock
        if orders.reorder_point is not None:
            kept = np.fmax(kept, orders.reorder_point - self._mean[rows])
        least = (
            np.divide(kept, spread, out=np.full(len(rows), np.inf), where=(spread > 0) & np.isfinite(kept)) + _MARGIN
        )
        is_content = orderable & (orders.need <= 0) & np.isfinite(least)
        self._least_cover[rows] = np.where(is_content, np.minimum(least, self._cover[rows] - _SMALL_FALL), least)
