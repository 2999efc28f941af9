from collections import Counter

from tests.order_book.erp import Habits
from tests.order_book.machine import Morning, live_through


def test_supply_is_right_or_flagged_whatever_buyers_and_erps_do(company):
    tally = live_through(company, sequences=3, first_seed=len(company.url.partition(":")[0]))
    assert tally["right, not flagged"] > tally["wrong, flagged"] + tally["right, flagged"]


def test_a_delivery_that_empties_the_erps_list_is_flagged(sqlite_company):
    """A list of open lines with none left does not say whether the last one came or was cancelled."""
    sqlite_company.run("runs")
    days = Morning(sqlite_company, tally := Counter())
    days.open(habits=Habits("files", "line", open_lines_only=True, dates_receipts=True))
    days.key_an_approval(pick=0, habit="plain", days=0)
    days.morning(stock_first=False, days=1)
    days.deliver(pick=0, whole=True, by_hand=False)
    days.teardown()
    assert tally["wrong, flagged"] == 1
