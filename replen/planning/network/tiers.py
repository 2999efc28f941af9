"""Plans a network from the shops up to the purchases, and then ships from the top down."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from replen.arrays import Floats, Forecast, Ints, Mask, add_note
from replen.messages import supply_notes
from replen.network import Network, rows_of
from replen.per_item import end_to_end
from replen.planning.network.moves import Spare
from replen.planning.network.rationing import ration
from replen.planning.network.shops import Shops, above_the_mean
from replen.planning.network.warehouse import Warehouses
from replen.planning.ordering import plan_tier
from replen.planning.plan import Plan
from replen.planning.tier import Echelon, Tier, with_baseline
from replen.sharing import share_an_order, solved_together
from replen.tolerances import DECIMALS

# A shop's stock cannot help another shop. So however little more it costs to hold there, it is charged this share.
_LEAST_HOLDING, _LEAST_FOR_ONE_SHOP = 0.7, 0.02


@dataclass(frozen=True, slots=True)
class _Step:
    """One tier below the purchases."""

    rows: Ints
    plan: Plan  # with what each item asks for
    shops: Shops  # its items, and then the own customers of the tier above


@dataclass(frozen=True, slots=True)
class Chain:
    """A chunk whose shops have asked. What is left is to buy, and to ship."""

    whole: Tier
    bought: Ints
    purchases: Tier  # of those rows
    spare: Spare | None
    steps: list[_Step]  # from the top down

    @classmethod
    def of(cls, whole: Tier, correlation: Floats | None) -> Self:
        network, settings = Network.of(whole.problem.items), whole.problem.settings
        tiers, credit = network.tiers, _credits(whole, network)
        steps, spare = list[_Step](), list[Spare]()
        for depth, rows in reversed(list(enumerate(tiers))):
            tier = whole.take(rows)
            if len(tiers) > 1:
                tier = _with_costs(tier, credit[rows])
            if steps and correlation is not None:
                tier, shops = _with_shops(tier, steps[0], correlation[rows], credit[rows])
                steps[0] = replace(steps[0], shops=shops)
            tier = tier.without_unsold()
            spare += [Spare.of(tier.problem)] if settings.moves.allowed else []
            if depth:
                plan = plan_tier(tier if settings.limits.budget is None else tier.with_changes({"limits.budget": None}))
                above = np.searchsorted(tiers[depth - 1], network.warehouse[rows])
                steps.insert(0, _Step(rows, plan, Shops.of(tier, plan.orders.ceiling, above)))
        joined = end_to_end(spare, [len(one.seed) for one in spare]) if spare else None
        return cls(whole, tiers[0], tier, joined, steps)

    def shipped(self, rows: Ints, plan: Plan | None) -> list[tuple[Ints, Plan]]:
        """Each tier's rows and plan. `plan` is for some `rows` of the purchases, or None if all are made later."""
        problem, parts = self.whole.problem, [] if plan is None else [(self.bought[rows], plan)]
        position, items = problem.position, problem.items
        held = position.stock + (position.arrivals[:, 0] if position.received is None else position.received)
        # A purchase that hangs on other products is settled only after the transfers.
        at_once = ~(solved_together(items, problem.settings) | share_an_order(items)) | items.is_transferred
        above = self.bought
        for step in self.steps:
            for own, one in parts[-1:]:
                held[own] += one.quantity * items.yield_rate[own] * (one.lead_time == 0) * at_once[own]
                if one.extra is not None and (moves := one.extra.only(one.extra.terms.is_transferred)).row.size:
                    np.subtract.at(held, rows_of(moves.terms.from_seed, items.seed), moves.quantities.quantity)
            parts.append((step.rows, _rationed(step, held[above].round(DECIMALS))))
            above = step.rows
        return parts


