"""An item's promotions and prices as numbers for each period. The log of its lift is a weighted sum of them."""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.known import Drivers
from replen.periods import Calendar

PROMOTED = 0  # the share of the period with any promotion
PRICE = 1  # the log of the price over today's regular one
DISCOUNT = 2  # the log of the regular price over the price
DEEP_DISCOUNT = 3  # its square
PROMOTED_DISCOUNT = 4
OVERLAP = 5  # how many more types than one
# A promotion wears off while it lasts, and demand dips after it.
WORN, WORN_BY_DISCOUNT, AFTER, AFTER_DISCOUNT, LATELY, LATELY_DISCOUNTED = range(6, 12)
TYPES = 12  # from here on, each type's share of the period, and that times the discount
PER_TYPE = 2

_REGULAR_DAYS = 91  # the regular price is the highest of these days
_LATELY_DAYS = 21.0  # a half-life


class _Known(NamedTuple):
    """`Drivers` as a kernel takes them."""

    promotions: Ints  # where each item's begin
    first_day: Ints
    last_day: Ints
    place: Ints  # of its type; the last for one that was never seen
    hidden: Ints  # 1 if it is not announced yet
    prices: Ints
    day: Ints
    price: Floats


def feature_count(types: Ints) -> int:
    return TYPES + PER_TYPE * len(types)


def features_of(drivers: Drivers, types: Ints, periods: Ints, now: int, calendar: Calendar) -> Floats:
    """(items, periods, features) as a plan in the period `now` knows them. `periods` are consecutive; `types` rise."""
    promotions, prices = drivers.promotions, drivers.prices
    place = np.where(np.isin(promotions.type, types), np.searchsorted(types, promotions.type), len(types))
    hidden = (promotions.known_from > now).astype(np.int64)
    known = _Known(
        promotions.starts,
        promotions.first_day,
        promotions.last_day,
        place,
        hidden,
        prices.starts,
        prices.day,
        prices.price,
    )
    first = calendar.first_day(periods)
    end = first + 1 if calendar.period == "day" else calendar.first_day(periods + 1)
    features = np.zeros((promotions.size, len(periods), feature_count(types)))
    _fill(known, first, end, int(np.clip(now - periods[0], 0, len(periods) - 1)), calendar.days_per_period, features)
    return features


@kernel
def _fill(known: _Known, first: Ints, end: Ints, now: int, days_per_period: float, features: Floats) -> None:
    types = (features.shape[2] - TYPES) // PER_TYPE
    running = np.zeros(end[-1] - first[0], np.int64)  # for each day, a bit for each type
    price, regular = np.empty(len(first)), np.empty(len(first))
    week, keep = max(round(7 / days_per_period), 1), 0.5 ** (days_per_period / _LATELY_DAYS)
    for i in range(len(features)):
        x = features[i]
        running[:] = 0
        for n in range(known.promotions[i], known.promotions[i + 1]):
            for day in range(max(known.first_day[n], first[0]), min(known.last_day[n] + 1, end[-1])):
                running[day - first[0]] |= (1 - known.hidden[n]) << known.place[n]
        has_prices = known.prices[i + 1] - known.prices[i] > 1
        if has_prices:
            _period_prices(known, i, first, end, now, price)
            _highest_lately(price, max(round(_REGULAR_DAYS / days_per_period), 1), regular)
        promoted = discounted = lately = lately_discounted = 0.0
        for t in range(len(first)):
            discount = np.log(regular[t] / price[t]) if has_prices and price[t] < regular[t] else 0.0
            share = 1 / (end[t] - first[t])
            for day in range(first[t], end[t]):
                bits = running[day - first[0]]
                if bits:
                    count = bits >> types
                    for k in range(types):
                        if bits >> k & 1:
                            x[t, TYPES + PER_TYPE * k] += share
                            x[t, TYPES + PER_TYPE * k + 1] += share * discount
                            count += 1
                    x[t, PROMOTED] += share
                    x[t, OVERLAP] += share * (count - 1)
            on = min(x[t, PROMOTED], 1.0)
            x[t, PRICE] = np.log(price[t] / regular[now]) if has_prices and price[t] != regular[now] else 0.0
            x[t, DISCOUNT], x[t, DEEP_DISCOUNT], x[t, PROMOTED_DISCOUNT] = discount, discount**2, on * discount
            x[t, WORN], x[t, WORN_BY_DISCOUNT] = on * promoted, on * discounted
            x[t, AFTER], x[t, AFTER_DISCOUNT] = (1 - on) * promoted, (1 - on) * discounted
            x[t, LATELY], x[t, LATELY_DISCOUNTED] = (
                lately * (lately > 0.01),
                lately_discounted * (lately_discounted > 0.002),
            )
            lately, lately_discounted = (
                keep * lately + (1 - keep) * on,
                keep * lately_discounted + (1 - keep) * discount,
            )
            promoted = discounted = 0.0
            for before in range(max(t + 1 - week, 0), t + 1):
                promoted, discounted = promoted + x[before, PROMOTED] / week, discounted + x[before, DISCOUNT] / week


@subroutine
def _period_prices(known: _Known, i: int, first: Ints, end: Ints, now: int, price: Floats) -> None:
    """The mean over each period's days. The first price also stands for the time before it."""
    n, last = known.prices[i], known.prices[i + 1]
    current, hides = known.price[n], known.hidden[known.promotions[i] : known.promotions[i + 1]].any()
    for t in range(len(first)):
        total, changed = 0.0, False
        for day in range(first[t], end[t]):
            while n < last and known.day[n] <= day:
                if not (hides and t >= now and _is_hidden(known, i, known.day[n])):
                    current, changed = known.price[n], changed or day > first[t]
                n += 1
            total += current
        price[t] = total / (end[t] - first[t]) if changed else current


@subroutine
def _is_hidden(known: _Known, i: int, day: int) -> bool:
    """The price of a promotion that is not announced yet would give it away."""
    hidden = False
    for n in range(known.promotions[i], known.promotions[i + 1]):
        hidden |= known.hidden[n] > 0 and known.first_day[n] <= day <= known.last_day[n]
    return hidden


@subroutine
def _highest_lately(price: Floats, window: int, highest: Floats) -> None:
    at = 0
    for t in range(len(price)):
        if price[t] >= price[at]:
            at = t
        elif at < t - window:
            at = t - int(np.argmax(price[t - window : t + 1][::-1]))
        highest[t] = price[at]
