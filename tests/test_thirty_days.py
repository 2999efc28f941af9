"""A buyer lives through a month with the commands, keeping the books by hand. The backtest must agree."""

import csv
import io
from collections import Counter

import pytest

from tests.support import grocery_chain
from tests.support.company import day
from tests.support.network import transfers
from tests.support.shop import DAYS, OPENING, PRODUCTS, load_sales, open_shop, sales

TERMS = {row["sku"].strip(): row for row in csv.DictReader(io.StringIO(PRODUCTS.strip()))}


def test_thirty_days_of_buying_cost_what_the_backtest_says(new_company, postgres):
    company, sold = open_shop(new_company("postgresql"), until=0), sales()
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


def test_thirty_days_in_a_network_order_and_send_what_the_backtest_does(sqlite_company):
    """The plans are made a product at a time, with a later task for the budget. The backtest is made in one piece."""
    company, placed = grocery_chain.open_grocery_chain(sqlite_company, "chunk_size = 1\n[limits]\nbudget = 600"), []
    for today in range(DAYS):
        company.plan(day(today))
        for line in company.orders() + transfers(company):
            source = line.get("from_location") or line["supplier"]
            placed.append((str(day(today)), line["sku"], line["location"], source, line["quantity"]))
        for flags in ((), ("--transfers",)):
            company.run("approve", "--all", *flags)
            company.run("receive", "--due", *flags)
        grocery_chain.load_sales(company, [today])

    (result,) = company.backtest("--from", day(0), "--orders-out", "orders.csv")
    replayed = csv.DictReader(io.StringIO((company.folder / "orders.csv").read_text()))
    assert sorted(placed) == [
        (row["date"], row["sku"], row["location"], row["source"], float(row["quantity"])) for row in replayed
    ]
    assert {line[3] for line in placed} == {"ACME", "DAIRY", "FAST", "DC", "HUB"} and result["waste"] > 0
