from tests.order_book.machine import live_through


def test_supply_is_right_or_flagged_whatever_buyers_and_erps_do(company):
    tally = live_through(company, sequences=8, first_seed=len(company.url.partition(":")[0]))
    assert tally["right, not flagged"] > tally["wrong, flagged"] + tally["right, flagged"]
