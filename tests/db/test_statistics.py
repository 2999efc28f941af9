from tests.support.min_max import stocked


def test_postgresql_knows_of_a_large_plan_and_of_many_decisions_at_once(new_company, postgres):
    company = new_company("postgresql")
    for table in ("lines", "decisions"):
        company.sql(f"alter table replen_{table} set (autovacuum_enabled = false)")
    stocked(company, skus=[f"P{number}" for number in range(1000)]).plan()
    company.run("approve", "--all")
    known = company.sql("select reltuples from pg_class where relname in ('replen_lines', 'replen_decisions')")
    assert known == [{"reltuples": 1000}] * 2
