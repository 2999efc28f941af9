"""A generated grocer: a warehouse, four shops, some fresh food, and an importer's second supplier."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

_SEED, _DAYS = 1960, 420
_WAREHOUSE, _SHOPS = "DEPOT", {"HIGH-ST": 1.6, "HARBOUR": 1.0, "STATION": 0.8, "VILLAGE": 0.4}
_WEEK = np.array([0.85, 0.8, 0.9, 1.0, 1.3, 1.45, 0.7])
_COLUMNS = ["sku", "description", "supplier", "lead_time_days", "unit_cost", "selling_price", "pack_size", "volume"]
# Each also has a usual shop's daily demand, and the days of the chain's demand that the warehouse holds.
_KEEPS = (
    ("OIL-1L", "Olive oil 1 l", "IMPORTS", 35, 4.4, 7.5, 12, 0.002, 9, 22),
    ("RICE-2KG", "Basmati rice 2 kg", "IMPORTS", 35, 2.1, 4.2, 10, 0.003, 14, 38),
    ("TEA-80", "Black tea, 80 bags", "IMPORTS", 35, 1.2, 2.6, 24, 0.001, 18, 45),
    ("PASTA-500", "Penne 500 g", "MILLS", 6, 0.5, 1.1, 20, 0.001, 30, 0.8),
    ("FLOUR-1KG", "Plain flour 1 kg", "MILLS", 6, 0.45, 0.95, 10, 0.001, 16, 7),
    ("OATS-750", "Rolled oats 750 g", "MILLS", 6, 0.8, 1.7, 8, 0.002, 7, 25),
)
_FRESH = (
    ("MILK-1L", "Whole milk 1 l", "DAIRY", 1, 0.6, 1.15, 6, 0.001, 40, 6),
    ("LOAF", "Sourdough loaf", "BAKERY", 1, 1.3, 3.2, 1, 0.004, 15, 2),
)


def generate_chain(today: date) -> dict[str, pd.DataFrame]:
    """A table for each import kind. Fresh food goes straight to the shops."""
    random = np.random.default_rng(_SEED)
    keeps = pd.DataFrame(_KEEPS, columns=[*_COLUMNS, "rate", "held"])
    fresh = pd.DataFrame(_FRESH, columns=[*_COLUMNS, "rate", "shelf_life_days"]).assign(from_location="direct")
    products = pd.concat([keeps, fresh], ignore_index=True)
    items = products.merge(pd.DataFrame(list(_SHOPS.items()), columns=["location", "size"]), how="cross")
    rate = (items["rate"] * items["size"]).to_numpy() * random.uniform(0.8, 1.2, len(items))
    days = pd.date_range(end=today - timedelta(days=1), periods=_DAYS)
    sold = random.poisson(random.gamma(12, np.outer(rate, _WEEK[days.day_of_week]) / 12))
    item, day = np.nonzero(sold)

    cover = np.where(items["shelf_life_days"].isna(), random.uniform(1.5, 7, len(items)), 1.4)
    shops = items[["sku", "location"]].assign(on_hand=np.round(rate * cover))
    depot = keeps[["sku"]].assign(
        location=_WAREHOUSE, on_hand=(keeps["rate"] * keeps["held"] * sum(_SHOPS.values())).round()
    )
    ageing = pd.DataFrame([("MILK-1L", "VILLAGE", 60, today + timedelta(days=1))], columns=[*shops, "expiry_date"])
    return {
        "products": products.drop(columns=["rate", "held"]).convert_dtypes(),
        "suppliers": pd.DataFrame(
            [("IMPORTS", "USD", 28, None, 250), ("MILLS", None, None, 400, None)],
            columns=["supplier", "currency", "container_volume", "minimum_order_value", "order_cost"],
        ).convert_dtypes(),
        "sources": pd.DataFrame(
            [("OIL-1L", "WHOLESALE", 3, 4.6, 6)],
            columns=["sku", "supplier", "lead_time_days", "unit_cost", "pack_size"],
        ),
        "locations": pd.DataFrame({"location": list(_SHOPS), "from_location": _WAREHOUSE, "lead_time": [1, 1, 1, 2]}),
        "exchange-rates": pd.DataFrame({"currency": ["USD"], "rate": [0.9]}),
        "demand": items[["sku", "location"]].iloc[item].assign(date=days[day], quantity=sold[item, day]),
        "stock": pd.concat([shops, depot, ageing]).assign(date=today).convert_dtypes(),
    }
