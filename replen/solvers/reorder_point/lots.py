"""How much to order at a time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask, PerItem
from replen.compiled import kernel
from replen.solvers.interface import Problem
from replen.tolerances import QUANTITY_NOISE


@dataclass(frozen=True, slots=True)
class Lots(PerItem):
    """Quantities are those that arrive."""

    rate: Floats  # mean demand per period over the lead time and the cycle after it; 1 for an idle item
    idle: Mask  # next to no demand is forecast for a year
    order_cost: Floats  # with a share of the supplier's
    pack: Floats
    smallest: Floats  # what the pack and the minimum allow
    size: Floats
    review_demand: Floats
    least_level: Floats  # the lowest reorder point that the position can fall below

    def sized(self, lot: Floats) -> Self:
        """With the lot rounded as the supplier rules will round it, since a larger lot needs less safety stock."""
        return self.replace(size=np.maximum(lots_to_cover(lot, self.pack) * self.pack, self.smallest))

    @property
    def delivery(self) -> Floats:
        """The usual order. Where a lot does not last until the next review, several go together."""
        return np.maximum(self.size, self.review_demand)

    @property
    def band(self) -> Floats:
        """After a review the position lies anywhere up to this far above the reorder point."""
        return np.where(self.size > self.smallest, self.size, np.maximum(self.size - self.review_demand, self.pack))


def economic_lot(order_cost: Floats | float, rate: Floats | float, holding_cost: Floats | float) -> Floats:
    """Wilson's formula."""
    return np.asarray(np.sqrt(2 * order_cost * rate / holding_cost))


def lots_to_cover(gap: Floats | float, lot: Floats | float) -> Floats:
    """The fewest lots that close the gap."""
    return np.asarray(np.maximum(np.ceil((gap - QUANTITY_NOISE) / lot), 0))


def lots_to_exceed(gap: float, lot: float) -> float:
    """The fewest lots that more than close the gap, for the papers that order at the reorder point too."""
    return max(float(np.floor((gap + QUANTITY_NOISE) / lot)) + 1, 0.0)


def economic_lots(problem: Problem) -> Lots:
    """Each item's economic order quantity at its coming demand, rounded to what its supplier sells."""
    items = problem.items
    order_cost = items.order_cost + _share_of_supplier_order_cost(items)
    pack = items.pack_size * items.yield_rate
    smallest = np.maximum(np.ceil(items.moq / items.pack_size - QUANTITY_NOISE), 1) * pack
    total, periods = _demand_to_cycle_end(
        np.ascontiguousarray(problem.forecast.mean),
        items.lead_time,
        items.review,
        smallest,
        2 * order_cost / items.holding_cost,
        int(problem.calendar.periods_per_year),
    )
    idle = total < np.minimum(pack, 1) / 2
    rate = np.where(idle, 1.0, total / periods)
    # Lost sales leave the position at 0, so an item that has a target to meet must be ordered there.
    stops_at_zero = (items.backorder_fraction < 1) & ~np.isnan(np.fmax(items.service_level, items.fill_rate))
    least_level = np.where(stops_at_zero, np.minimum(pack, 1) / 2, 0.0)
    lots = Lots(rate, idle, order_cost, pack, smallest, smallest, rate * items.review, least_level)
    return lots.sized(economic_lot(order_cost, rate, items.holding_cost))


def _share_of_supplier_order_cost(items: Items) -> Floats:
    """An equal part for each item that can be on the order."""
    if not items.supplier_order_cost.any():
        return items.supplier_order_cost
    pairs = np.column_stack([items.supplier, items.location])
    _, order, lines = np.unique(pairs, axis=0, return_inverse=True, return_counts=True)
    return np.asarray(items.supplier_order_cost / np.where(items.supplier < 0, 1, lines[order]))


@kernel
def _demand_to_cycle_end(
    mean: Floats, lead_time: Ints, review: Ints, smallest: Floats, cost_ratio: Floats, year: int
) -> tuple[Floats, Floats]:
    """Sums the forecast until a lot ordered now is used up, so that an off-season lot is not sized for the peak."""
    totals, lengths = np.zeros(len(mean)), np.ones(len(mean))
    for i in range(len(mean)):
        total, periods = 0.0, 0
        while periods < min(lead_time[i] + review[i] + year, mean.shape[1]):
            total += mean[i, periods]
            periods += 1
            cycle = periods - lead_time[i]
            if cycle >= review[i] and total * cycle >= periods * max(smallest[i], cost_ratio[i] / cycle):
                break
        totals[i], lengths[i] = total, periods
    return totals, lengths
