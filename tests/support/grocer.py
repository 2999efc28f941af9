"""A made-up chain whose promotions and prices work in a known way."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import History, Items, Overrides
from replen.known import ALWAYS, Drivers, Prices, Promotions
from replen.periods import Calendar
from replen.planning.context import Chunk

WEEKS = Calendar("week")
FIRST = 2600  # a week in 2019
DISPLAY, LEAFLET = 1, 2


@dataclass
class Grocer:
    """Each is (items, weeks)."""

    mean: np.ndarray
    demand: np.ndarray
    baseline: np.ndarray
    display: np.ndarray
    leaflet: np.ndarray
    price: np.ndarray
    product: np.ndarray  # (items,)
    category: np.ndarray

    @property
    def promoted(self):
        return self.display | self.leaflet

    def drivers(self):
        size, days = len(self.product), WEEKS.first_day(FIRST + np.arange(self.mean.shape[1]))
        promotions = sorted(
            (row, days[week], days[week] + 6, type_, ALWAYS)
            for type_, running in ((DISPLAY, self.display), (LEAFLET, self.leaflet))
            for row, week in zip(*np.nonzero(running), strict=True)
        )
        changes = np.nonzero(np.diff(self.price, prepend=0))
        prices = Prices.of(size, *zip(changes[0], days[changes[1]], self.price[changes], strict=True))
        return Drivers(Promotions.of(size, *promotions), prices, Overrides.none(size), self.product, self.category)

    def chunk(self, *, told=True, **columns):
        history = History.of(self.demand, FIRST).replace(drivers=self.drivers() if told else None)
        terms = {"lead_time": 1, "order_cost": 0, "holding_cost": 1, "shortage_cost": 9, "backorder_fraction": 0}
        return Chunk.of(Items.of(len(self.product), **terms | columns), history)


def grocer(
    products=12,
    shops=6,
    weeks=130,
    *,
    display=2.0,
    leaflet=3.0,
    elasticity=-2.0,
    dip=1.0,
    variety=0.2,
    luck=0.3,
    seed=0,
):
    """A product's promotions run in most of its shops at once. `luck` is how far each strays from its mean lift."""
    random = np.random.default_rng(seed)
    product, shape = np.repeat(np.arange(products), shops), (products * shops, weeks)

    def runs(chance):
        return (random.random((products, weeks)) < chance)[product] & (random.random(shape) < 0.85)

    on_display, in_leaflet = runs(0.12), runs(0.1)
    promoted = on_display | in_leaflet
    cut = random.choice([1, 0.85, 0.7, 0.6], (products, weeks))[product]
    price = np.where(promoted | runs(0.06), cut, 1.0) * 2
    strength = random.lognormal(0, variety, (3, products))[:, product, None]
    log_lift = strength[0] * np.log(display) * on_display + strength[1] * np.log(leaflet) * in_leaflet
    log_lift += strength[2] * elasticity * np.log(price / 2)
    baseline = random.lognormal(3.3, 0.6, (len(product), 1)) * np.exp(random.normal(0, 0.02, shape).cumsum(axis=1))
    mean = baseline * np.exp(log_lift) * np.where(np.roll(promoted, 1, axis=1) & ~promoted, dip, 1)
    strays = (random.normal(size=(products, weeks))[product] + random.normal(size=shape)) * luck / np.sqrt(2)
    demand = random.poisson(mean * random.gamma(40, 1 / 40, shape) * np.exp((strays - luck**2 / 2) * promoted))
    return Grocer(mean, demand * 1.0, baseline, on_display, in_leaflet, price, product, product % 2)
