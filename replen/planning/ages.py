"""Stock by age: what each period's sales leave to expire."""

import numpy as np

from replen.arrays import Floats, Ints, Items, Mask, Position
from replen.compiled import kernel, subroutine
from replen.tolerances import DECIMALS


def with_fresh_stock(position: Position, items: Items) -> Position:
    """Stock that has a shelf life and no date gets the whole of it, from this period on."""
    if not items.expires.any():
        return position
    life = _lives(items)
    dated = np.zeros((len(items), 0)) if position.expiring is None else position.expiring
    expiring = np.pad(dated, ((0, 0), (0, max(int(life.max()), 1, dated.shape[1]) - dated.shape[1])))
    rows = np.flatnonzero(life > 0)
    expiring[rows, life[rows] - 1] += np.maximum(position.stock - dated.sum(axis=1), 0)[rows].round(DECIMALS)
    return position.replace(expiring=expiring)


def aged(position: Position, items: Items, received: Floats, closing: Floats) -> tuple[Floats | None, Floats]:
    """After a period that ends with the stock `closing`: the next period's `expiring`, and the waste."""
    expiring = with_fresh_stock(position, items).expiring
    if expiring is None:
        return None, np.zeros(len(items))
    rows = np.flatnonzero(items.expires)
    return expiring, _age(expiring, rows, _lives(items), items.sells_freshest, position.stock, received, closing)


def without_unsold(position: Position, items: Items, mean: Floats, year: int) -> Position:
    """Less what will expire before demand at its `mean` takes it. `position` is from `with_fresh_stock`."""
    assert position.expiring is not None
    stock, arrivals = position.stock.copy(), position.arrivals.copy()
    terms = _lives(items), items.sells_freshest, items.backorder_fraction, items.lead_time + year
    _take_out_unsold(stock, arrivals, position.expiring, np.flatnonzero(items.expires), terms, mean)
    return position.replace(stock=stock.round(DECIMALS), arrivals=np.maximum(arrivals.round(DECIMALS), 0))


def _lives(items: Items) -> Ints:
    """0 where a delivery does not expire."""
    return np.nan_to_num(items.shelf_life, posinf=0).astype(np.int64)


@subroutine
def _sell(batches: Floats, first: int, end: int, undated: float, units: float, freshest: bool) -> float:
    """Takes `units` from these batches, and from the undated stock, which is the freshest. Returns what that leaves."""
    sold = min(undated, units) if freshest else 0.0
    undated, units = undated - sold, units - sold
    for k in range(end - first):
        if units <= 0:
            break
        at = end - 1 - k if freshest else first + k
        sold = min(batches[at], units)
        batches[at] -= sold
        units -= sold
    return max(undated - units, 0.0)


@kernel
def _age(
    expiring: Floats, rows: Ints, life: Ints, freshest: Mask, opening: Floats, received: Floats, closing: Floats
) -> Floats:
    waste = np.zeros(len(life))
    for i in rows:
        batches, held = expiring[i], max(opening[i], 0.0) + received[i]
        if life[i]:
            batches[life[i] - 1] += received[i]
        _sell(batches, 0, len(batches), max(held - batches.sum(), 0.0), held - max(closing[i], 0.0), freshest[i])
        waste[i] = batches[0] if batches[0] > 1e-9 else 0.0
        for t in range(1, len(batches)):
            batches[t - 1] = batches[t]
        batches[-1] = 0.0
    return waste


@kernel
def _take_out_unsold(
    stock: Floats, arrivals: Floats, expiring: Floats, rows: Ints, terms: tuple[Ints, Mask, Floats, Ints], mean: Floats
) -> None:
    life, freshest, waiting, reach = terms
    for i in rows:
        batches = np.zeros(expiring.shape[1] + arrivals.shape[1] + 1)
        batches[: expiring.shape[1]] = expiring[i]
        dated, due = np.flatnonzero(expiring[i]), np.flatnonzero(arrivals[i])
        end = dated[-1] + 1 if len(dated) else 0
        last = max(end, due[-1] + life[i] if len(due) and life[i] else 0)
        undated, owed = max(stock[i] - batches.sum(), 0.0), max(-stock[i], 0.0)
        for t in range(min(last, reach[i], mean.shape[1])):
            came = arrivals[i, t] if t < arrivals.shape[1] else 0.0
            if life[i] and came > 0:
                batches[t + life[i] - 1] += came
                end = max(end, t + life[i])
            else:
                undated += came
            lacking = max(owed + mean[i, t] - undated - batches[t:end].sum(), 0.0)
            undated = _sell(batches, t, end, undated, owed + mean[i, t], freshest[i])
            owed = lacking - (1 - waiting[i]) * min(lacking, mean[i, t])
            on_hand = min(batches[t], expiring[i, t]) if t < expiring.shape[1] else 0.0
            stock[i] -= on_hand
            if batches[t] > on_hand:
                arrivals[i, t - life[i] + 1] -= batches[t] - on_hand