def _credits(whole: Tier, network: Network) -> Floats:
    """The part of each item's holding cost that would be paid at its warehouse anyway."""
    holding, above = whole.problem.items.holding_cost, network.warehouse
    shops = np.bincount(above[above >= 0], minlength=len(above))[above]
    least = np.maximum(_LEAST_HOLDING * (1 - 1 / np.maximum(shops, 1)), _LEAST_FOR_ONE_SHOP)
    return np.where(above >= 0, np.minimum(holding[above], holding * (1 - least)), 0)


def _with_costs(tier: Tier, credit: Floats) -> Tier:
    """A target is raised as far as the costs would be, which makes up for the times when the warehouse is short."""
    items, size = tier.problem.items, len(tier)
    kept = 1 - credit / items.holding_cost
    costs = items.replace(
        holding_cost=items.holding_cost - credit,
        shortage_cost=items.shortage_cost + credit,
        service_level=1 - (1 - items.service_level) * kept,
        fill_rate=1 - (1 - items.fill_rate) * kept,
    )
    return replace(
        tier, echelon=Echelon(costs, tier.problem.forecast, np.zeros(size), np.zeros(size), np.zeros(size, dtype=bool))
    )


def _with_shops(tier: Tier, below: _Step, correlation: Floats, credit: Floats) -> tuple[Tier, Shops]:
    """The tier with each warehouse as one item, and all that draw on its warehouses."""
    assert tier.echelon is not None
    problem, rows, shops = tier.problem, np.unique(below.shops.warehouse), below.shops
    span = np.arange(problem.forecast.mean.shape[1]) < (problem.items.lead_time + problem.items.review)[rows, None]
    selling = rows[np.any(problem.forecast.mean[rows] > 0, axis=1, where=span)]
    if selling.size:
        parts = [shops, Shops.of_own_customers(problem, selling)]
        parts = [
            one.replace(forecast=own)
            for one, own in zip(parts, with_baseline([one.forecast for one in parts]), strict=True)
        ]
        shops = end_to_end(parts, [len(below.rows), len(selling)])
    warehouses = Warehouses.of(problem.take(rows), shops, correlation[rows], credit[rows])
    drawn, echelon = warehouses.as_items(np.pad(below.plan.quantity, (0, len(selling))))
    notes = {note: mask[rows] & np.isin(rows, selling) for note, mask in problem.forecast.notes.items()}
    others = np.setdiff1d(np.arange(len(tier)), rows)

    def merged(own: Forecast) -> Forecast:
        first, second = with_baseline([problem.forecast.take(others), own])
        return Forecast.gather([(others, first), (rows, second)], len(tier))

    together = Echelon.gather([(others, tier.echelon.take(others)), (rows, echelon)], len(tier))
    problem = replace(problem, forecast=merged(drawn.replace(notes=notes)))
    return replace(tier, problem=problem, echelon=together.replace(forecast=merged(echelon.forecast))), shops


def _rationed(step: _Step, available: Floats) -> Plan:
    shops, quantities, size = step.shops, step.plan.quantities, len(step.rows)
    own = shops.take(slice(size, None))
    chance = own.items.holding_cost / (own.holding + own.shortage)
    mean, variance = own.forecast.mean[:, 0], own.forecast.sigma[:, 0] ** 2
    kept = np.ceil((mean + above_the_mean(mean, variance, chance, False)) / own.items.pack_size) * own.items.pack_size
    asked = quantities.quantity
    granted = ration(shops, np.concatenate([asked, kept]), available)[:size]
    cut: Mask = granted < asked
    if not cut.any():
        return step.plan
    notes, figures = quantities.notes, quantities.figures
    if step.plan.grounds is not None:
        stands = ~cut | (granted > 0)
        notes = {note: mask & (stands | (note == supply_notes.EXPIRES_UNSOLD)) for note, mask in notes.items()}
        add_note(notes, supply_notes.RATIONED, cut & (granted > 0))
        add_note(notes, supply_notes.NOT_SENT, cut & (granted == 0))
        figures = figures | {"asked": np.where(cut, asked, np.nan), "not_sent": np.where(cut, asked - granted, np.nan)}
    return step.plan.replace(quantities=quantities.replace(quantity=granted, notes=notes, figures=figures))
