"""A wholesaler's real daily demand, planned and backtested whole. test_savings.py has other studies."""

import shutil

import pandas as pd
import pytest
from sqlalchemy import NullPool, create_engine

from benchmarks.studies_setup import STUDIES
from replen.db.database import close_databases
from tests.support.company import Company
from tests.support.studies import check_costs, load_study

AS_OF = STUDIES["online_retail"].start


@pytest.fixture(scope="module")
def imported(tmp_path_factory, shared_data):
    folder = tmp_path_factory.mktemp("online-retail")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        load_study(Company(folder, None), shared_data / "online_retail")
    close_databases()
    return folder


@pytest.fixture
def wholesaler(imported, sqlite_company):
    shutil.copytree(imported, sqlite_company.folder, dirs_exist_ok=True)
    return sqlite_company


def test_the_defaults_keep_their_saving_and_min_max_matches_an_independent_simulator(wholesaler):
    check_costs(wholesaler, "online_retail")


def test_the_reorder_point_solvers_need_no_further_input(wholesaler):
    solvers = [f"--solver={name}" for name in ("dynamic-rq", "scenario-rq", "crashing-rq", "crashing-periodic")]
    results = wholesaler.backtest("--from", AS_OF, "--to", "2011-04-14", *solvers)
    assert [(result["items"], result["fill_rate"] > 0.7) for result in results] == [(814, True)] * 4


@pytest.mark.servers
def test_a_postgresql_source_through_prefect_gives_the_plan_of_the_files_on_sqlite(
    wholesaler, new_company, shared_data, postgres
):
    folder, query = (
        shared_data / "online_retail",
        "select sku, quantity, due_date, status, reason from replen_recommendations",
    )
    wholesaler.plan(AS_OF)
    lines = pd.DataFrame(wholesaler.orders("--all")).set_index("sku")
    products = pd.read_csv(folder / "study" / "products.csv", dtype={"sku": str}, index_col="sku")
    assert set(lines.index[lines["status"] != "not-planned"]) == set(products.index) and len(products) == 814

    # Sensible: an order lifts the position above the lead time's usual demand, and not to years of it.
    demand = pd.read_csv(folder / "demand.csv.gz", dtype={"sku": str}, parse_dates=["date"])
    recent = demand[demand["date"].between("2010-12-01", AS_OF, inclusive="left")]
    daily = recent.groupby("sku")["quantity"].sum() / recent["date"].nunique()
    ordered = lines[lines["quantity"] > 0]
    days_covered = ((ordered["stock"] + ordered["quantity"]) / daily).dropna()
    assert len(ordered) > 50
    assert (days_covered > products["lead_time"][days_covered.index]).mean() > 0.9
    assert (days_covered < 300).mean() > 0.95

    erp = postgres.new_database()
    with create_engine(erp, poolclass=NullPool).begin() as connection:
        connection.exec_driver_sql("create table sales (item text, sold_on date, units numeric)")
        with connection.connection.cursor().copy("copy sales from stdin (format csv)") as copy:
            copy.write(demand[["sku", "date", "quantity"]].to_csv(index=False, header=False))
        products.to_sql("goods", connection)
        pd.read_csv(folder / "study" / "stock.csv", dtype={"sku": str}).to_sql("shelf", connection, index=False)
    from_source = new_company("postgresql")
    from_source.configure(
        (folder / "study" / "replen.toml").read_text()
        + f'\n[source]\nurl = "{erp}"\nproducts = "select * from goods"\nstock = "select * from shelf"\n'
        + 'demand = "select item as sku, sold_on as date, units as quantity from sales where sold_on >= :since"'
    )
    from_source.spawn("plan", "--as-of", AS_OF)
    plans = [
        sorted(tuple(map(str, row.values())) for row in company.sql(query)) for company in (wholesaler, from_source)
    ]
    assert len(plans[0]) == len(ordered) and plans[0] == plans[1]
