"""A buyer lives through a month with the commands, keeping the books by hand. The backtest must agree."""

import csv
import io
from collections import Counter

import pytest

from tests.support.company import day
from tests.support.shop import DAYS, OPENING, PRODUCTS, load_sales, open_shop, sales

TERMS = {row["sku"].strip(): row for row in csv.DictReader(io.StringIO(PRODUCTS.strip()))}


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_thirty_days_of_buying_cost_what_the_backtest_says(new_company, database):
    company, sold = open_shop(new_company(database), until=0), sales()
    company.load("suppliers", 'supplier,minimum_order_value,order_days\nACME,150,"mon,thu"')
    stock, books, arriving, placed = dict(OPENING), Counter(), Counter(), []

    for today in range(DAYS):
        company.plan(day(today))
        assert {line["sku"]: line["stock"] for line in company.orders("--all")} == pytest.approx(stock)
        for line in company.orders():
            arriving[line["sku"], line["due_date"]] += line["quantity"]
            books["ordering"] += float(TERMS[line["sku"]]["order_cost"])
            placed.append((str(day(today)), line["sku"], line["quantity"]))
        company.run("approve", "--all")
        company.run("receive", "--due")
        load_sales(company, sold, [today])

        for sku, terms in TERMS.items():
            available = stock[sku] + arriving[sku, str(day(today))]
            lost = max(sold[sku][today] - max(available, 0), 0) * (1 - float(terms["backorder_fraction"]))
            stock[sku] = available - sold[sku][today] + lost
            books["holding"] += max(stock[sku], 0) * float(terms["holding_cost"])
            books["shortage"] += (max(-stock[sku], 0) + lost) * float(terms["shortage_cost"])

    (result,) = company.backtest("--from", day(0), "--orders-out", "orders.csv")
    replayed = csv.DictReader(io.StringIO((company.folder / "orders.csv").read_text()))
    assert sorted(placed) == [(row["date"], row["sku"], float(row["quantity"])) for row in replayed]
    assert min(books.values()) > 0 and dict(books) == pytest.approx({name: result[name] for name in books})
