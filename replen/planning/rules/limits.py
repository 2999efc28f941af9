"""What a supplier's capacity, the warehouse and the budget leave for this period's orders."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, OutsideUse
from replen.messages import Message, rule_notes
from replen.planning.balance import balances
from replen.planning.rules.draft import Draft
from replen.planning.rules.groups import Groups
from replen.tolerances import TOTAL_NOISE


@dataclass(frozen=True, slots=True)
class Limit:
    """One kind of limit. It is checked at one or more times, which are the columns."""

    name: Message
    groups: Groups
    room: Floats  # (groups, times)
    pack_use: Floats  # of one pack of each item; NaN stands for the pack's price, which depends on the quantity
    free_packs: Floats  # (items, times): so many use no room, since they are sold or still on their way by then

    def use(self, draft: Draft) -> Floats:
        priced = np.isnan(self.pack_use)
        return np.where(priced, np.nan_to_num(draft.price) * draft.items.pack_size, self.pack_use)

    def lines_over(self, draft: Draft) -> Ints:
        """The lines of every group that breaks the limit."""
        used = self.groups.total(np.maximum(draft.packs[:, None] - self.free_packs, 0) * self.use(draft)[:, None])
        over = np.asarray((used > self.room * (1 + 2 * TOTAL_NOISE)).any(axis=1))
        return self.groups.where(over[self.groups.of] & (draft.packs > 0))

    def room_with_slack(self) -> Floats:
        """Three packs of 0.1 must fit into 0.3."""
        return self.room * (1 + TOTAL_NOISE)


def limits_on(draft: Draft) -> list[Limit]:
    """The budget comes last, so that it is not spent on packs that another limit then cuts."""
    limits, found = draft.problem.settings.limits, []
    items = draft.items
    if items.has_capacity.any():
        found.append(_capacity(draft))
    if limits.warehouse is not None:
        found.append(_warehouse(draft, limits.warehouse))
    if limits.budget is not None:
        found.append(_budget(draft, limits.budget))
    return found


def _outside(draft: Draft) -> OutsideUse:
    return draft.problem.position.outside or OutsideUse(*np.zeros((3, len(draft.items))))


def _capacity(draft: Draft) -> Limit:
    problem, items, groups = draft.problem, draft.items, draft.suppliers
    used = problem.position.ordered + _outside(draft).capacity
    room = groups.least(items.capacity_by_period(problem.period, 1)) - groups.total(used)[:, None]
    return Limit(rule_notes.CAPACITY, groups, np.maximum(room, 0), items.pack_size, np.zeros((len(items), 1)))


def _budget(draft: Draft, budget: float) -> Limit:
    size = len(draft.items)
    everything = Groups.by(np.zeros(size, dtype=np.int64), draft.items.seed)
    room = np.maximum(budget - everything.total(draft.value_ordered + _outside(draft).budget), 0)[:, None]
    return Limit(rule_notes.BUDGET, everything, room, np.full(size, np.nan), np.zeros((size, 1)))


def _warehouse(draft: Draft, space: float) -> Limit:
    """Stock is at its highest just after a delivery, so it is checked at each one, old or new."""
    items, position, mean = draft.items, draft.problem.position, draft.problem.forecast.mean
    locations = Groups.by(items.location, items.seed)
    left = space - locations.total(_outside(draft).space)
    deliveries = np.union1d(np.flatnonzero(position.arrivals.any(axis=0)), items.lead_time[draft.packs > 0])
    deliveries = deliveries[deliveries <= items.lead_time.max() + draft.problem.calendar.periods_per_year]
    room, free_packs = np.empty((len(locations), len(deliveries))), np.empty((len(items), len(deliveries)))
    # `unmet` is demand that the stock would lose after the line arrives, and that the line would therefore serve.
    unmet, horizon = np.zeros(len(items)), deliveries.max(initial=-1) + 1
    demand = np.pad(mean[:, :horizon], ((0, 0), (0, max(horizon - mean.shape[1], 0))))
    projected = balances(position.stock, position.arrivals_over(horizon), demand, items.backorder_fraction)
    for period, stock in enumerate(projected):
        arrived, net = period >= items.lead_time, stock.available
        for time in np.flatnonzero(deliveries == period):
            room[:, time] = np.maximum(left - locations.total(np.maximum(net, 0) * items.volume), 0)
            free_packs[:, time] = np.where(arrived, (np.maximum(-net, 0) + unmet) / draft.pack_yield, np.inf)
        unmet = unmet + stock.lost * arrived
    return Limit(rule_notes.WAREHOUSE, locations, room, items.volume * draft.pack_yield, free_packs)
