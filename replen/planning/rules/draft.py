"""The order lines while the rules work on them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from replen.arrays import Floats, Items, Mask, Notes, add_note
from replen.messages import Message
from replen.planning.rules.exposure import demand_until, demand_until_next_delivery, lost_before_arrival
from replen.planning.rules.groups import Groups
from replen.planning.rules.rounding import packs_holding, units_in
from replen.planning.sellable import sellable_position
from replen.sharing import supplier_groups
from replen.solvers.interface import Orders, Problem
from replen.tolerances import QUANTITY_NOISE


@dataclass
class Draft:
    problem: Problem
    orders: Orders
    orderable: Mask
    packs: Floats  # each rule replaces or changes this
    notes: Notes = field(default_factory=dict)
    figures: dict[str, Floats] = field(default_factory=dict)

    @property
    def items(self) -> Items:
        return self.problem.items

    @property
    def units(self) -> Floats:
        return units_in(self.packs, self.items)

    @property
    def price(self) -> Floats:
        """Per unit; for an item with no line, that of its smallest order."""
        if not self.items.price_breaks.width:
            return self.items.unit_cost
        return self.items.price_at(units_in(np.maximum(self.packs, self.fewest_packs), self.items))

    @property
    def value(self) -> Floats:
        return np.nan_to_num(self.units * self.price)

    @cached_property
    def value_ordered(self) -> Floats:
        """Of what was ordered earlier in this period."""
        ordered = self.problem.position.ordered
        return np.nan_to_num(ordered * self.items.price_at(ordered))

    @cached_property
    def packs_for_break(self) -> Floats:
        """Those in each line that are there only to reach a price break."""
        return np.zeros(len(self.items))

    @cached_property
    def fewest_packs(self) -> Floats:
        return packs_holding(self.items.moq, self.items)

    @cached_property
    def pack_yield(self) -> Floats:
        """Units fit to sell from one pack."""
        return np.asarray(self.items.pack_size * self.items.yield_rate)

    @cached_property
    def ceiling(self) -> Floats:
        """The solver's, and NaN where it sets none."""
        return np.full(len(self.items), np.nan) if self.orders.ceiling is None else self.orders.ceiling

    @cached_property
    def position(self) -> Floats:
        """The inventory position, with the demand added back that will be lost before the line arrives."""
        return self.problem.position.total + lost_before_arrival(self.problem)

    @cached_property
    def late_supply(self) -> Floats:
        """Open orders that are not due before the order after this one could arrive."""
        arrivals, protection = self.problem.position.arrivals, self.items.lead_time + self.items.review
        return np.asarray(np.sum(arrivals, axis=1, where=np.arange(arrivals.shape[1]) >= protection[:, None]))

    @cached_property
    def runs_out(self) -> Mask:
        """The items whose stock and open orders will not last until the order after this one could arrive."""
        demand = demand_until_next_delivery(self.problem, np.arange(len(self.items)))
        return np.asarray(self.problem.position.total <= demand)

    @cached_property
    def cover_days(self) -> Floats:
        stated = self.items.max_cover_days
        return np.where(np.isnan(stated), self.problem.settings.planning.forward_cover_days, stated)

    @cached_property
    def cover_room(self) -> Floats:
        """The units that a line may bring and still be sold within its cover. Negative if stock outlasts that."""
        return demand_until(self.problem, self.cover_days) - self.position

    @cached_property
    def fresh_room(self) -> Floats:
        """The units that a line may bring without too much of it expiring."""
        return sellable_position(self.problem) - self.position

    @cached_property
    def most_packs(self) -> Floats:
        """The largest line within the cover, past which no rule raises one; 0 if the smallest order is too large."""
        packs = np.floor((np.minimum(self.cover_room, self.fresh_room) + QUANTITY_NOISE) / self.pack_yield)
        return np.where(packs >= self.fewest_packs, packs, 0)

    @cached_property
    def suppliers(self) -> Groups:
        """An item with no supplier is alone in its group."""
        return Groups.by(supplier_groups(self.items.supplier), self.items.seed)

    @cached_property
    def purchase_orders(self) -> Groups:
        """The items of one supplier at one location."""
        location = np.unique(self.items.location, return_inverse=True)[1]
        return Groups.by(self.suppliers.of * len(location) + location, self.items.seed)

    def note(self, note: Message, mask: Mask, **figures: Floats) -> None:
        """Notes what a rule did to the lines in `mask`, with the figures that the note names."""
        if self.problem.explain and mask.any():
            add_note(self.notes, note, mask)
            for name, figure in figures.items():
                self.figures[name] = np.where(mask, figure, self.figures.get(name, np.nan))

    def hold(self, waits: Mask, note: Message, **figures: Floats) -> None:
        """Empties the purchase orders that `waits` marks. Only a line that its solver asked for is told why."""
        held = waits[self.purchase_orders.of] & (self.packs > 0)
        self.packs = np.where(held, 0, self.packs)
        self.forget(held)
        self.note(note, held & (self.orders.need > 0), **figures)

    def forget(self, mask: Mask, *notes: Message) -> None:
        """Takes back these notes, or else all, from the lines on which a later rule undid them."""
        for note in self.notes.keys() & (notes or self.notes):
            self.notes[note] = self.notes[note] & ~mask
        self.notes = {note: noted for note, noted in self.notes.items() if noted.any()}
