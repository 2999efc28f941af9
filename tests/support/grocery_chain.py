"""A chain with something of everything, and uneven demand."""

import numpy as np

from tests.support.company import EVERY_DAY, day

PRODUCTS = """
    sku,location,supplier,from_location,lead_time,unit_cost,order_cost,holding_cost,shortage_cost,backorder_fraction,pack_size,shelf_life
    TEA,DC,ACME,,4,2,3,0.01,3,0,12,
    TEA,HUB,,DC,1,2,0,0.02,,0,6,
    TEA,NORTH,,HUB,1,2,0,0.04,2,0,1,
    TEA,SOUTH,,DC,2,2,1,0.04,4,0,6,
    OIL,DC,ACME,,6,5,2,0.02,,1,1,
    OIL,NORTH,,DC,0,5,0,0.05,1,1,1,
    OIL,SOUTH,,DC,1,5,0,0.05,0.5,1,2,
    MILK,DC,DAIRY,,1,1,0,0.01,,0,1,4
    MILK,NORTH,,DC,1,1,0,0.02,2,0,1,3
    MILK,SOUTH,DAIRY,,1,1,0,0.02,2,0,1,2
    SALT,NORTH,ACME,,3,1,1,0.01,1,1,1,"""
RATES = {
    ("TEA", "DC"): 3,
    ("TEA", "NORTH"): 9,
    ("TEA", "SOUTH"): 6,
    ("OIL", "NORTH"): 4,
    ("OIL", "SOUTH"): 7,
    ("MILK", "NORTH"): 12,
    ("MILK", "SOUTH"): 8,
    ("SALT", "NORTH"): 5,
}
_STOCKED = [*RATES, ("TEA", "HUB"), ("OIL", "DC"), ("MILK", "DC")]
_random = np.random.default_rng(0)
SALES = {item: _random.poisson(_random.gamma(4, rate / 4, 120)) for item, rate in RATES.items()}  # from day -90


def load_sales(company, days):
    rows = (f"{sku},{at},{day(offset)},{sold[offset + 90]}\n" for (sku, at), sold in SALES.items() for offset in days)
    company.load("demand", "sku,location,date,quantity\n" + "".join(rows))


def open_grocery_chain(company, settings=""):
    company.configure(f'[planning]\ntimezone = "UTC"\n{EVERY_DAY}\n{settings}')
    company.load("products", PRODUCTS)
    company.load("suppliers", "supplier,minimum_order_value\nACME,200")
    company.load("sources", "sku,supplier,lead_time,unit_cost,order_cost\nOIL,FAST,1,5.4,1")
    load_sales(company, range(-90, 0))
    company.load("stock", "sku,location,date,on_hand\n" + "".join(f"{sku},{at},{day(0)},20\n" for sku, at in _STOCKED))
    return company
