"""The cheapest packs that are together worth a given sum: a covering knapsack, solved with OR-Tools."""

import math
from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, PerItem
from replen.tolerances import SUM_NOISE

# Where the greedy answer is this close to the lower bound, or its excess this small beside the sum, it stands.
_GAP_OF_COST, _GAP_OF_VALUE = 0.01, 1e-4
_MOST_BATCHES_SEARCHED = 24
_WORK_LIMIT = 0.02  # in CP-SAT's deterministic seconds, so that the answer is the same on every machine
_RESOLUTION = 1e9  # CP-SAT takes whole numbers only


@dataclass(frozen=True, slots=True)
class Offer(PerItem):
    packs: Floats  # (lines, batches) on offer
    cost: Floats  # (lines, batches): of one pack, rising along each line
    value: Floats  # of one pack of each line
    opening: Floats  # a line takes no packs, or at least this many

    def taken(self, packs: Floats) -> Floats:
        """How many come from each batch when the lines take `packs`."""
        return np.diff(np.minimum(np.cumsum(self.packs, axis=1), packs[:, None]), axis=1, prepend=0)

    def cost_of(self, packs: Floats) -> float:
        return float(np.sum(self.taken(packs) * self.cost))


@dataclass(frozen=True, slots=True)
class Filling:
    packs: Floats  # for each line
    stopped_early: bool = False


def cheapest_filling(offer: Offer, target: float, most: float = math.inf) -> Filling:
    """The packs on offer must be worth `target` in all. Those taken are never worth more than `most`."""
    lines, batches = np.nonzero(offer.packs)
    ratio = offer.cost[lines, batches] / offer.value[lines]
    cheapest_first = np.argsort(ratio, kind="stable")
    lines, batches, ratio = lines[cheapest_first], batches[cheapest_first], ratio[cheapest_first]
    value = offer.value[lines]
    worth = offer.packs[lines, batches] * value
    spent = np.clip(target - np.append(0, np.cumsum(worth)[:-1]), 0, worth)
    lower_bound, marginal_ratio = float(np.sum(spent * ratio)), ratio[spent > 0][-1]

    taken = np.minimum(np.ceil(spent / value), offer.packs[lines, batches])
    greedy = np.bincount(lines, taken, len(offer.value)).astype(np.float64)
    greedy = np.where(greedy > 0, np.maximum(greedy, offer.opening), 0)
    if greedy @ offer.value > most:
        greedy = _within(offer, most, lines, batches)
    gap = offer.cost_of(greedy) - lower_bound if greedy @ offer.value >= target * (1 - SUM_NOISE) else math.inf
    if gap <= max(_GAP_OF_COST * lower_bound, _GAP_OF_VALUE * target * (most == math.inf)):
        return Filling(greedy)
    # A better answer can differ from the bound's only in batches whose reduced cost is less than the gap.
    reduced_cost = np.abs(ratio - marginal_ratio) * value
    doubtful = (reduced_cost < gap) | (offer.taken(greedy)[lines, batches] != taken)
    searched = np.flatnonzero(doubtful)[np.argsort(reduced_cost[doubtful], kind="stable")][:_MOST_BATCHES_SEARCHED]
    found = _search(offer, (target, most), greedy, lines[searched], batches[searched])
    better = gap == math.inf or offer.cost_of(found.packs) < offer.cost_of(greedy)
    fits = target <= np.sum(found.packs * offer.value) <= most
    return Filling(found.packs if better and fits else greedy, found.stopped_early)


def _within(offer: Offer, room: float, lines: Ints, batches: Ints) -> Floats:
    """Takes from each batch in turn what still fits."""
    packs = np.zeros(len(offer.value))
    for line, batch in zip(lines.tolist(), batches.tolist(), strict=True):
        wanted = max(offer.packs[line, : batch + 1].sum(), offer.opening[line]) - packs[line]
        added = min(wanted, room // offer.value[line])
        if added > 0 and packs[line] + added >= offer.opening[line]:
            packs[line] += added
            room -= added * offer.value[line]
    return packs


def _search(offer: Offer, bounds: tuple[float, float], start: Floats, lines: Ints, batches: Ints) -> Filling:
    """Chooses afresh from the given batches, and keeps what `start` takes from the others."""
    from ortools.sat.python import cp_model

    target, ceiling = bounds
    whole = target if ceiling == math.inf else ceiling
    kept = start - np.bincount(lines, offer.taken(start)[lines, batches], len(start))
    lacking = max(target - float(np.sum(kept * offer.value)), 0)
    budget, cost = offer.cost_of(start), offer.cost[lines, batches]
    if start @ offer.value < target:
        budget += float(cost @ np.minimum(offer.packs[lines, batches], np.ceil(target / offer.value[lines])))
    most = np.minimum(offer.packs[lines, batches], np.floor(budget / cost * (1 + 1e-9)))
    most[offer.value[lines] > ceiling] = 0
    values = np.ceil(np.minimum(offer.value[lines] / whole, 1) * _RESOLUTION * 1e3)
    costs = np.rint(np.minimum(cost / budget, 1) * _RESOLUTION)

    model = cp_model.CpModel()
    packs = [model.new_int_var(0, int(limit), "") for limit in most]
    worth = cp_model.LinearExpr.weighted_sum(packs, values.astype(np.int64).tolist())
    model.add(worth >= math.ceil(lacking / whole * _RESOLUTION * 1e3))
    if ceiling < math.inf:
        model.add(worth <= math.floor((ceiling - kept @ offer.value) / whole * _RESOLUTION * 1e3))
    for line in np.unique(lines[offer.opening[lines] > np.maximum(kept[lines], 1)]):
        total = sum(packs[place] for place in np.flatnonzero(lines == line)) + int(kept[line])
        allowed = cp_model.Domain.from_intervals([[0, 0], [int(offer.opening[line]), cp_model.INT_MAX]])
        model.add_linear_expression_in_domain(total, allowed)
    model.minimize(cp_model.LinearExpr.weighted_sum(packs, costs.astype(np.int64).tolist()))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = _WORK_LIMIT
    solver.parameters.relative_gap_limit = _GAP_OF_COST
    solver.parameters.cp_model_presolve = False
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Filling(start, stopped_early=True)
    chosen = np.bincount(lines, [solver.value(variable) for variable in packs], len(start))
    return Filling(kept + chosen, stopped_early=status != cp_model.OPTIMAL)
