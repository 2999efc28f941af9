"""What chunks share is settled afterwards, with the same result as in one piece."""

import pickle

import pytest

from replen.inputs import chunking
from replen.steps.runtime.runner import Runner
from tests.support.company import day
from tests.support.grocery_chain import load_sales, open_grocery_chain
from tests.support.network import transfers


def lines_of(company):
    company.plan()
    names = ("sku", "location", "quantity", "status", "reason")
    return [[line[name] for name in names] for line in company.orders("--all") + transfers(company, "--all")]


@pytest.fixture
def stages(monkeypatch):
    """The number of chunks in each. Their work and results go through pickle, as they would to a Dask worker."""
    seen, each_chunk = [], Runner.each_chunk

    def counted(self, stage, work, chunks):
        seen.append((stage, len(chunks)))
        return pickle.loads(pickle.dumps(each_chunk(self, stage, *pickle.loads(pickle.dumps((work, chunks))))))

    monkeypatch.setattr(Runner, "each_chunk", counted)
    return seen


@pytest.mark.parametrize("limits", ["", "[limits]\nbudget = 500"])
def test_a_network_is_chunked_by_product_whatever_its_purchases_share(company, monkeypatch, stages, limits):
    whole = lines_of(open_grocery_chain(company, limits))
    monkeypatch.setenv("REPLEN_PLANNING__CHUNK_SIZE", "1")
    assert lines_of(company) == whole and stages[-2:] == [("Planning", 5), ("Ordering together", 1)]
    assert not limits or 400 < sum(line["value"] for line in company.orders()) <= 500


def test_a_large_catalogues_budget_goes_to_the_best_bids_of_all_chunks(sqlite_company, monkeypatch, stages):
    monkeypatch.setattr(chunking, "MOST_UNDER_ONE_BUDGET", 2)
    company = open_grocery_chain(sqlite_company, "[limits]\nbudget = 1e6")
    free = lines_of(company)
    assert len(stages) == 2 and sum(line["value"] for line in company.orders()) > 600

    monkeypatch.setenv("REPLEN_LIMITS__BUDGET", "500")
    whole = lines_of(company)
    monkeypatch.setenv("REPLEN_PLANNING__CHUNK_SIZE", "1")
    assert lines_of(company) == whole != free and [stage for stage, _ in stages[-4:]].count("Planning") == 2
    ordered = sorted(
        (line["sku"], line["location"], line["quantity"]) for line in company.orders() + transfers(company)
    )
    assert 400 < sum(line["value"] for line in company.orders()) <= 500 and "within the budget" in str(whole)

    load_sales(company, [0])
    company.backtest("--from", day(0), "--orders-out", "orders.csv")
    rows = [row.split(",") for row in (company.folder / "orders.csv").read_text().splitlines()[1:]]
    assert sorted((sku, location, float(quantity)) for _, sku, location, _, quantity, _ in rows) == ordered
