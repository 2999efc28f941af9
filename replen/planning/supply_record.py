"""Lead times and yield, learnt from purchase orders: an item's own where it has enough, else its supplier's."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from replen.arrays import Floats, Ints, LeadTimeScenarios, Mask, Notes, PerItem, add_note
from replen.compiled import kernel
from replen.errors import InvalidInput
from replen.kinds import MAX_LEAD_TIME, PRODUCTS
from replen.messages import input_notes
from replen.settings import Settings
from replen.settings.reorder_point import Learning
from replen.tolerances import SUM_NOISE

_MAX_YIELD = PRODUCTS.column("yield_rate").maximum


@dataclass(frozen=True, slots=True)
class OrderRecord:
    """One entry per order line known before the plan's date."""

    item: Ints  # row in the caller's items; -1 for another item of these suppliers
    supplier: Ints  # -1: none
    order: Ints  # equal numbers mean one purchase order
    periods: Floats  # to its first receipt, or its age so far; NaN if a date is missing, infinite if one is mistyped
    received: Mask
    late: Mask  # open and past due
    yield_share: Floats  # received / ordered for a closed or fully received line, else NaN

    def __post_init__(self) -> None:
        if len({len(getattr(self, part.name)) for part in dataclasses.fields(self)}) > 1:
            raise InvalidInput("The arrays of an OrderRecord must be equally long.")


@dataclass(frozen=True, slots=True)
class LearntSupply(PerItem):
    """NaN wherever nothing was learnt."""

    lead_time_scenarios: LeadTimeScenarios
    yield_rate: Floats
    yield_sigma: Floats
    notes: Notes
    figures: dict[str, Floats]

    @property
    def lead_time(self) -> Floats:
        """The mean, in periods."""
        return _mean(self.lead_time_scenarios)

    def notes_for(self, lead_time: Mask, yields: Mask) -> Notes:
        """The notes, kept only for the items that use the learnt lead time or the learnt yield."""
        kept: Notes = {}
        for note, mask in self.notes.items():
            add_note(kept, note, mask & (yields if note in input_notes.ABOUT_YIELD else lead_time))
        return kept


@dataclass(frozen=True, slots=True)
class _Learnt(PerItem):
    """What the lines of each item, or of each supplier, say about one thing. NaN where there are too few orders."""

    orders: Floats
    notes: Notes


@dataclass(frozen=True, slots=True)
class _LeadTimes(_Learnt):
    scenarios: LeadTimeScenarios


@dataclass(frozen=True, slots=True)
class _Yields(_Learnt):
    rate: Floats
    sigma: Floats


_Subject = TypeVar("_Subject", bound=_Learnt)


def learn_supply(record: OrderRecord, item_supplier: Ints, settings: Settings) -> LearntSupply:
    """`item_supplier` holds each item's present supplier; its orders from an earlier one teach nothing about it."""
    lead_times, own_lead_time = _own_or_suppliers(_lead_times, record, item_supplier, settings.learning)
    yields, own_yield = _own_or_suppliers(_yields, record, item_supplier, settings.learning)
    scenarios, rate, sigma = lead_times.scenarios, yields.rate, yields.sigma
    has_lead_time = scenarios.counts > 0
    imperfect = (np.abs(rate - 1) > SUM_NOISE) | (sigma > SUM_NOISE)

    notes: Notes = {}
    add_note(notes, input_notes.OWN_LEAD_TIME, has_lead_time & own_lead_time)
    add_note(notes, input_notes.OWN_YIELD, imperfect & own_yield)
    add_note(notes, input_notes.SUPPLIERS_LEAD_TIME, has_lead_time & ~own_lead_time)
    add_note(notes, input_notes.SUPPLIERS_YIELD, imperfect & ~own_yield)
    for note, mask in (lead_times.notes | yields.notes).items():
        add_note(notes, note, mask)
    figures = {
        "learnt_lead_time": _mean(scenarios),
        "lead_time_orders": np.where(has_lead_time, lead_times.orders, np.nan),
        "learnt_yield": rate,
        "yield_orders": np.where(np.isnan(rate), np.nan, yields.orders),
    }
    width = scenarios.counts.max(initial=0)
    scenarios = LeadTimeScenarios(scenarios.lead_time[:, :width], scenarios.probability[:, :width])
    return LearntSupply(scenarios, rate, sigma, notes, figures)


