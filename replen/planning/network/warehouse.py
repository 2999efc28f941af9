"""A warehouse and its shops as one item, with an echelon base stock.

Its position counts what the shops hold, as far as that spares the warehouse anything. Its best level is found as if
scarce stock could always go where it saves most, and the item that the solver sees is moved so as to have that level.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from replen.arrays import Floats, Forecast, Ints, Items, Mask
from replen.forecast.quantiles import demand_quantile
from replen.planning.network.shops import Shops, above_the_mean
from replen.planning.rules.groups import Groups
from replen.planning.tier import Echelon
from replen.registry import NETWORK
from replen.solvers.doubt import wait_under_lost_sales
from replen.solvers.interface import Problem
from replen.solvers.search import bisect
from replen.solvers.tro.daily.risk import excess
from replen.tolerances import SUM_NOISE

_PRICES, _HALVINGS = 20, 16
_NARROWEST, _WIDEST = 0.5, 1.25  # of the spread


@dataclass(frozen=True, slots=True)
class Warehouses:
    """Those of a tier, in the order of its rows."""

    problem: Problem
    shops: Shops
    groups: Groups  # of the shops
    correlation: Floats
    credit: Floats  # the holding cost that a unit saves further up by being here

    @classmethod
    def of(cls, problem: Problem, shops: Shops, correlation: Floats, credit: Floats) -> Self:
        return cls(problem, shops, Groups.by(shops.warehouse, shops.items.seed), correlation, credit)

    def as_items(self, asked: Floats) -> tuple[Forecast, Echelon]:
        """What the shops will draw, and the solver's item. `asked` is what each shop asks for today."""
        shops, groups, items = self.shops, self.groups, self.problem.items
        span = items.lead_time + items.review
        served = shops.served_until(np.arange(-1, shops.totals.shape[1] - 1)[None, :])
        mean, variance, before = self._when_the_order_serves(served, span)
        safety = self._safety(mean, variance, np.zeros((len(mean), 1)))[:, 0]
        counted = shops.position - self._stuck(served, span, safety, before)
        pooled = self._pooled(before)
        whole = pooled + groups.total(np.sqrt(variance)) ** 2
        forecast = self._together(shops, served, span, whole)
        if shops.forecast.baseline is not None:
            usual = shops.with_forecast(shops.forecast.baseline)
            of_usual = Warehouses(self.problem, usual, groups, self.correlation, self.credit)
            _, own, earlier = of_usual._when_the_order_serves(served, span)
            total = of_usual._pooled(earlier) + groups.total(np.sqrt(own)) ** 2
            forecast = forecast.replace(baseline=self._together(usual, served, span, total))

        costs = self._costs(mean + np.sqrt(variance))
        best = self._with_waits()._best_safety(mean, variance, pooled, span)
        fitted, surplus = _fitted(forecast, span, costs, best)
        ahead = np.take_along_axis(shops.totals, served[:, :1], axis=1)[:, 0]
        added = groups.total(counted - ahead) + surplus
        cushion = groups.total(np.maximum(safety, 0) + shops.totals[np.arange(len(mean)), served[:, 1]] - ahead)
        echelon = Echelon(costs, fitted, added, cushion, np.ones(len(items), dtype=bool))
        return self._drawn(served, safety + self._lots(served) / 2, asked, forecast), echelon

    def _when_the_order_serves(self, served: Ints, span: Ints) -> tuple[Floats, Floats, Floats]:
        """Of each shop's demand from the last transfer that an order placed now serves: its mean and variance.

        Also the variance of its demand before that.
        """
        shops, rows = self.shops, np.arange(len(served))
        last = span[self.groups.of] - 1
        end = served[rows, last + 1]
        first = np.clip(end - (shops.items.lead_time - shops.wait + shops.items.review), 0, end)
        spread = shops.forecast.spread
        before, in_all = (np.where(at > 0, spread[rows, at - 1] ** 2, 0) for at in (first, end))
        return shops.totals[rows, end] - shops.totals[rows, first], np.maximum(in_all - before, 0), before

    def _pooled(self, variance: Floats) -> Floats:
        share = self.correlation if variance.ndim == 1 else self.correlation[:, None]
        return (1 - share) * self.groups.total(variance) + share * self.groups.total(np.sqrt(variance)) ** 2

    def _safety(self, mean: Floats, variance: Floats, price: Floats) -> Floats:
        """The safety stock that each shop would keep if a unit at the warehouse were worth (shops, n) `price`."""
        shops, items = self.shops, self.shops.items
        dearer = shops.holding - self.problem.items.holding_cost[self.groups.of]
        least = items.holding_cost
        chance = np.maximum(price + dearer[:, None], least[:, None]) / (shops.shortage + shops.holding)[:, None]
        safety = above_the_mean(mean[:, None], variance[:, None], chance, (items.pack_size % 1 == 0)[:, None])
        today = shops.totals[np.arange(len(mean)), items.lead_time + items.review]
        return np.where(chance < 1, np.minimum(safety, (shops.most - today)[:, None]), -np.inf)

    def _stuck(self, served: Ints, span: Ints, safety: Floats, variance: Floats) -> Floats:
        """What each shop will hold beyond its level by then, from an excess or from ordering in lots."""
        shops, rows = self.shops, np.arange(len(served))
        today, later = (shops.totals[rows, at] for at in (served[:, 1], served[rows, span[self.groups.of]]))
        sold, over = later - today, shops.position - today - safety
        surplus = over - sold + excess(sold, np.sqrt(variance), over, 1)
        return np.asarray(np.fmax(np.maximum(surplus, self._lots(served) / 2), shops.typed - today - safety))

    def _lots(self, served: Ints) -> Floats:
        """By how much each shop's usual transfer exceeds what it lacks."""
        items = self.shops.items
        rate = self.shops.totals[np.arange(len(served)), served[:, 1]] / np.maximum(served[:, 1], 1)
        economic = np.sqrt(2 * items.order_cost * rate / items.holding_cost)
        economic = np.minimum(economic, rate * np.fmin(items.shelf_life, self.problem.calendar.periods_per_year))
        lot = np.maximum(items.smallest_order, economic - rate * items.review) - np.minimum(items.pack_size, 1)
        return np.asarray(lot * (rate > 0))

    def _with_waits(self) -> Self:
        """With a shortage worth less where sales are lost on the way to the shop, a leg that the solver cannot see."""
        items = self.shops.items
        waiting = wait_under_lost_sales(1 - items.backorder_fraction, items.lead_time // items.review)
        return replace(self, shops=replace(self.shops, shortage=self.shops.shortage / waiting))

    def _best_safety(self, mean: Floats, variance: Floats, pooled: Floats, span: Ints) -> Floats:
        """Of the whole echelon: where one more unit is expected to be worth what it costs to hold."""
        shops, groups = self.shops, self.groups
        holding = self.problem.items.holding_cost
        dearest = groups.most(shops.shortage) + holding
        edges = np.geomspace((holding - self.credit) / 8, dearest, _PRICES, axis=1)
        widths = np.diff(edges, axis=1, prepend=0)
        sold = shops.totals[np.arange(len(mean)), span[groups.of] - 1]
        lowest = -mean - sold * shops.items.backorder_fraction
        kept = groups.total(np.maximum(self._safety(mean, variance, (edges - widths / 2)[groups.of]), lowest[:, None]))
        sigma, demand = np.sqrt(pooled)[:, None] + SUM_NOISE, np.maximum(groups.total(sold), SUM_NOISE)[:, None]
        skew = np.clip(np.maximum(2 * sigma**2 / demand - 1, 0) / sigma, 1e-3, 4)

        def too_low(safety: Floats) -> Mask:
            root = np.cbrt(1 + skew * (safety[:, None] - kept) / sigma / 2)
            return np.asarray(np.sum(widths * ndtr((1 - root) * 6 / skew - skew / 6), axis=1) > holding - self.credit)

        found = bisect(too_low, kept[:, -1] - 4 * sigma[:, 0], kept[:, 0] + 8 * sigma[:, 0], _HALVINGS)
        return np.asarray((found.low + found.high) / 2)

    def _together(self, shops: Shops, served: Ints, span: Ints, variance: Floats) -> Forecast:
        """The shops' demand by the period in which it must be sent. Its variance over `span` is the one given."""
        groups, forecast, every = self.groups, shops.forecast, np.arange(len(span))
        mean = groups.total(np.diff(np.take_along_axis(shops.totals, served, axis=1), axis=1))
        noise, plain = self._pooled(forecast.sigma**2), self._pooled(forecast.spread**2)
        more = (np.maximum(variance - plain[every, span - 1], 0) / span)[:, None]
        periods = np.arange(mean.shape[1])
        noise, plain = noise + more * (periods < span[:, None]), plain + more * np.minimum(periods + 1, span[:, None])
        return Forecast(np.maximum(mean, 0), np.sqrt(noise), np.sqrt(plain), np.full(len(span), NETWORK, dtype=object))

    def _costs(self, weight: Floats) -> Items:
        """The shops' own, as a mean by their size."""
        shops, items = self.shops, self.problem.items
        weight = weight + SUM_NOISE

        def averaged(values: Floats | Mask) -> Floats:
            return self.groups.total(values * weight) / self.groups.total(weight)

        holding, shortage = items.holding_cost - self.credit, averaged(shops.shortage) + self.credit
        by_target = averaged(shops.items.shortage_derived) > 0.5
        return items.replace(
            holding_cost=holding,
            shortage_cost=shortage,
            backorder_fraction=averaged(shops.items.backorder_fraction).round(6),
            service_level=np.where(by_target, shortage / (shortage + holding), np.nan),
            fill_rate=np.full(len(items), np.nan),
            shortage_derived=by_target,
        )

    def _drawn(self, served: Ints, kept: Floats, asked: Floats, together: Forecast) -> Forecast:
        """The transfers that the shops will ask for, in a forecast's form."""
        shops = self.shops
        is_own = shops.items.seed == self.problem.items.seed[self.groups.of]
        beyond = np.where(is_own, 0, kept - shops.position)
        wanted = np.take_along_axis(shops.totals, served[:, 1:], axis=1) + beyond[:, None]
        wanted[np.arange(wanted.shape[1]) < shops.wait[:, None]] = 0
        wanted[:, 0] = np.where(is_own, wanted[:, 0], asked)
        drawn = self.groups.total(np.maximum.accumulate(wanted, axis=1))
        return together.replace(mean=np.diff(drawn, axis=1, prepend=0), baseline=None)


def _fitted(forecast: Forecast, span: Ints, costs: Items, safety: Floats) -> tuple[Forecast, Floats]:
    """With the spread at which the costs call for this safety stock. Also returns what they still call for beyond it.

    A solver that keeps less than the costs say, as under lost sales, then does so in proportion.
    """
    last = np.arange(len(span)), span - 1
    demand, spread, factor = np.cumsum(forecast.mean, axis=1)[last], forecast.spread[last], np.ones(len(span))
    chance = costs.shortage_cost / (costs.holding_cost + costs.shortage_cost)
    kept = demand_quantile(demand, spread, chance) - demand
    for _ in range(2):
        ratio = np.divide(safety, kept, out=np.ones(len(span)), where=kept > spread * factor / 2)
        factor = np.clip(factor * np.maximum(ratio, 0) ** 0.85, _NARROWEST, _WIDEST)
        kept = demand_quantile(demand, spread * factor, chance) - demand

    def scaled(one: Forecast) -> Forecast:
        sigma, spread = one.sigma * factor[:, None], one.spread * factor[:, None]
        return one.replace(sigma=sigma, spread=spread, baseline=one.baseline and scaled(one.baseline))

    return scaled(forecast), kept - safety
