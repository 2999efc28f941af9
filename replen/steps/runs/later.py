"""The purchases that wait for a later task, because they share an order or a budget with those of other chunks."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from replen.arrays import Floats, Forecast, Ints, Items, OutsideUse, Position, Sources
from replen.per_item import gathered
from replen.planning.context import Policy
from replen.planning.tier import Echelon, Tier, with_baseline
from replen.steps.runs.facts import Facts


@dataclass(frozen=True, slots=True)
class Waiting:
    """A row for each such item. A warehouse's sums up all of its shops."""

    tier: Tier
    facts: Facts

    def among(self, ids: Ints) -> Self:
        rows = np.flatnonzero(np.isin(self.facts.id, ids))
        return type(self)(self.tier.take(rows), self.facts.take(rows))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """In order of id, as one chunk would have had them."""
        ids = np.sort(np.concatenate([part.facts.id for part in parts]))
        places, tiers = [np.searchsorted(ids, part.facts.id) for part in parts], [part.tier for part in parts]

        def whole(values: list[Any]) -> Any:
            return gathered(list(zip(places, values, strict=True)), len(ids))

        facts: Facts = whole([part.facts for part in parts])
        problems, echelons = [tier.problem for tier in tiers], [tier.echelon or _alone(tier) for tier in tiers]
        sources: Sources | None = whole([tier.sources for tier in tiers])
        items, sources = _renumbered(whole([one.items for one in problems]), sources, facts)
        problem = replace(
            problems[0],
            items=items,
            forecast=whole(_equally_wide([one.forecast for one in problems])),
            position=whole([_with_outside(one.position) for one in problems]),
            promised=whole([np.zeros(len(one.items)) if one.promised is None else one.promised for one in problems]),
            dated=whole([one.dated or one.position for one in problems])
            if any(one.dated for one in problems)
            else None,
            shape=whole([one.shape for one in problems]),
        )
        echelon = whole(echelons).replace(forecast=whole(_equally_wide([one.forecast for one in echelons])))
        order_day, doubts = whole([tier.order_day for tier in tiers]), whole([tier.doubts for tier in tiers])
        return cls(Tier(problem, order_day, _policies(tiers, places), sources, doubts, echelon), facts)


def _alone(tier: Tier) -> Echelon:
    nothing = np.zeros(len(tier))
    return Echelon(tier.problem.items, tier.problem.forecast, nothing, nothing, nothing.astype(bool))


def _with_outside(position: Position) -> Position:
    return position.replace(outside=position.outside or OutsideUse(*np.zeros((3, len(position.stock)))))


def _equally_wide(forecasts: list[Forecast]) -> list[Forecast]:
    """No item reads beyond its own chunk's horizon, so the padding changes nothing."""
    width = max(one.mean.shape[1] for one in forecasts)

    def widened(one: Forecast) -> Forecast:
        def padded(matrix: Floats) -> Floats:
            return np.pad(matrix, ((0, 0), (0, width - matrix.shape[1])), mode="edge")

        matrices = {name: padded(getattr(one, name)) for name in ("mean", "sigma", "spread")}
        return one.replace(**matrices, baseline=one.baseline and widened(one.baseline))

    return list(map(widened, with_baseline(forecasts)))


def _renumbered(items: Items, sources: Sources | None, facts: Facts) -> tuple[Items, Sources | None]:
    """Each chunk numbered its own suppliers and locations."""
    sellers, location = facts.sellers, pd.factorize(facts.location, sort=True)[0]
    names = pd.DataFrame({"supplier": sellers.supplier.ravel(), "scope": sellers.scope.ravel()})
    codes = names.groupby(["supplier", "scope"]).ngroup().to_numpy().reshape(sellers.supplier.shape)
    codes = np.where(sellers.supplier == "", -1, codes)
    if sources is not None:
        terms = sources.terms.replace(supplier=codes[sources.row, sources.number], location=location[sources.row])
        sources = sources.replace(terms=terms)
    return items.replace(supplier=codes[:, 0], location=location), sources


def _policies(tiers: list[Tier], places: list[Ints]) -> list[Policy]:
    """Settings that came from different tasks are equal without being the same object."""
    merged: list[Policy] = []
    for tier, own in zip(tiers, places, strict=True):
        for policy in tier.policies:
            settings = next((one.settings for one in merged if one.settings == policy.settings), policy.settings)
            merged.append(replace(policy, rows=own[policy.rows], settings=settings))
    return merged
