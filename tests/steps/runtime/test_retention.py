from datetime import UTC, datetime, timedelta

from replen.settings.load import load_settings
from replen.steps.runs.plan import Request, plan
from replen.steps.runtime.retention import prune
from tests.support.company import day, run_sql
from tests.support.min_max import stocked


def prune_in(days):
    return prune(load_settings(), datetime.now(UTC) + timedelta(days=days))


def test_old_runs_go_and_decisions_and_the_current_plan_stay(company):
    stocked(company, skus="ABC", rest="[schedule]\nkeep_days = 30").plan()
    company.plan()
    company.run("approve", "A")
    company.run("reject", "B")
    company.plan()

    def what_must_stay():
        tables = ("decisions", "approved_orders", "recommendations", "demand", "stock")
        return [sorted(company.sql(f"select * from replen_{table}"), key=str) for table in tables]

    before = what_must_stay()
    assert all(before) and prune_in(29).lines == 0
    pruned = prune_in(31)
    assert (pruned.runs, pruned.lines) == (1, 4)
    counts = company.sql("select run_id, count(*) as n from replen_lines group by run_id order by run_id")
    assert counts == [{"run_id": 2, "n": 2}, {"run_id": 3, "n": 3}]
    assert what_must_stay() == before


def test_a_scheduled_plan_prunes_and_one_by_hand_does_not(sqlite_company):
    stocked(sqlite_company).plan()
    sqlite_company.sql("update replen_runs set started_at = datetime(started_at, '-91 days')")
    sqlite_company.plan()
    assert len(sqlite_company.sql("select id from replen_runs")) == 2
    plan(load_settings(), Request(day(0), scheduled=True))
    assert sqlite_company.sql("select id from replen_runs order by id") == [{"id": 2}, {"id": 3}]


def test_old_snapshots_from_a_source_thin_out_to_the_last_of_each_month(company, monkeypatch):
    run_sql(f"sqlite:///{company.folder / 'erp.db'}", "create table shelf as select 'A' as sku, 10 as on_hand")
    stocked(company, rest='[source]\nurl = "sqlite:///erp.db"\nstock = "select * from shelf"')
    for offset in (26, 27, 28, 29):
        monkeypatch.setattr("replen.settings.Settings.today", lambda *_, offset=offset: day(offset))
        company.plan(None)
    assert prune_in(91).snapshots == 2
    kept = [str(row["date"]) for row in company.sql("select date from replen_stock order by date")]
    assert kept == ["2024-06-03", "2024-06-30", "2024-07-02"]


def test_old_backtests_keep_their_totals_and_the_newest_its_items(sqlite_company):
    stocked(sqlite_company)
    for _ in range(2):
        sqlite_company.backtest("--from", day(-5))
    assert prune_in(91).backtest_rows == 1
    assert len(sqlite_company.sql("select id from replen_backtests")) == 2
    assert sqlite_company.sql("select backtest_id from replen_backtest_items") == [{"backtest_id": 2}]