def _mean(scenarios: LeadTimeScenarios) -> Floats:
    return np.where(scenarios.counts > 0, np.nansum(scenarios.lead_time * scenarios.probability, axis=1), np.nan)


def _own_or_suppliers(
    learn: Callable[[OrderRecord, Ints, int, Learning], _Subject],
    record: OrderRecord,
    item_supplier: Ints,
    learning: Learning,
) -> tuple[_Subject, Mask]:
    """What is learnt for each item, and whether it comes from the item's own lines."""
    size = len(item_supplier)
    present = np.append(item_supplier, -1)[record.item]
    is_current = (record.supplier == present) | (record.supplier < 0) | (present < 0)
    by_item = learn(record, np.where(is_current, record.item, -1), size, learning)
    suppliers, codes = np.unique(np.concatenate([item_supplier, record.supplier]), return_inverse=True)
    by_supplier = learn(record, np.where(record.supplier < 0, -1, codes[size:]), len(suppliers), learning)
    own = (by_item.orders >= learning.min_orders) | (item_supplier < 0)
    return by_item.gather([(own, by_item.take(own)), (~own, by_supplier.take(codes[:size][~own]))], size), own


def _weights(group: Ints, order: Ints, size: int) -> tuple[Floats, Floats]:
    """Each line's weight, and each group's number of orders. Lines that travel together share one vote."""
    orders, order = np.unique(order, return_inverse=True)
    _, first, pair, lines = np.unique(group * len(orders) + order, True, True, True)
    return 1 / lines[pair], np.bincount(group[first], minlength=size).astype(np.float64)


def _any(group: Ints, lines: Mask, size: int) -> Mask:
    return np.bincount(group[lines], minlength=size) > 0


def _lead_times(record: OrderRecord, group: Ints, size: int, learning: Learning) -> _LeadTimes:
    mistyped = _any(group, (group >= 0) & np.isinf(record.periods), size)
    known = (group >= 0) & np.isfinite(record.periods) & (record.received | record.late)
    group, order, received, exact = group[known], record.order[known], record.received[known], record.periods[known]
    periods = np.ceil(np.minimum(exact, MAX_LEAD_TIME) - SUM_NOISE)

    # Where deliveries take a while, an order received on its own date was typed in when the goods came.
    positive, zero = received & (exact > 0), received & (exact == 0)
    slow = np.bincount(group[positive], periods[positive] - learning.quick_lead_time, size) > SUM_NOISE
    delivered = positive | (zero & ~slow[group])
    longest = np.full(size, -1.0)
    np.maximum.at(longest, group[delivered], periods[delivered])

    overdue = ~received & (exact > 0) & (longest[group] >= 0)
    cap = np.ceil(learning.overdue_cap * np.maximum(longest, 1))[group]
    notes = {
        input_notes.FAR_OFF_ORDERS: mistyped,
        input_notes.RECEIVED_BEFORE_ORDERED: _any(group, received & (exact < 0), size),
        input_notes.RECEIVED_WHEN_ORDERED: _any(group, zero, size) & slow,
        input_notes.ALL_RECEIVED_AT_ONCE: longest == 0,
        input_notes.OVERDUE_IN_LEAD_TIME: _any(group, overdue, size),
        input_notes.FORGOTTEN_ORDERS: _any(group, overdue & (periods > cap), size),
    }
    # An order older than every delivery has no later one to pass its weight to, so it counts at its age.
    ended = delivered | (periods > longest[group])
    used = delivered | overdue
    group, periods, ended = group[used], np.minimum(periods, cap)[used], ended[used]
    weight, orders = _weights(group, order[used], size)
    by_time = np.lexsort((weight, ended, periods, group))
    by_time = by_time[orders[group[by_time]] >= learning.min_orders]
    group, periods = group[by_time], periods[by_time]
    probability = _kaplan_meier(group, weight[by_time], ended[by_time], size)
    notes = {note: mask & (orders >= learning.min_orders) for note, mask in notes.items()}
    return _LeadTimes(orders, notes, _scenarios(group, periods, probability, size, learning.scenarios))


