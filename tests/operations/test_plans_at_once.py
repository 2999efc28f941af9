import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.company import MONDAY
from tests.support.min_max import stocked

pytestmark = pytest.mark.servers
PLAN = ("plan", "--no-prefect", "--as-of", MONDAY)


def test_two_plans_at_once_leave_one_recommendation_of_10(forks, company):
    stocked(company, on_hand=40).load("products", "sku,max_stock\nA,50")
    answers = forks.together(company, [PLAN] * 2)
    assert [answer.status for answer in answers] == [0, 0], answers
    assert company.sql("select sku, quantity from replen_recommendations") == [{"sku": "A", "quantity": 10}]


def test_eight_plans_at_once_leave_one_set_and_a_reader_never_sees_part_of_one(forks, company):
    stocked(company, skus="ABCDEF", planning="chunk_size = 3").plan()
    seen = []

    def look():
        seen.append(company.sql("select run_id, count(*) as lines from replen_recommendations group by run_id"))

    look()
    with ThreadPoolExecutor(1) as pool:
        plans = pool.submit(forks.together, company, [PLAN] * 8)
        while not plans.done():
            look()
            time.sleep(0.02)
    look()

    assert [answer.status for answer in plans.result()] == [0] * 8, plans.result()
    assert all([run["lines"] for run in runs] == [6] for runs in seen)
    run_ids = [runs[0]["run_id"] for runs in seen]
    assert run_ids == sorted(run_ids) and (run_ids[0], run_ids[-1]) == (1, 9)
    assert company.quantities() == dict.fromkeys("ABCDEF", 90)
    assert [run["status"] for run in company.sql("select status from replen_runs")] == ["complete"] * 9
