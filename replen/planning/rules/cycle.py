"""When the next order from a supplier with an order cost is due, and the packs that each line should have in it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Ints, Items
from replen.planning.rules.cycle_sample import gamma_tables
from replen.planning.rules.cycle_search import CELLS, Lines, search, shortages
from replen.planning.rules.draft import Draft
from replen.planning.rules.exposure import demand_within
from replen.planning.rules.upcoming import AVERAGE_WAIT, ORDER_DAYS
from replen.tolerances import SUM_NOISE

_DAYS = np.append(0, ORDER_DAYS)


@dataclass(frozen=True, slots=True)
class Cycle:
    packs: Floats  # for each item, if its order is placed now
    wait: Floats  # for each purchase order, the periods until it is expected to be due; 0 for now

    @classmethod
    def of(cls, draft: Draft, rows: Ints) -> Self:
        """`rows` are the items that may join, from `Groups.where`."""
        groups = draft.purchase_orders
        packs, wait = np.zeros(len(draft.items)), np.zeros(len(groups))
        if rows.size:
            present, starts, group = np.unique(groups.of[rows], return_index=True, return_inverse=True)
            review = np.minimum.reduceat(draft.items.review[rows], starts)
            order_cost = groups.most(draft.items.supplier_order_cost)[present]
            longest = np.maximum(draft.problem.calendar.periods_per_year // review, 1)
            demand = _Demand.of(draft, rows, review[group])
            steady, own = _steady_cycles(draft, rows, demand, starts, order_cost, longest[group])
            grid = _Grid.of(draft, rows, demand, np.maximum(own, steady[group]))
            lines = _lines(draft, rows, demand, grid, _DAYS[steady[group]])
            limits = np.append(starts, len(rows))
            ahead, due = search(lines, limits, order_cost, _DAYS[steady] * 1.0, longest, gamma_tables())
            packs[rows], wait[present] = _best_packs(draft, rows, grid, lines, ahead), due * review
        return cls(packs, wait)


@dataclass(frozen=True, slots=True)
class _Demand:
    review: Ints  # periods from one order day to the next
    # (lines, periods) from now to the eve of the delivery, and then to each period until the next one could arrive.
    early: Floats
    early_variance: Floats
    # (lines, _DAYS) that each later order day adds.
    later: Floats
    later_variance: Floats

    @classmethod
    def of(cls, draft: Draft, rows: Ints, review: Ints) -> Self:
        problem, lead_time, own = draft.problem, draft.items.lead_time[rows, None], draft.items.review[rows, None]
        spans, protection = lead_time + np.minimum(np.arange(own.max() + 1), own), lead_time + own
        early = demand_within(problem, rows, np.zeros_like(rows), spans)
        year = int(problem.calendar.periods_per_year)
        further = np.minimum(np.outer(review, _DAYS), np.maximum(review, year)[:, None])
        later = demand_within(problem, rows, protection[:, 0], further)

        def variance(periods: Ints) -> Floats:
            columns = np.clip(periods - 1, 0, problem.forecast.spread.shape[1] - 1)
            return np.where(periods > 0, problem.forecast.spread[rows[:, None], columns] ** 2, 0)

        scenarios = draft.items.lead_time_scenarios.take(rows)
        lateness = np.nansum(scenarios.probability * (scenarios.lead_time - lead_time) ** 2, axis=1, keepdims=True)
        early_variance = variance(spans) + lateness * (early[:, -1:] / protection) ** 2
        added = variance(protection + np.minimum(further, year)) - variance(protection)
        return cls(review, early, early_variance, later, np.maximum(added, 0))


def _steady_cycles(
    draft: Draft, rows: Ints, demand: _Demand, starts: Ints, order_cost: Floats, longest: Floats
) -> tuple[Ints, Ints]:
    """If demand were certain: each group's cycle, and each line's own, as places in _DAYS."""
    items = draft.items
    carrying = (items.holding_cost * (1 - _backlog_share(items)))[rows] * demand.review
    holding = carrying[:, None] * np.cumsum(np.diff(demand.later) * (AVERAGE_WAIT - 0.5), axis=1)
    own = np.where(longest[:, None] >= ORDER_DAYS, (items.order_cost[rows, None] + holding) / ORDER_DAYS, np.inf)
    no_sooner = np.minimum.accumulate(own[:, ::-1], axis=1)[:, ::-1]
    together = order_cost[:, None] / ORDER_DAYS + np.add.reduceat(no_sooner, starts)
    return together.argmin(axis=1) + 1, own.argmin(axis=1) + 1


def _shortage_terms(items: Items) -> tuple[Floats, Floats]:
    """The shortage cost and the share that is backordered. A service target is the cost, paid daily, that meets it."""
    target = np.fmax(items.service_level, items.fill_rate)
    for_target = items.holding_cost * target / (1 - target)
    binds = np.where(items.shortage_derived, ~np.isnan(target), for_target > items.shortage_cost)
    return np.where(binds, for_target, items.shortage_cost), np.where(binds, 1.0, items.backorder_fraction)


def _backlog_share(items: Items) -> Floats:
    """The part of a steady cycle that is best spent with a backlog. Nobody plans to lose a sale."""
    penalty, backordered = _shortage_terms(items)
    return np.where(backordered == 1, items.holding_cost / (items.holding_cost + penalty), 0)


@dataclass(frozen=True, slots=True)
class _Grid:
    """Evenly spaced positions that span a cycle. One is the demand until the next delivery, where the cost turns."""

    lowest: Floats
    width: Floats

    @classmethod
    def of(cls, draft: Draft, rows: Ints, demand: _Demand, cycle: Ints) -> Self:
        ratio, lines = (_shortage_terms(draft.items)[0] / draft.items.holding_cost)[rows], np.arange(len(rows))
        turn, smallest = demand.early[:, -1], (draft.fewest_packs * draft.pack_yield)[rows]
        spread = np.sqrt(demand.early_variance[:, -1] + demand.later_variance[lines, cycle])
        above = 1.5 * np.maximum(demand.later[lines, cycle], smallest) + spread * (1 + np.log1p(ratio) / 2)
        backlog = above * _backlog_share(draft.items)[rows]
        below = turn - np.maximum(demand.early[:, 0] - 2 * np.sqrt(demand.early_variance[:, 0]), 0) + backlog
        width = (above + below) / (CELLS - 2)
        return cls(turn - np.ceil(below / width - SUM_NOISE) * width, width)

    def cell(self, position: Floats) -> Floats:
        return (position - self.lowest) / self.width


def _lines(draft: Draft, rows: Ints, demand: _Demand, grid: _Grid, cycle: Ints) -> Lines:
    items, width = draft.items, grid.width[:, None]
    review, holding = items.review[rows, None], items.holding_cost[rows, None]
    penalty, backordered = (term[rows, None] for term in _shortage_terms(items))
    period = np.arange(demand.early.shape[1])
    covered = (period > 0) & (period <= review)
    # A backordered unit is paid for in each period. Lost are those short at the end, less those short already.
    weight = covered * (holding + penalty * backordered)
    weight += penalty * (1 - backordered) * (1.0 * (period == review) - (period == 0))
    short = shortages(
        demand.early / width, demand.early_variance / width**2, weight, grid.lowest / grid.width, gamma_tables()
    )
    positions = grid.lowest[:, None] + width * np.arange(CELLS)
    cost = (short * width + holding * review * (positions - demand.early[:, -1:])) * demand.review[:, None] / review

    # A smallest order that outlasts the cycle acts as the line cost that would make it the economic lot.
    smallest, sold = (draft.fewest_packs * draft.pack_yield)[rows], demand.later[:, -1] + SUM_NOISE
    rate = np.maximum(demand.later[np.arange(len(rows)), np.searchsorted(_DAYS, cycle)] / cycle, sold / _DAYS[-1])
    forced = holding[:, 0] * demand.review * smallest * np.clip(smallest / rate - cycle, 0, _DAYS[-1]) / 2

    # The default cover binds only the rules, so a solver may still reach the level that is best for one order day.
    by_solver = np.where(np.isnan(items.max_cover_days[rows]), cost.argmin(axis=1), 0)
    allowed = np.maximum(grid.cell((draft.position + draft.cover_room)[rows]), by_solver)
    reached = grid.cell((draft.position + draft.packs * draft.pack_yield)[rows])
    highest = np.ceil(np.maximum(np.fmin(allowed, grid.cell(draft.ceiling[rows])), reached))
    return Lines(
        cost=cost,
        slope=(penalty * backordered * width)[:, 0] * demand.review,
        line_cost=np.maximum(items.order_cost[rows], forced),
        highest=np.clip(highest, 0, CELLS - 1).astype(np.int64),
        position=grid.cell((draft.position - draft.late_supply)[rows]),
        days=_DAYS.astype(np.float64),
        demand=demand.later / width,
        variance=demand.later_variance / width**2,
    )


def _best_packs(draft: Draft, rows: Ints, grid: _Grid, lines: Lines, ahead: Floats) -> Floats:
    """The whole packs nearest in cost to each line's level, or none where a line is not worth its cost."""
    pack, now = draft.pack_yield[rows] / grid.width, grid.cell(draft.position[rows])
    level = np.where(np.arange(CELLS) <= lines.highest[:, None], ahead, np.inf).argmin(axis=1)
    to_ceiling = np.ceil((draft.ceiling - draft.problem.position.total) / draft.pack_yield - SUM_NOISE)
    fewest = draft.fewest_packs
    most = np.fmin(draft.most_packs, np.where(to_ceiling > 0, np.maximum(to_ceiling, fewest), to_ceiling))
    most = np.maximum(most, draft.packs)[rows]
    nearest = np.maximum(np.floor((level - now) / pack)[:, None] + np.arange(2), fewest[rows, None])
    packs = np.column_stack([np.zeros(len(rows)), np.clip(nearest, 0, most[:, None])])
    cells = now[:, None] + packs * pack[:, None]
    below = np.clip(np.floor(cells), 0, CELLS - 2).astype(np.int64)
    low, high = (np.take_along_axis(ahead, below + side, axis=1) for side in (0, 1))
    paid = np.where(draft.packs[rows] > 0, 0, lines.line_cost)[:, None] * (packs > 0)
    best = (low + (cells - below) * (high - low) + paid).argmin(axis=1)
    return np.where(now < level, packs[np.arange(len(rows)), best], 0)