@kernel
def _kaplan_meier(group: Ints, weight: Floats, ended: Mask, size: int) -> Floats:
    """The probability of each line's lead time. Lines are sorted by time; an open one leaves its share to the rest."""
    at_risk, surviving = np.zeros(size), np.ones(size)
    for line in range(len(group)):
        at_risk[group[line]] += weight[line]
    probability = np.zeros(len(group))
    for line in range(len(group)):
        if ended[line]:
            probability[line] = surviving[group[line]] * weight[line] / at_risk[group[line]]
            surviving[group[line]] -= probability[line]
        at_risk[group[line]] -= weight[line]
    return probability


def _scenarios(group: Ints, periods: Floats, probability: Floats, size: int, most: int) -> LeadTimeScenarios:
    """Each group's distribution as it is if it has at most `most` lead times, else the means of that many bands."""
    ended = probability > 0
    keys, value = np.unique(group[ended] * (MAX_LEAD_TIME + 1) + periods[ended].astype(np.int64), return_inverse=True)
    group, lead_time = np.divmod(keys, MAX_LEAD_TIME + 1)
    probability = np.bincount(value, probability[ended]).astype(np.float64)
    band = _bands(group, probability, np.bincount(group, minlength=size), most)
    odds = np.bincount(group * most + band, probability, size * most).reshape(size, most)
    sums = np.bincount(group * most + band, probability * lead_time, size * most).reshape(size, most)
    odds = np.where(odds > 0, odds, np.nan)
    return LeadTimeScenarios(np.floor(sums / odds + 0.5), odds / np.nansum(odds, axis=1, keepdims=True))


@kernel
def _bands(group: Ints, probability: Floats, distinct: Ints, most: int) -> Ints:
    """Numbers the bands from 0. They narrow towards the long lead times, since those decide the safety stock."""
    band = np.zeros(len(group), dtype=np.int64)
    beyond, previous = 1.0, 0
    for value in range(len(group)):
        first = value == 0 or group[value] != group[value - 1]
        if first:
            beyond = 1.0
        place = min(int(most * (1 - np.sqrt(max(beyond - probability[value] / 2, 0.0)))), most - 1)
        if not first:
            band[value] = band[value - 1] + (place > previous or distinct[group[value]] <= most)
        beyond, previous = beyond - probability[value], place
    return band


def _yields(record: OrderRecord, group: Ints, size: int, learning: Learning) -> _Yields:
    # A line closed with nothing received was called off, which says nothing about the size of a delivery.
    delivered = (group >= 0) & (record.yield_share > 0)
    used = delivered & (record.yield_share <= _MAX_YIELD)
    implausible = _any(group, delivered & ~used, size)
    group, share = group[used], record.yield_share[used]
    weight, orders = _weights(group, record.order[used], size)
    by_share = np.lexsort((weight, share))  # so that the sums do not depend on the order of the lines
    group, share, weight = group[by_share], share[by_share], weight[by_share]
    enough = np.where(orders >= learning.min_orders, orders, np.nan)
    rate = np.round(np.bincount(group, weight * share, size) / enough, 9)
    variance = np.bincount(group, weight * (share - rate[group]) ** 2, size) / (enough - 1)
    notes = {input_notes.IMPLAUSIBLE_YIELD: implausible & ~np.isnan(enough)}
    return _Yields(orders, notes, rate, np.round(np.sqrt(variance), 6))
