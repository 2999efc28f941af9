"""The sum behind each item's quantity, in the rounded numbers that a buyer is shown. They add up exactly."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Items, Mask, PerItem, Position
from replen.periods import Calendar
from replen.planning.rules.rounding import packs_for, units_in
from replen.planning.step import Plan
from replen.tolerances import DECIMALS, QUANTITY_NOISE, SAMPLED_NOISE

_MOST_DECIMALS = 3


@dataclass(frozen=True, slots=True)
class Breakdowns(PerItem):
    """The fields of `records.recommendations.Breakdown`, which describes them. NaN stands for None."""

    periods: Floats
    sales: Floats
    lost: Floats
    safety_stock: Floats
    stock: Floats
    on_order: Floats
    late: Floats
    lacking: Floats
    lot: Floats
    further_periods: Floats  # infinite for more than a year
    packed: Floats
    quantity: Floats


def break_down(
    items: Items, forecast: Forecast, position: Position, plan: Plan, calendar: Calendar, period: int
) -> Breakdowns:
    """Works for any solver: what it does not say is inferred from its need."""
    orders, rows = plan.orders, np.arange(len(items))
    # The forecast may be longer for the sake of other items, and no item's sum may depend on that.
    horizon = np.minimum(items.lead_time + items.review + round(calendar.periods_per_year), forecast.mean.shape[1])
    periods = _periods_covered(items, plan, period).clip(1, horizon)
    to_date = np.cumsum(forecast.mean, axis=1)
    demand = to_date[rows, periods - 1]
    lost = np.zeros(len(items)) if orders.lost is None else np.nan_to_num(orders.lost).clip(0, demand)
    in_time = np.arange(position.arrivals.shape[1]) < periods[:, None]
    on_order, late = (np.sum(position.arrivals, axis=1, where=which) for which in (in_time, ~in_time))
    safety_stock = _safety_stock(plan, demand - lost, position.stock + on_order)

    scale = _scale(np.fmax(demand - lost, np.abs(safety_stock)), items.pack_size)
    fine = np.maximum(scale, 100)
    stock, on_order, late = (np.rint(units * fine) / fine for units in (position.stock, on_order, late))
    packed = _packed(orders.need, plan.quantity > 0, items)
    reached = np.where(packed > 0, stock + on_order + packed, np.nan)
    sales, safety_stock = _rounded_parts(demand - lost, safety_stock, reached, scale)
    lacking = (sales + np.nan_to_num(safety_stock) - stock - on_order).round(DECIMALS)

    all_but_packed = (packed - orders.need < 1) & (items.yield_rate == 1)
    lot = np.where(all_but_packed, packed, np.maximum(_up(orders.need, scale), 1 / scale))
    lot[(packed == 0) | _is_rounding(lacking, orders.need, packed, items, scale)] = np.nan
    return Breakdowns(
        periods=periods.astype(np.float64),
        sales=sales,
        lost=np.rint(lost * scale) / scale,
        safety_stock=safety_stock,
        stock=stock,
        on_order=on_order,
        late=late,
        lacking=lacking,
        lot=lot,
        further_periods=_further_periods(to_date, periods, horizon, lot - lacking),
        packed=np.where(packed > 0, packed, np.nan),
        quantity=plan.quantity,
    )


def _periods_covered(items: Items, plan: Plan, period: int) -> Ints:
    """Until the next order can arrive, which under a periodic policy is that of its next review."""
    next_review = np.nan if plan.orders.next_review is None else plan.orders.next_review
    return np.asarray(plan.lead_time + np.fmax(next_review - period, items.review), dtype=np.int64)


def _safety_stock(plan: Plan, sales: Floats, supply: Floats) -> Floats:
    """NaN where the solver gives none and orders nothing, since any level below the stock would explain that."""
    orders = plan.orders
    found = np.where(orders.need > QUANTITY_NOISE, supply + orders.need - sales, np.nan)
    # A reorder point has the last word, so that the sum calls for an order just when the solver does.
    for given in (orders.safety_stock, None if orders.reorder_point is None else orders.reorder_point - sales):
        if given is not None:
            found = np.where(np.isfinite(given), given, found)
    return found


def _scale(size: Floats, pack_size: Floats) -> Floats:
    """10 to the number of decimals to show: more for small numbers, and for what is bought in fractions."""
    decimals = np.maximum(np.select([size >= 10, size >= 1], [0, 1], 2), np.ceil(-np.log10(pack_size)))
    return np.asarray(10.0 ** np.minimum(decimals, _MOST_DECIMALS))


def _up(units: Floats, scale: Floats) -> Floats:
    return np.asarray(np.ceil(units * scale - SAMPLED_NOISE) / scale + 0.0)


def _rounded_parts(sales: Floats, safety_stock: Floats, reached: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """Their sum is rounded up, unless down gives the position that the order reaches. The larger fraction goes up."""
    kept = np.nan_to_num(safety_stock)
    total, down = np.rint(_up(sales + kept, scale) * scale), np.floor((sales + kept) * scale)
    total = np.where(np.abs(down / scale - reached) < QUANTITY_NOISE, down, total)
    (whole_sales, over_sales), (whole_kept, over_kept) = (np.divmod(part * scale, 1) for part in (sales, kept))
    spare = total - whole_sales - whole_kept
    kept = whole_kept + ((spare > 1) | ((spare > 0) & (over_kept > over_sales)))
    return (total - kept) / scale, np.where(np.isnan(safety_stock), np.nan, kept / scale)


def _packed(units: Floats, wanted: Mask, items: Items) -> Floats:
    return units_in(packs_for(units, wanted, items), items)


def _is_rounding(lacking: Floats, need: Floats, packed: Floats, items: Items, scale: Floats) -> Mask:
    """Where the solver's need is what is lacking, but for the decimals shown and the supplier's packs."""
    same = (np.abs(need - lacking) < 1 / scale) | (_packed(lacking, packed > 0, items) == packed)
    one_pack_fewer = (packed < lacking) & (lacking < packed + items.pack_size) & (items.yield_rate == 1)
    return np.asarray((lacking > 0) & (same | one_pack_fewer))


def _further_periods(to_date: Floats, periods: Ints, horizon: Ints, extra: Floats) -> Floats:
    """How long `extra` units last after `periods`. NaN where no demand is forecast to take any of them."""
    further, every = np.full(len(extra), np.nan), np.arange(len(extra))
    rows = np.flatnonzero((extra > 0) & (to_date[every, horizon - 1] > to_date[every, periods - 1]))
    used_up_at = to_date[rows, periods[rows] - 1] + extra[rows] + QUANTITY_NOISE
    covered = np.count_nonzero(to_date[rows] <= used_up_at[:, None], axis=1)
    further[rows] = np.where(covered < horizon[rows], covered - periods[rows], np.inf)
    return further
