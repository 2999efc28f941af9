"""A company that lives today, with two items at 10 that are filled to 110, and what its ERP sends."""

import json
from datetime import UTC, datetime, timedelta

from tests.support.min_max import configure

PRODUCTS = "sku,supplier,lead_time,unit_cost,min_stock,max_stock\nA,S,3,2,50,110\nB,S,3,2,50,110"
_USUAL = {"order_id": "P", "line": 1, "sku": "A", "supplier": "S", "quantity": 100, "reference": "", "status": ""}


def today(offset=0):
    return datetime.now(UTC).date() + timedelta(days=offset)


def counted(company, offset=None):
    """With an `offset`, the count is dated. Without one it is a snapshot."""
    configure(company)
    company.load("products", PRODUCTS)
    company.load(
        "stock",
        f"sku,date,on_hand\nA,{today(offset)},10\nB,{today(offset)},10" if offset else "sku,on_hand\nA,10\nB,10",
    )
    return company


def approved(company, *arguments, sent=False):
    company.plan(None)
    company.run("approve", *(arguments or ["A"]))
    if sent:
        company.orders("--approved", "--mark-sent")
    return company


def erp_lists(company, *lines, flags=()):
    """Each line is what differs from 100 of A, ordered today and due in three days."""
    usual = _USUAL | {"ordered_date": today(), "due_date": today(3), "received_quantity": "", "received_date": ""}
    rows = [",".join(map(str, (usual | line).values())) for line in lines]
    return company.load("purchase-orders", "\n".join([",".join(usual), *rows]), *flags).out


def supply(company, sku="A", as_of=None):
    """Stock, what is on order, and whether the reason sends the buyer to the order book."""
    company.plan(as_of)
    line = company.line(sku)
    return line["stock"], line["on_order"], "`replen matches`" in line["reason"]


def listed(company, command, *flags):
    return json.loads(company.run(command, "--format", "json", *flags).out)
