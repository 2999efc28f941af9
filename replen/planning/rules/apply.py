"""From each solver's need to a quantity that the supplier will accept."""

from dataclasses import dataclass

from replen.arrays import Floats, Mask, Notes, PerItem
from replen.planning.rules.rounding import packs_for, units_in
from replen.solvers.interface import Orders, Problem


@dataclass(frozen=True, slots=True)
class Ruled(PerItem):
    quantity: Floats  # to order now: 0, or a multiple of the pack that is at least the minimum
    unit_cost: Floats  # after price breaks; NaN where no price is known
    notes: Notes  # each rule that changed the quantity
    figures: dict[str, Floats]


def apply_rules(problem: Problem, orders: Orders, orderable: Mask) -> Ruled:
    """Items that are not `orderable` (no order day, already decided, refused by the solver) get 0."""
    items = problem.items
    return Ruled(units_in(packs_for(orders.need, orderable, items), items), items.unit_cost, {}, {})
