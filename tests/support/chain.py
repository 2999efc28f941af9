"""A small weekly business with noisy demand, two suppliers, two locations and two categories."""

import json

import numpy as np

from tests.support.company import MONDAY, day

ITEMS = [(f"P{number}", location) for number in range(12) for location in ("N", "S")]


def chain(company, settings="", weeks_ahead=0, plan=True):
    random = np.random.default_rng(3)
    company.configure(f'[planning]\nperiod = "week"\n[defaults]\norder_cost = 4\n{settings}')
    rates = random.lognormal(2.5, 1.3, len(ITEMS))
    sales = (
        f"{sku},{location},{day(7 * week)},{random.poisson(rate * random.gamma(9, 1 / 9))}\n"
        for (sku, location), rate in zip(ITEMS, rates, strict=True)
        for week in range(-60, weeks_ahead)
    )
    company.load("demand", "sku,location,date,quantity\n" + "".join(sales))
    terms = (
        f"P{n},{'ACME' if n % 2 else '=BRILL'},{'TEA' if n < 5 else 'JAM'},{1 + n % 3},{2 + n * 3},{n % 2}\n"
        for n in range(12)
    )
    company.load("products", "sku,supplier,category,lead_time,unit_cost,backorder_fraction\n" + "".join(terms))
    counts = (
        f"{sku},{location},{MONDAY},{round(rate * 3)}\n" for (sku, location), rate in zip(ITEMS, rates, strict=True)
    )
    company.load("stock", "sku,location,date,on_hand\n" + "".join(counts))
    if plan:
        company.plan()
    return company


def listed(company, *command):
    return json.loads(company.run(*command, "--format", "json").out)


def projected(company, *flags):
    return listed(company, "project", "--no-prefect", *flags)
