import pytest

from tests.support.company import day
from tests.support.min_max import stocked
from tests.support.order_book import today
from tests.support.samples import exports


def test_an_empty_folder_is_told_how_to_start(sqlite_company):
    assert "no data yet" in sqlite_company.run("check").out


def test_sound_items_pass_and_nothing_changes(company):
    before = exports(stocked(company))
    assert "no problem in the items" in company.run("check").out
    assert exports(company) == before and company.sql("select * from replen_runs") == []


@pytest.mark.parametrize(
    ("kind", "rows", "words"),
    [
        ("products", "sku,lead_time\nA,0", "A: The lead time is 0"),
        ("products", "sku,unit_cost\nA,0", "A: It has neither unit_cost nor holding_cost"),
        ("products", "sku,lead_time\na,2", "differ only in case or spaces"),
        ("products", "sku,like_sku\nA,GHOST", "GHOST: It is named as a like_sku"),
        ("products", "sku,pack_size,purchase_unit_size\nA,50,100", "A: Its pack_size is no multiple"),
        ("demand", f"sku,date,quantity\nC,{day(-1)},1", "C: Not planned. It has no product row"),
        ("demand", f"sku,date,quantity\nA,{today(5)},1", "A: It has demand dated in the future"),
        ("purchase-orders", f"order_id,sku,quantity,due_date\n1,A,5,{day(0)}", "A: It has an overdue order"),
    ],
)
def test_each_problem_names_its_items(sqlite_company, kind, rows, words):
    stocked(sqlite_company).load(kind, rows)
    assert words in sqlite_company.run("check").out


def test_a_broken_source_query_is_an_error(sqlite_company):
    company = sqlite_company
    company.sql("create table goods (code text)")
    stocked(company, rest=f'[source]\nurl = "{company.url}"\nstock = "select code as sku, qty as on_hand from goods"')
    said = company.run("check", status=1).out
    assert "source.stock" in said and "qty" in said
