"""The test beds' instances as items, with copies that each have their own demand."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from replen.arrays import Floats, Ints, Items, PerItem, Sources

HISTORY, WARM_UP = 500, 100  # days; the second are simulated and not charged
_FEWEST_COPIES = 3
_NO_DEMAND = {"dist": "poisson", "mean": 0, "variance": 0}
Instance = dict[str, Any]


def draw_demand(law: dict[str, Any], shape: tuple[int, int], random: np.random.Generator) -> Floats:
    mean, variance = law["mean"], law["variance"]
    if law["dist"] == "poisson":
        return random.poisson(mean, shape).astype(np.float64)
    if law["dist"] == "uniform":
        return random.integers(law["low"], law["high"] + 1, shape).astype(np.float64)
    if law["dist"] in ("negbin", "geometric"):
        return random.negative_binomial(mean**2 / (variance - mean), mean / variance, shape).astype(np.float64)
    if law["dist"] == "gamma_rounded":
        return np.rint(random.gamma(law["cv"] ** -2, law["mu"] * law["cv"] ** 2, shape))
    if law["dist"] == "normal_rounded":
        return np.rint(np.maximum(random.normal(law["mu"], law["sigma"], shape), 0))
    raise ValueError(f"Cannot draw {law['dist']!r} demand.")


@dataclass(frozen=True, slots=True)
class Copies(PerItem):
    items: Items
    demand: Floats  # the history, and then the days to simulate
    mean: Floats  # of the demand law, as is the next
    variance: Floats
    stock: Floats
    instance: Ints
    copy: Ints  # equal numbers are the items of one copy
    sources: Sources | None


def best_cost(instance: Instance) -> float:
    return float(instance.get("best_cost_net", instance["best_cost"]))


def copies_of(instance: Instance, number: int, size: int, days: int, seed: int) -> Copies:
    """About `size` items in all."""
    rows = _rows(instance)
    copies, laws = max(size // len(rows), _FEWEST_COPIES), [row.get("demand", _NO_DEMAND) for row in rows]
    random = np.random.default_rng([seed, zlib.crc32(instance["name"].encode())])
    demand = np.stack([draw_demand(law, (copies, HISTORY + WARM_UP + days), random) for law in laws], axis=1)
    copy = np.repeat(np.arange(copies), len(rows))
    seeds = random.integers(2**63, size=len(copy))

    def column(name: str, otherwise: float = 0) -> Floats:
        return np.array([row.get(name, otherwise) for row in rows] * copies)

    price, above = instance.get("unit_cost", 0), column("from_row", -1)
    items = Items.of(
        len(copy),
        seed=seeds,
        from_seed=np.where(above >= 0, seeds[copy * len(rows) + above], -1),
        supplier=number * 10**6 + copy,
        supplier_order_cost=instance.get("joint_cost", 0),
        backorder_fraction=bool({"joint_cost", "fast_premium"} & set(instance))
        or instance.get("shortage") == "backorder",
        lead_time=column("lead_time", instance.get("slow_lead_time", 0)),
        # replen takes no holding cost of 0.
        holding_cost=np.maximum(column("holding_cost"), 1e-9),
        shortage_cost=column("penalty", 1) - price,
        order_cost=column("line_cost") + column("fixed_cost"),
        shelf_life=column("shelf_life", np.nan),
        waste_cost=column("waste_cost") + price,
        sells_freshest=instance.get("issue") == "lifo",
        unit_cost=0 if "fast_premium" in instance else np.nan,
    )
    mean, variance = (np.array([law[name] for law in laws] * copies, dtype=np.float64) for name in ("mean", "variance"))
    # Copies that all ordered on the first day would stay in step, and the charged days would hold no whole cycles.
    stock = np.rint(mean * (copy + 0.5) / copies * WARM_UP / 2)
    ids = np.full(len(copy), number), number * 10**6 + copy
    return Copies(items, demand.reshape(len(copy), -1), mean, variance, stock, *ids, _fast(instance, items))


def _rows(instance: Instance) -> list[dict[str, Any]]:
    """A chain's stages come first, each with the row that supplies it."""
    if "shops" not in instance:
        return list(instance.get("items", [instance]))
    stages = [*reversed(instance.get("upstream", [])), instance["warehouse"]]
    shops = [shop | {"from_row": len(stages) - 1} for shop in instance["shops"]]
    return [stage | {"from_row": row - 1} for row, stage in enumerate(stages)] + shops


def _fast(instance: Instance, items: Items) -> Sources | None:
    if "fast_premium" not in instance:
        return None
    size = len(items)
    premium, lead_time = np.full(size, float(instance["fast_premium"])), np.full(size, instance["fast_lead_time"])
    terms = items.replace(seed=items.seed ^ 1, lead_time=lead_time, unit_cost=premium, premium=premium)
    return Sources(size, np.arange(size), terms, np.ones(size, dtype=np.int64))
