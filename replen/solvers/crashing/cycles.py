"""The cost of a cycle at a given lead time, and the best cycle, for many rows at once.

The limit on shortages binds at the optimum, which fixes the safety stock. Writing the lot as a cycle's demand then
leaves one unknown, the length of the cycle, for both kinds of review. Costs are per period.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from replen.arrays import Floats, PerItem
from replen.solvers.reorder_point.normal import Mixture
from replen.solvers.search import golden_section

Distribution = Literal["normal", "free"]
ServiceBasis = Literal["cycle", "protection"]
_LEAST_SHORTAGE = 1e-12  # None at all would take endless stock.


def shortage_at(safety_stock: Floats, sd: Floats, distribution: str) -> Floats:
    """The expected shortage. For `free` it is the most that any demand with this spread can cause."""
    if distribution == "free":
        return np.asarray((np.hypot(sd, safety_stock) - safety_stock) / 2)
    return Mixture.single(np.zeros_like(sd), sd).shortages(safety_stock[:, None])[:, 0]


def safety_stock_for(shortage: Floats, sd: Floats, distribution: str) -> Floats:
    """The reverse of `shortage_at`."""
    if distribution == "free":
        return np.asarray(sd**2 / (4 * np.maximum(shortage, _LEAST_SHORTAGE)) - shortage)
    return Mixture.single(np.zeros_like(sd), sd).level_for_shortage(shortage)


@dataclass(frozen=True, slots=True)
class Cycles(PerItem):
    periodic: bool
    distribution: str
    service_basis: str
    rate: Floats  # d
    variance: Floats  # σ², of one period's demand
    lead_time: Floats  # L
    lead_variance: Floats  # of demand over the lead time
    order_cost: Floats  # K, crashing included
    holding_cost: Floats
    shortage_share: Floats  # α
    backorder_fraction: Floats  # β

    @property
    def _counts_lead_time(self) -> bool:
        return self.periodic and self.service_basis == "protection"

    def sd(self, cycle: Floats) -> Floats:
        """Of demand over the time that the safety stock protects."""
        return np.sqrt(self.lead_variance + self.variance * cycle if self.periodic else self.lead_variance)

    def allowed_shortage(self, cycle: Floats) -> Floats:
        """Units per cycle."""
        return self.shortage_share * self.rate * (cycle + self.lead_time if self._counts_lead_time else cycle)

    def safety_stock(self, cycle: Floats) -> Floats:
        return safety_stock_for(self.allowed_shortage(cycle), self.sd(cycle), self.distribution)

    def cost(self, cycle: Floats) -> Floats:
        """Per period, with the least safety stock that meets the limit."""
        return self._cost(cycle, self.safety_stock(cycle), self.allowed_shortage(cycle))

    def cost_with(self, cycle: Floats, safety_stock: Floats) -> Floats:
        """The cost of any policy, whether it meets the limit or not."""
        return self._cost(cycle, safety_stock, shortage_at(safety_stock, self.sd(cycle), self.distribution))

    def _cost(self, cycle: Floats, safety_stock: Floats, shortage: Floats) -> Floats:
        stock = self.rate * cycle / 2 + safety_stock + (1 - self.backorder_fraction) * shortage
        return self.order_cost / cycle + self.holding_cost * stock

    def best_cycle(self, shortest: Floats, steps: int) -> Floats:
        """A closed form for `free` demand, and for `normal` a search around it."""
        fixed = self.order_cost / self.holding_cost
        if not self._counts_lead_time:
            fixed = fixed + self.lead_variance / (4 * self.shortage_share * self.rate)
        free = np.maximum(
            np.sqrt(fixed / (self.rate * (0.5 - self.shortage_share * self.backorder_fraction))), shortest
        )
        if self.distribution == "free":
            return np.asarray(free)
        lowest = np.maximum(free * 1e-6, shortest)
        low, high = np.log(lowest), np.log(free * 10)
        cycle = np.exp(golden_section(lambda logarithm: self.cost(np.exp(logarithm)), low, high, steps))
        return np.where(self.cost(lowest) <= self.cost(cycle), lowest, cycle)
