"""The features' weights, pooled: an item leans on its product, that on its category, and that on the catalogue."""

from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask
from replen.forecast.lifts import features as names
from replen.forecast.lifts.regression import Evidence
from replen.known import Drivers

# How far the weights of each level stray from those above it, as multiples of their variety.
_CATALOGUE, _CATEGORY, _PRODUCT, _ITEM = 10.0, 1.0, 1.0, 0.7
_SHARED_LUCK = 0.3  # the correlation of a product's errors between its locations


@dataclass(frozen=True, slots=True)
class _Level:
    codes: Ints  # rising
    weights: Floats
    members: Ints

    def find(self, codes: Ints) -> tuple[Ints, Ints]:
        """Each code's place, and the members that it had in the sample."""
        place = np.minimum(np.searchsorted(self.codes, codes), len(self.codes) - 1)
        return place, np.where(self.codes[place] == codes, self.members[place], 0)


@dataclass(frozen=True, slots=True)
class PooledWeights:
    variance: Floats  # the square of each feature's variety
    catalogue: Floats
    categories: _Level
    products: _Level

    @classmethod
    def none(cls, count: int) -> "PooledWeights":
        nobody = _Level(np.zeros(1, dtype=np.int64), np.zeros((1, count)), np.zeros(1, dtype=np.int64))
        return cls(_usual_variety(np.zeros(count)) ** 2, np.zeros(count), nobody, nobody)

    @classmethod
    def of(cls, evidence: Evidence, drivers: Drivers) -> "PooledWeights":
        """Sums the evidence up the levels, and then solves them from the top down."""
        products, first, product = np.unique(drivers.product, return_index=True, return_inverse=True)
        categories, category = np.unique(drivers.category[first], return_inverse=True)
        locations, nothing = np.bincount(product), np.zeros(evidence.moment.shape[1])
        worth, widest = 1 / (1 + _SHARED_LUCK * (locations - 1)), (_CATALOGUE * _usual_variety(nothing)) ** 2
        overall = _posterior(
            np.tensordot(worth[product], evidence.gram, 1), worth[product] @ evidence.moment, nothing, widest
        )
        variance = _usual_variety(overall) ** 2
        grams, moments = _passed_up(evidence.gram, evidence.moment, _ITEM**2 * variance, product)
        by_product = grams * worth[:, None, None], moments * worth[:, None]
        by_category = _passed_up(*by_product, _PRODUCT**2 * variance, category)
        whole = _passed_up(*by_category, _CATEGORY**2 * variance, np.zeros(len(categories), dtype=np.int64))
        catalogue = _posterior(*whole, nothing, widest)[0]
        of_categories = _posterior(*by_category, catalogue, _CATEGORY**2 * variance)
        of_products = _posterior(*by_product, of_categories[category], _PRODUCT**2 * variance)
        return cls(
            variance,
            catalogue,
            _Level(categories, of_categories, np.bincount(category)),
            _Level(products, of_products, locations),
        )

    def expected(self, drivers: Drivers) -> Floats:
        """Each item's weights before its own history is heard."""
        category, in_category = self.categories.find(drivers.category)
        product, in_product = self.products.find(drivers.product)
        mean = np.where(in_category[:, None] > 0, self.categories.weights[category], self.catalogue)
        return np.where(in_product[:, None] > 0, self.products.weights[product], mean)

    def given(self, evidence: Evidence, drivers: Drivers, unseen: Mask | bool = False) -> Floats:
        """And after. It may stray further where its product, its category or an `unseen` feature was not sampled."""
        is_new_product = self.products.find(drivers.product)[1] == 0
        is_new_category = self.categories.find(drivers.category)[1] == 0
        multiple = _ITEM**2 + is_new_product * (_PRODUCT**2 + is_new_category * _CATEGORY**2)
        variance = (multiple[:, None] + _CATALOGUE**2 * unseen) * self.variance
        return _posterior(evidence.gram, evidence.moment, self.expected(drivers), variance)


def _usual_variety(catalogue: Floats) -> Floats:
    """How far like items' weights usually lie apart. Where promotions do more, they also differ more."""
    usual = np.full(len(catalogue), 0.25)  # for those that are logs of prices
    usual[[names.PROMOTED, *range(names.TYPES, len(usual), names.PER_TYPE)]] = 0.1
    usual[[names.WORN_BY_DISCOUNT, names.AFTER_DISCOUNT, names.LATELY_DISCOUNTED]] = 0.1
    usual[[names.OVERLAP, names.WORN, names.AFTER, names.LATELY]] = 0.03
    return np.asarray(np.hypot(usual, 0.15 * catalogue))


def _passed_up(gram: Floats, moment: Floats, variance: Floats, parent: Ints) -> tuple[Floats, Floats]:
    """What the members' evidence says of their parents' weights, from which their own stray by `variance`."""
    count = moment.shape[1]
    passed = np.linalg.solve(np.eye(count) + gram * variance, np.concatenate([gram, moment[:, :, None]], axis=2))
    sums = np.zeros((parent.max() + 1, count, count + 1))
    np.add.at(sums, parent, passed)
    return sums[:, :, :count], sums[:, :, count]


def _posterior(gram: Floats, moment: Floats, mean: Floats, variance: Floats) -> Floats:
    precision = np.eye(moment.shape[-1]) / variance[..., None]
    return np.asarray(np.linalg.solve(gram + precision, (moment + mean / variance)[..., None])[..., 0])
