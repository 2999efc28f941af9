import pytest

from replen.errors import InvalidInput
from replen.records import Paging, Selection
from replen.settings.load import load_settings
from replen.steps.buying.orders import recommendations
from replen.steps.runs.history import past_runs
from tests.support.min_max import stocked


def page(limit=None, after=None):
    return recommendations(load_settings(), Selection(), paging=Paging(limit, after))


@pytest.fixture
def planned(company):
    stocked(company, skus="ABCDE").load("products", "sku,unit_cost\nA,1\nB,7\nC,1\nD,0.3\nE,1")
    company.plan()
    return company


def test_pages_give_every_recommendation_once_in_the_order_of_the_whole_list(planned):
    whole, pages = page(), [page(2)]
    while pages[-1].next:
        pages.append(page(2, pages[-1].next))
    assert [[one.sku for one in part.records] for part in pages] == [["B", "A"], ["C", "E"], ["D"]]
    assert [one for part in pages for one in part.records] == whole.records
    assert all((part.count, part.value) == (5, pytest.approx(whole.value)) for part in pages)


def test_deciding_on_one_page_skips_nothing_on_the_next(planned):
    first = page(2)
    planned.run("approve", "B", "A")
    assert [one.sku for one in page(2, first.next).records] == ["C", "E"]


def test_a_page_of_a_replaced_run_is_refused(planned):
    first = page(2)
    planned.plan()
    with pytest.raises(InvalidInput) as refused:
        page(2, first.next)
    assert refused.value.code == "page-of-other-run"
    newest = past_runs(load_settings(), Paging(1))
    oldest = past_runs(load_settings(), Paging(1, newest.next))
    assert ([run.run_id for run in newest.records + oldest.records], oldest.next, oldest.count) == ([2, 1], None, 2)
