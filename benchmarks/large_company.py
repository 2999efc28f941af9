"""A seeded company of any size: a year of daily demand at about 70 rows an item, with lead times of 5 to 31 days."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

FIRST_DAY, DAYS, SHOPS = date(2024, 1, 1), 365, 50
AS_OF = FIRST_DAY + timedelta(days=DAYS)
_WEEK = np.array([1.2, 1.15, 1.1, 1.1, 1.15, 0.8, 0.5])


class LargeCompany:
    def __init__(self, items: int) -> None:
        random = np.random.default_rng(0)
        self.skus = pa.array([f"P{number:07}" for number in range(items)])
        self._visits = random.lognormal(-2.03, 1.25, items)  # customers a day
        self._basket = 1 + random.lognormal(0.5, 1, items)
        self._peak = random.normal(330, 25, items)
        self.products = pd.DataFrame(
            {
                "sku": self.skus,
                "supplier": np.char.add("S", random.integers(max(items // 200, 1), size=items).astype(str)),
                "lead_time": random.integers(5, 32, items),
                "unit_cost": random.lognormal(2, 1, items).round(2) + 0.05,
                "order_cost": random.choice([2, 5, 10, 25], items),
                "pack_size": random.choice([1, 1, 1, 6, 12], items),
            }
        )
        on_hand = self._visits * self._basket * self.products["lead_time"] * random.uniform(0.5, 5, items)
        self.stock = pd.DataFrame({"sku": self.skus, "on_hand": np.ceil(on_hand).astype(int), "date": AS_OF})
        self._keys = {"sku": self.skus}

    def as_a_chain(self) -> None:
        """The same items as products in 50 shops, with a warehouse. One product in ten keeps for 4 to 60 days."""
        random, size = np.random.default_rng(2), len(self.skus) // SHOPS
        product, shop = np.divmod(np.arange(size * SHOPS), SHOPS)
        self._keys = {"sku": self.skus.take(product), "location": pa.array(np.char.add("SHOP", shop.astype(str)))}
        rate, warehouse = (self._visits * self._basket)[: len(shop)], self.products[:size].assign(location="DC")
        life = np.where(random.random(size) < 0.1, random.choice([4, 7, 14, 30, 60], size), np.nan)
        self.products = warehouse.assign(location="", shelf_life_days=life, backorder_fraction=0)
        self.products["selling_price"] = (self.products["unit_cost"] * 1.5).round(2)
        held = np.bincount(product, rate) * warehouse["lead_time"] * random.uniform(0.5, 2, size)
        shops = pa.table(self._keys).to_pandas().assign(on_hand=np.ceil(rate * random.uniform(2, 20, len(shop))))
        self.stock = pd.concat([shops, warehouse[["sku", "location"]].assign(on_hand=np.ceil(held))]).assign(date=AS_OF)

    def demand_on(self, number: int) -> np.ndarray:
        """Of every item, on the day that lies `number` days after the first."""
        random = np.random.default_rng([1, number])
        season = 1 + 0.25 * np.cos(2 * np.pi * (number - self._peak) / 365)
        visits = random.poisson(self._visits * season * _WEEK[number % 7])
        return visits + random.poisson(visits * (self._basket - 1))

    def rows_on(self, number: int) -> pa.Table:
        quantity = self.demand_on(number)
        sold = np.flatnonzero(quantity[: len(self._keys["sku"])])
        day = pa.repeat(str(FIRST_DAY + timedelta(days=number)), len(sold))
        return pa.table(
            {name: keys.take(sold) for name, keys in self._keys.items()} | {"date": day, "quantity": quantity[sold]}
        )


def write_company(folder: Path, items: int, chain: bool = False) -> int:
    """demand.csv in order of date, products.csv and stock.csv. Returns the number of demand rows."""
    company = LargeCompany(items)
    folder.mkdir(exist_ok=True)
    if chain:
        company.as_a_chain()
        shops = "".join(f"SHOP{number},DC,{1 + number % 2}\n" for number in range(SHOPS))
        (folder / "locations.csv").write_text(f"location,from_location,lead_time\n{shops}")
        (folder / "replen.toml").write_text(f"[limits]\nbudget = {items * 10}\n")
    company.products.to_csv(folder / "products.csv", index=False)
    company.stock.to_csv(folder / "stock.csv", index=False)
    rows, options = 0, pyarrow.csv.WriteOptions(quoting_style="none")
    with pyarrow.csv.CSVWriter(folder / "demand.csv", company.rows_on(0).schema, write_options=options) as writer:
        for number in range(DAYS):
            writer.write(sales := company.rows_on(number))
            rows += len(sales)
    return rows


def write_promotions(folder: Path, items: int) -> None:
    """promotions.csv and prices.csv. Every item has a week at a lower price in each quarter, and in the coming one."""
    company, random = LargeCompany(items), np.random.default_rng(3)
    item, quarter = np.divmod(np.arange(5 * items), 5)
    start = np.datetime64(FIRST_DAY) + 91 * quarter + random.integers(1, 83, len(item))
    sku, usual = company.products["sku"].to_numpy(), (1.5 * company.products["unit_cost"].to_numpy()).round(2)
    kind = random.choice(["display", "leaflet"], len(item))
    promotions = pd.DataFrame({"sku": sku[item], "start_date": start, "end_date": start + 6, "type": kind})
    promotions.to_csv(folder / "promotions.csv", index=False)
    lower = (usual[item] * random.choice([0.7, 0.8, 0.9], len(item))).round(2)
    changes = ((sku, np.datetime64(FIRST_DAY), usual), (sku[item], start, lower), (sku[item], start + 7, usual[item]))
    prices = pd.concat(pd.DataFrame(dict(zip(("sku", "date", "price"), rows, strict=True))) for rows in changes)
    prices.to_csv(folder / "prices.csv", index=False)
