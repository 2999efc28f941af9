"""The OR-Tools engine: ρ(γ) as a mixed-integer programme in facility-location form.

The steps' best totals K_t cut an item's orders into layers, and each layer is assigned to the step in which it arrives,
or to none. That has the optimum of the printed big-M form and a far tighter relaxation. The K_t need not rise, because
the cost is convex in the total: layers that arrive out of turn never cost less than in turn.
"""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.solvers.tro.engines.limits import Limits
from replen.solvers.tro.engines.model import Model
from replen.solvers.tro.engines.programme import Programme, ProgrammeResult
from replen.tolerances import PROGRAMME_NOISE


@dataclass(frozen=True, slots=True)
class MipResult:
    orders: Floats  # always within the limits; nothing at all where no solution was found
    result: ProgrammeResult


def solve_mip(
    model: Model, gamma: Floats, limits: Limits, seconds: float, gap: float = 0.0, nodes: int = -1
) -> MipResult:
    """The cheapest orders within the limits, for all the items in one programme."""
    programme, orders, placed = _programme(model, gamma, limits)
    result = programme.solve(seconds, gap, nodes)
    if result.values is None:
        return MipResult(np.zeros(orders.shape), result)
    quantities = result.values[orders]
    real = (quantities > PROGRAMME_NOISE) & ((placed < 0) | (result.values[placed] > 0.5))
    return MipResult(limits.cut_to_fit(np.where(real, quantities, 0)), result)


def relaxed_bound(model: Model, gamma: Floats, limits: Limits, seconds: float) -> float:
    """No plan costs less. Unlike the prices, it knows that a lot larger than a limit takes several orders."""
    return _programme(model, gamma, limits)[0].relaxed().solve(seconds).bound


def _programme(model: Model, gamma: Floats, limits: Limits) -> tuple[Programme, Ints, Ints]:
    """Also gives the variables of each order: its quantity, and whether it is placed."""
    programme = Programme()
    programme.constant = float(model.worst_case_cost(np.zeros_like(model.net_demand), gamma).sum())
    possible = np.isfinite(model.order_cost)
    orders = programme.variables(0.0, np.where(possible, model.largest_order[:, None], 0))
    placed = _add_layers(programme, model, model.best_totals(gamma), orders, _largest_orders(model, limits))
    add_limits(programme, limits, orders)
    return programme, orders, placed


def add_limits(programme: Programme, limits: Limits, orders: Ints) -> None:
    """Constrains `orders`, the programme's variable for each item and step."""
    constraints = np.append(programme.constraints(limits.room), -1)
    for use in limits.uses:
        if use.level is None:
            programme.add(constraints[use.constraint], np.take_along_axis(orders, use.step, axis=1), use.weight)
            continue
        item, entry = np.nonzero(use.constraint >= 0)
        stock, counted = programme.variables(np.zeros(len(item))), programme.constraints(use.level[item, entry])
        programme.add(counted[:, None], orders[item], np.arange(orders.shape[1]) <= use.step[item, entry, None])
        programme.add(counted, stock, -1)
        programme.add(constraints[use.constraint[item, entry]], stock, use.weight[item, entry])


def _largest_orders(model: Model, limits: Limits) -> Floats:
    largest = np.repeat(model.largest_order[:, None], model.net_demand.shape[1], axis=1)
    for use in limits.uses:
        if use.level is None:
            item, entry = np.nonzero(use.constraint >= 0)
            alone = limits.room[use.constraint[item, entry]] / use.weight[item, entry]
            np.minimum.at(largest, (item, use.step[item, entry]), alone)
    return largest


def _add_layers(programme: Programme, model: Model, best_totals: Floats, orders: Ints, largest: Floats) -> Ints:
    """Returns the yes-or-no variable of each order, or -1 where it has no fixed cost and needs none."""
    best_totals = np.where(np.arange(best_totals.shape[1]) < model.steps[:, None], np.maximum(best_totals, 0), 0)
    tops = np.sort(best_totals, axis=1)
    sizes = np.diff(tops, axis=1, prepend=0)
    # (items, layers, steps): a unit saves the shortage cost in each step whose K_t is above it, and is held otherwise.
    effect = np.where(
        best_totals[:, None] >= tops[:, :, None], -model.shortage_cost[:, None], model.holding_cost[:, None]
    )
    cost = np.cumsum(effect[:, :, ::-1], axis=2)[:, :, ::-1] + model.unit_cost[:, None]
    possible: Mask = np.isfinite(model.order_cost) & (largest > 0)
    item, layer, step = np.nonzero((cost < 0) & (sizes > 0)[:, :, None] & possible[:, None])

    amounts = programme.variables(cost[item, layer, step], sizes[item, layer])
    programme.add(programme.constraints(sizes)[item, layer], amounts)
    totals = programme.constraints(np.zeros(orders.shape), 0)
    programme.add(totals[item, step], amounts)
    programme.add(totals, orders, -1)

    charged, placed = possible & (model.order_cost > 0), np.full(orders.shape, -1)
    placed[charged] = programme.variables(model.order_cost[charged], 1, whole=True)
    tied = charged[item, step]
    _allow_only_if(programme, amounts[tied], placed[item, step][tied], sizes[item, layer][tied])
    capped = charged & (largest < tops[:, -1:])
    _allow_only_if(programme, orders[capped], placed[capped], largest[capped])
    return placed


def _allow_only_if(programme: Programme, amounts: Ints, placed: Ints, most: Floats) -> None:
    links = programme.constraints(np.zeros(len(amounts)))
    programme.add(links, amounts)
    programme.add(links, placed, -most)
