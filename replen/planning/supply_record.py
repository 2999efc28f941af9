"""Lead times and yield, learnt from purchase orders: an item's own where it has enough, else its supplier's."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask, Notes, PerItem, add_note
from replen.compiled import kernel
from replen.errors import InvalidInput
from replen.kinds import MAX_LEAD_TIME, PRODUCTS
from replen.settings import Settings
from replen.settings.reorder_point import Learning

_NOISE = 1e-9
_MAX_YIELD = PRODUCTS.column("yield_rate").maximum


@dataclass(frozen=True, slots=True)
class OrderRecord:
    """One entry per order line known before the plan's date."""

    item: Ints  # row in the caller's items; -1 for another item of these suppliers
    supplier: Ints  # -1: none
    order: Ints  # equal numbers mean one purchase order
    periods: Floats  # from the order to its first receipt, or its age so far; NaN if a date is missing
    received: Mask
    late: Mask  # open and past due
    yield_share: Floats  # received / ordered for a closed or fully received line, else NaN

    def __post_init__(self) -> None:
        if len({len(getattr(self, part.name)) for part in dataclasses.fields(self)}) > 1:
            raise InvalidInput("The arrays of an OrderRecord must be equally long.")


@dataclass(frozen=True, slots=True)
class LearntSupply(PerItem):
    """NaN wherever nothing was learnt."""

    lead_time_scenarios: Floats  # as in Items
    yield_rate: Floats
    yield_sigma: Floats
    notes: Notes
    figures: dict[str, Floats]

    def notes_for(self, lead_time: Mask, yields: Mask) -> Notes:
        """The notes, kept only for the items that use the learnt lead time or the learnt yield."""
        kept: Notes = {}
        for text, mask in self.notes.items():
            add_note(kept, text, mask & (yields if "yield" in text else lead_time))
        return kept


@dataclass(frozen=True, slots=True)
class _Learnt(PerItem):
    """What the lines of each item, or of each supplier, say about one thing."""

    values: Floats  # NaN where there are too few orders
    orders: Floats
    notes: Notes


def learn_supply(record: OrderRecord, item_supplier: Ints, settings: Settings) -> LearntSupply:
    """`item_supplier` holds each item's present supplier; its orders from an earlier one teach nothing about it."""
    lead_times, own_lead_time = _own_or_suppliers(_lead_times, record, item_supplier, settings.learning)
    yields, own_yield = _own_or_suppliers(_yields, record, item_supplier, settings.learning)
    scenarios, (rate, sigma) = lead_times.values, yields.values.T
    has_lead_time = ~np.isnan(scenarios[:, 0, 0])
    imperfect = (np.abs(rate - 1) > _NOISE) | (sigma > _NOISE)

    notes: Notes = {}
    for whose, own in (("its own", True), ("its supplier's", False)):
        text = f"Learnt the lead time from {{lead_time_orders}} of {whose} orders."
        add_note(notes, text, has_lead_time & (own_lead_time == own))
        add_note(notes, f"Learnt the yield from {{yield_orders}} of {whose} orders.", imperfect & (own_yield == own))
    for text, mask in (lead_times.notes | yields.notes).items():
        add_note(notes, text, mask)
    mean = np.nansum(scenarios[:, :, 0] * scenarios[:, :, 1], axis=1)
    figures = {
        "learnt_lead_time": np.where(has_lead_time, mean, np.nan),
        "lead_time_orders": np.where(has_lead_time, lead_times.orders, np.nan),
        "learnt_yield": rate,
        "yield_orders": np.where(np.isnan(rate), np.nan, yields.orders),
    }
    width = (~np.isnan(scenarios[:, :, 0])).sum(axis=1).max(initial=0)
    return LearntSupply(scenarios[:, :width], rate, sigma, notes, figures)


def _own_or_suppliers(
    learn: Callable[[OrderRecord, Ints, int, Learning], _Learnt],
    record: OrderRecord,
    item_supplier: Ints,
    learning: Learning,
) -> tuple[_Learnt, Mask]:
    """Each item's lesson, and whether it comes from the item's own lines."""
    size = len(item_supplier)
    present = np.append(item_supplier, -1)[record.item]
    is_current = (record.supplier == present) | (record.supplier < 0) | (present < 0)
    by_item = learn(record, np.where(is_current, record.item, -1), size, learning)
    suppliers, codes = np.unique(np.concatenate([item_supplier, record.supplier]), return_inverse=True)
    by_supplier = learn(record, np.where(record.supplier < 0, -1, codes[size:]), len(suppliers), learning)
    own = (by_item.orders >= learning.min_orders) | (item_supplier < 0)
    return _Learnt.gather([(own, by_item.take(own)), (~own, by_supplier.take(codes[:size][~own]))], size), own


