"""A small shop with seeded, uneven demand, for tests that live through many days."""

import numpy as np

from tests.support.company import EVERY_DAY, day

HISTORY_DAYS, DAYS = 120, 30
PRODUCTS = """
    sku,supplier,lead_time,unit_cost,order_cost,holding_cost,shortage_cost,backorder_fraction,pack_size,min_stock,max_stock
    STEADY,ACME,3,2,4,0.05,1,1,6,50,110
    LUMPY,ACME,5,9,2,0.1,2,1,1,25,60
    LOST,BRILL,2,4,1,0.08,3,0,1,20,45
    MIXED,BRILL,0,1,3,0.02,0.5,0.5,10,10,80
    SLOW,CORA,7,30,5,0.05,4,1,1,2,5"""
OPENING = {"STEADY": 30, "LUMPY": -10, "LOST": 5, "MIXED": 12, "SLOW": 1}
_RATE_AND_SHAPE = {"STEADY": (10, 20), "LUMPY": (3, 0.3), "LOST": (6, 3), "MIXED": (8, 2), "SLOW": (0.3, 1)}


def sales(seed=0):
    """By sku and day, from HISTORY_DAYS before day 0 to the day before DAYS."""
    random, days = np.random.default_rng(seed), range(-HISTORY_DAYS, DAYS)
    return {
        sku: dict(zip(days, random.poisson(random.gamma(shape, rate / shape, len(days))).tolist(), strict=True))
        for sku, (rate, shape) in _RATE_AND_SHAPE.items()
    }


def load_sales(company, sold, days):
    rows = (f"{sku},{day(offset)},{by_day[offset]}\n" for sku, by_day in sold.items() for offset in days)
    company.load("demand", "sku,date,quantity\n" + "".join(rows))


def open_shop(company, until=DAYS, settings=""):
    company.configure(f'[planning]\ntimezone = "UTC"\n{EVERY_DAY}\n{settings}')
    company.load("products", PRODUCTS)
    load_sales(company, sales(), range(-HISTORY_DAYS, until))
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{day(0)},{n}\n" for sku, n in OPENING.items()))
    return company
