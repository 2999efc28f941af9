"""Shared limits at any scale: put a price on each, and let the dynamic programme answer for every item.

This is Dantzig-Wolfe column generation. A small linear programme mixes the plans proposed so far and sets the next
prices. Any prices prove a lower bound, and any mix that fits the limits is itself a plan.
"""

import time
from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.solvers.tro.engines.dynamic_programme import StockCharge, cheapest_plans
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Model
from replen.solvers.tro.engines.programme import Programme, ProgrammeResult
from replen.tolerances import PROGRAMME_NOISE, PROGRAMME_SHARE_NOISE, SUM_NOISE

_BLOCKS = 48  # Items propose in blocks, so that the linear programme stays small however many they are.
_SMOOTHING = 0.6  # The share of the best prices so far in the next ones, which stops them from swinging.
_MOST_ROUNDS = 300
_MEMORY = 8  # Rounds for which an unused proposal is kept.


@dataclass(frozen=True, slots=True)
class PricedPlan:
    orders: Floats  # within the limits
    bound: float  # no plan within the limits costs less
    mixed: Mask  # the few items whose orders mix several plans, and so may pay needless fixed costs
    prices: Floats


@dataclass(frozen=True, slots=True)
class _Proposals:
    owner: Ints
    cost: Floats
    used: Floats  # (proposals, constraints)
    round: Ints  # whose prices led to it; -1 for ordering nothing

    def joined(self, kept: Mask, other: "_Proposals") -> "_Proposals":
        names = ("owner", "cost", "used", "round")
        return _Proposals(*(np.concatenate([getattr(self, name)[kept], getattr(other, name)]) for name in names))


def price_limits(model: Model, gamma: Floats, limits: Limits, gap: float, deadline: float) -> PricedPlan:
    """Stops when the mix is within `gap` of the bound, or at the `deadline` on the monotonic clock."""
    blocks = min(len(model), _BLOCKS)
    block = np.arange(len(model)) % blocks

    def proposals(orders: Floats, round_: int) -> _Proposals:
        cost = np.bincount(block, model.worst_case_cost(orders, gamma)).astype(np.float64)
        return _Proposals(np.arange(blocks), cost, limits.used_by(block, blocks, orders), np.full(blocks, round_))

    pool = proposals(np.zeros_like(model.net_demand), -1)
    shares, last_used = np.ones(blocks), np.zeros(blocks)
    prices = best_prices = np.zeros(len(limits.room))
    history: list[Floats] = []
    bound, objective = -np.inf, np.inf
    for round_ in range(_MOST_ROUNDS):
        history.append(prices)
        new = proposals(_answer(model, gamma, limits, prices), round_)
        proven = new.cost.sum() + prices @ (new.used.sum(axis=0) - limits.room)
        if proven > bound:
            bound, best_prices = proven, prices
        kept = (pool.round < 0) | (last_used >= round_ - _MEMORY)
        wider = pool.joined(kept, new)
        mix = _mix(wider, limits.room)
        if mix.values is None:
            break
        pool, shares = wider, mix.values
        last_used = np.where(shares > 0, round_, np.append(last_used[kept], np.full(blocks, round_)))
        if mix.objective - bound <= max(gap, PROGRAMME_NOISE) * abs(mix.objective) or time.monotonic() > deadline:
            break
        smoothing = _SMOOTHING if mix.objective < objective * (1 - PROGRAMME_NOISE) else 0.0
        objective = mix.objective
        prices = smoothing * best_prices + (1 - smoothing) * np.maximum(-mix.duals[: len(prices)], 0)

    item, orders = [], []
    for round_ in np.unique(pool.round[shares > 0]):
        rows = np.flatnonzero(np.isin(block, pool.owner[(shares > 0) & (pool.round == round_)]))
        part = Limits(tuple(use.take(rows) for use in limits.uses), limits.room)
        nothing = np.zeros((len(rows), model.net_demand.shape[1]))
        item.append(rows)
        orders.append(_answer(model.take(rows), gamma[rows], part, history[round_]) if round_ >= 0 else nothing)
    chosen, mixed = _mix_by_item(model, gamma, limits, np.concatenate(item), np.concatenate(orders))
    return PricedPlan(chosen, bound, mixed, best_prices)


def _answer(model: Model, gamma: Floats, limits: Limits, prices: Floats) -> Floats:
    """Each item's cheapest orders when it pays for what it uses."""
    unit_cost, stock_charge = model.unit_cost.copy(), None
    for use in limits.uses:
        charge = use.lookup(prices) * use.weight
        if use.level is None:
            np.add.at(unit_cost, (np.arange(len(model))[:, None], use.step), charge)
        else:
            stock_charge = StockCharge(use.step, use.level, charge)
    return cheapest_plans(model.replace(unit_cost=unit_cost), gamma, stock_charge).orders


def _mix(proposals: _Proposals, room: Floats) -> ProgrammeResult:
    programme = Programme()
    shares = programme.variables(proposals.cost)
    programme.add(programme.constraints(room), shares[:, None], proposals.used)
    programme.add(programme.constraints(np.ones(proposals.owner.max() + 1), 1)[proposals.owner], shares)
    return programme.solve(seconds=60)


def _mix_by_item(model: Model, gamma: Floats, limits: Limits, item: Ints, orders: Floats) -> tuple[Floats, Mask]:
    """Mixes the chosen plans again item by item, after which no more items are mixed than there are constraints."""
    distinct = np.unique(np.column_stack([item, orders]), axis=0)
    item, orders = distinct[:, 0].astype(np.int64), distinct[:, 1:]
    result = np.zeros_like(model.net_demand)
    undecided = np.bincount(item) > 1
    open_ = undecided[item]
    result[item[~open_]] = orders[~open_]
    mixed = np.zeros(len(model), dtype=bool)
    if open_.any():
        item, orders, each = item[open_], orders[open_], np.arange(open_.sum())
        used = Limits(tuple(use.take(item) for use in limits.uses), limits.room).used_by(each, len(each), orders)
        cost = model.take(item).worst_case_cost(orders, gamma[item])
        owner = np.unique(item, return_inverse=True)[1]
        room = np.maximum(limits.room * (1 + SUM_NOISE) - limits.used(result), 0)
        shares = _mix(_Proposals(owner, cost, used, each), room).values
        if shares is None:  # Rounding can leave no room at all. An even mix is then cut to fit.
            shares = 1 / np.bincount(item)[item]
        shares = np.where(shares > PROGRAMME_SHARE_NOISE, shares, 0)
        np.add.at(result, item, shares[:, None] * orders)
        mixed = np.bincount(item, shares > 0, len(model)) > 1
    return limits.cut_to_fit(result), mixed