def _weights(group: Ints, order: Ints, size: int) -> tuple[Floats, Floats]:
    """Each line's weight, and each group's number of orders. Lines that travel together share one vote."""
    orders, order = np.unique(order, return_inverse=True)
    _, first, pair, lines = np.unique(group * len(orders) + order, True, True, True)
    return 1 / lines[pair], np.bincount(group[first], minlength=size).astype(np.float64)


def _any(group: Ints, lines: Mask, size: int) -> Mask:
    return np.bincount(group[lines], minlength=size) > 0


def _lead_times(record: OrderRecord, group: Ints, size: int, learning: Learning) -> _Learnt:
    known = (group >= 0) & np.isfinite(record.periods) & (record.received | record.late)
    group, order, received, exact = group[known], record.order[known], record.received[known], record.periods[known]
    periods = np.ceil(np.minimum(exact, MAX_LEAD_TIME) - _NOISE)

    # Where deliveries take a while, an order received on its own date was typed in when the goods came.
    positive, zero = received & (exact > 0), received & (exact == 0)
    slow = np.bincount(group[positive], periods[positive] - learning.quick_lead_time, size) > _NOISE
    delivered = positive | (zero & ~slow[group])
    longest = np.full(size, -1.0)
    np.maximum.at(longest, group[delivered], periods[delivered])

    overdue = ~received & (exact > 0) & (longest[group] >= 0)
    cap = np.ceil(learning.overdue_cap * np.maximum(longest, 1))[group]
    notes = {
        "Left out orders received before their order date.": _any(group, received & (exact < 0), size),
        "Left out orders received on their order date, as entered after the fact.": _any(group, zero, size) & slow,
        "Every order was received in the period it was placed in. If they are entered late, give a lead time.": (
            longest == 0
        ),
        "Overdue orders count towards the lead time.": _any(group, overdue, size),
        "Some open orders are far older than any delivery took. Close them if they will not come.": (
            _any(group, overdue & (periods > cap), size)
        ),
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
    notes = {text: mask & (orders >= learning.min_orders) for text, mask in notes.items()}
    return _Learnt(_scenarios(group, periods, probability, size, learning.scenarios), orders, notes)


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


def _scenarios(group: Ints, periods: Floats, probability: Floats, size: int, most: int) -> Floats:
    """Each group's distribution as it is if it has at most `most` lead times, else the means of that many bands."""
    ended = probability > 0
    keys, value = np.unique(group[ended] * (MAX_LEAD_TIME + 1) + periods[ended].astype(np.int64), return_inverse=True)
    group, lead_time = np.divmod(keys, MAX_LEAD_TIME + 1)
    probability = np.bincount(value, probability[ended]).astype(np.float64)
    band = _bands(group, probability, np.bincount(group, minlength=size), most)
    odds = np.bincount(group * most + band, probability, size * most).reshape(size, most)
    sums = np.bincount(group * most + band, probability * lead_time, size * most).reshape(size, most)
    odds = np.where(odds > 0, odds, np.nan)
    return np.stack([np.floor(sums / odds + 0.5), odds / np.nansum(odds, axis=1, keepdims=True)], axis=2)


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


def _yields(record: OrderRecord, group: Ints, size: int, learning: Learning) -> _Learnt:
    # A line closed with nothing received was called off, which says nothing about the size of a delivery.
    delivered = (group >= 0) & (record.yield_share > 0)
    used = delivered & (record.yield_share <= _MAX_YIELD)
    text = "The yield leaves out lines on which over twice the order came. Check their units."
    implausible = _any(group, delivered & ~used, size)
    group, share = group[used], record.yield_share[used]
    weight, orders = _weights(group, record.order[used], size)
    by_share = np.lexsort((weight, share))  # so that the sums do not depend on the order of the lines
    group, share, weight = group[by_share], share[by_share], weight[by_share]
    enough = np.where(orders >= learning.min_orders, orders, np.nan)
    rate = np.round(np.bincount(group, weight * share, size) / enough, 9)
    variance = np.bincount(group, weight * (share - rate[group]) ** 2, size) / (enough - 1)
    values = np.column_stack([rate, np.round(np.sqrt(variance), 6)])
    return _Learnt(values, orders, {text: implausible & ~np.isnan(enough)})
