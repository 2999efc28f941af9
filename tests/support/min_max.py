"""Companies planned by min-max, whose right answers can be worked out by hand."""

from tests.support.company import EVERY_DAY, day, steady_demand


def configure(company, planning=EVERY_DAY, rest=""):
    company.configure(f'[planning]\nsolver = "min-max"\ntimezone = "UTC"\n{planning}\n{rest}')


def stocked(company, on_hand=10, skus=("A",), planning=EVERY_DAY, rest=""):
    """Each item sells 10 a day, takes 3 days from ACME at 2 each, and is filled to 100 at or below 50."""
    configure(company, planning, rest)
    company.load("demand", steady_demand(skus, days=28))
    rows = "".join(f"{sku},ACME,3,2,50,100\n" for sku in skus)
    company.load("products", "sku,supplier,lead_time,unit_cost,min_stock,max_stock\n" + rows)
    company.load("stock", "sku,date,on_hand\n" + "".join(f"{sku},{day(0)},{on_hand}\n" for sku in skus))
    return company


def position(company, offset=0, sku="A"):
    """Stock and what is on order, as a plan on that day sees them."""
    company.plan(day(offset))
    line = company.line(sku)
    return line["stock"], line["on_order"]
