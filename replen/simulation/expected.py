"""What a projection sells and lacks. Its demand is the forecast, and its shortage what the spread implies."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc, gammaln

from replen.arrays import Floats, Ints, Items
from replen.planning.balance import Balance, balance
from replen.simulation.open_orders import uniform_draws
from replen.simulation.rolling import RollingForecast
from replen.tolerances import SUM_NOISE

_PHASE_DRAW = 3
_LUMPY = 2  # periods of mean demand that a usual sale must exceed
_FAR_ABOVE = 8  # standard deviations, beyond which no shortage is worth working out


@dataclass(frozen=True, slots=True)
class Expected:
    """One period of each item."""

    received: Floats
    demand: Floats
    stock: Balance
    unserved: Floats  # of the period's demand, from stock
    backlog: Floats  # at its end
    on_hand: Floats
    risk: Floats  # that it ends with a shortage


class ExpectedSales:
    """A slow mover that sold a fraction each period would reorder too early. It sells in lumps, at seeded times."""

    def __init__(self, items: Items, rolling: RollingForecast, firm: Floats, seed: int) -> None:
        """`firm` is the customer orders within the mean, as (items, periods to project)."""
        self._items, self._rolling, self._period, periods = items, rolling, 0, firm.shape[1]
        mean, sigma = np.maximum(rolling.forecast.mean[:, :periods] - firm, 0), rolling.forecast.sigma[:, :periods]
        total, squares = (np.maximum(values.sum(axis=1), 1e-12) for values in (mean, mean**2))
        lump = (squares + np.sum(sigma**2, axis=1)) / total
        is_lumpy = lump > _LUMPY * squares / total
        self._in_units = is_lumpy & (items.pack_size % 1 == 0)
        self._phase = uniform_draws(items.seed, seed, _PHASE_DRAW)
        lump = np.where(self._in_units, np.maximum(lump.round(), 1), lump)[is_lumpy, None]
        lumps = np.floor(mean[is_lumpy].cumsum(axis=1) / lump + self._phase[is_lumpy, None])
        self._demand = rolling.forecast.mean[:, :periods].copy()
        self._demand[is_lumpy] = np.diff(lumps, axis=1, prepend=0) * lump + firm[is_lumpy]
        self.is_lumpy = is_lumpy
        # Running sums, from 0.
        self._sold, self._expected_lost = np.zeros((2, len(items), periods + 1))
        self._lost = np.zeros(len(items))
        scenarios = items.lead_time_scenarios
        late = np.ceil(scenarios.lead_time) - (scenarios.usual + scenarios.rounded_off)[:, None]
        self._lead_time_variance = np.nansum(late**2 * scenarios.probability, axis=1)

    def advance(self, opening: Floats, came: Floats, shipped: Floats, lead_time: Ints) -> Expected:
        """The stock of this period was fixed a lead time ago, and has met uncertain demand since."""
        t, rows, waiting = self._period, np.arange(len(opening)), self._items.backorder_fraction
        first, received = np.maximum(t - lead_time, 0), came - shipped
        supply = opening + received + self._sold[:, t] - self._sold[rows, first]
        gone = self._expected_lost[:, t] - self._expected_lost[rows, first]
        (before, early), (after, late) = (self._rolling.between(first, end) for end in (t, t + 1))
        delays = self._lead_time_variance * (after / (t + 1 - first)) ** 2 * (t >= lead_time)
        backlog, risk = _shortfall(supply, after - gone, late + delays, self._in_units / 2)
        unserved = np.clip(backlog - _shortfall(supply, before - gone, early + delays, 0)[0], 0, after - before)

        demand = self._demand[:, t]
        stock, is_certain = balance(opening, received, demand, waiting), late + delays == 0
        self._expected_lost[:, t + 1] = self._expected_lost[:, t] + unserved * (1 - waiting)
        due = self._expected_lost[:, t + 1] - self._lost
        due = np.where(self._in_units, np.floor(due + self._phase), due)
        more = np.where(is_certain, 0, np.clip(due - stock.lost, 0, stock.served))
        stock = Balance(stock.available, stock.served - more, stock.lost + more, stock.closing + more)
        self._lost += stock.lost
        self._sold[:, t + 1], self._period = self._sold[:, t] + demand - stock.lost, t + 1
        on_hand = waiting * (supply - after + gone + backlog) + (1 - waiting) * np.maximum(stock.closing, 0)
        return Expected(came, demand, stock, unserved, backlog * waiting, np.maximum(on_hand, 0), risk)


def _shortfall(supply: Floats, mean: Floats, variance: Floats, half: Floats | int) -> tuple[Floats, Floats]:
    """By how much gamma demand exceeds the supply on average, and the chance that it does by `half` a unit."""
    short = np.maximum(mean - supply, 0)
    risk = (short > SUM_NOISE).astype(np.float64)
    rows = np.flatnonzero(
        (variance > 0) & (mean > 0) & (supply >= 0) & (supply < mean + _FAR_ABOVE * np.sqrt(variance))
    )
    rate = mean[rows] / variance[rows]
    shape, scaled = mean[rows] * rate, np.maximum(supply[rows] * rate, 1e-300)
    risk[rows] = above = gammaincc(shape, scaled)
    density = np.exp(shape * np.log(scaled) - scaled - gammaln(shape + 1))
    short[rows] = np.maximum((mean - supply)[rows] * above + mean[rows] * density, short[rows])
    if not isinstance(half, int) and (whole := half[rows] > 0).any():
        risk[rows[whole]] = gammaincc(shape[whole], (scaled + half[rows] * rate)[whole])
    return short, risk
