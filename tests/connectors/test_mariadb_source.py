import pytest

from tests.support.company import MONDAY, day, run_sql
from tests.support.mariadb import mariadb, mariadb_program
from tests.support.min_max import configure
from tests.support.needs import need
from tests.support.postgres import PASSWORD

pytestmark = pytest.mark.servers
QUERIES = {
    "demand": "select item as sku, sold_at as `date`, qty as quantity from sales where sold_at >= :since",
    "products": "select sku, 3 as lead_time, 50 as min_stock, 100 as max_stock, active from goods where sku like '%'",
    "stock": "select sku, on_hand from goods",
}


@pytest.fixture(scope="module")
def erp(tmp_path_factory):
    need(mariadb_program(), "MariaDB's server is not installed")
    with mariadb(tmp_path_factory.mktemp("mariadb")) as url:
        run_sql(url, "create table sales (item char(8), sold_at datetime, qty decimal(9, 2)) charset utf8mb4")
        run_sql(url, "create table goods (sku varchar(20), on_hand int, active tinyint(1)) charset utf8mb4")
        run_sql(url, "insert into goods values ('00123', 10, 1), ('Größe', 30, 1), ('OLD', 0, 0)")
        sales = (f"('{sku}', '{day(-n)} 23:30:00', 2.5)" for sku in ("00123", "Größe") for n in range(1, 41))
        run_sql(url, f"insert into sales values {','.join(sales)}")
        yield url


def connect(company, url, options="", **queries):
    lines = "\n".join(f'{kind} = "{query}"' for kind, query in (QUERIES | queries).items())
    configure(company, rest=f'[source]\nurl = "{url}"\n{options}\n{lines}')
    return company


def test_a_plan_reads_mariadb_and_picks_up_a_correction(sqlite_company, erp):
    company = connect(sqlite_company, erp)
    company.plan(None)
    assert company.quantities() == {"00123": 90, "Größe": 70}
    run_sql(erp, f"update sales set qty = 7 where item = '00123' and date(sold_at) = '{day(-3)}'")
    company.plan(MONDAY)
    stored = {row["date"]: float(row["quantity"]) for row in company.exported("demand") if row["sku"] == "00123"}
    assert stored == {str(day(-n)): 7 if n == 3 else 2.5 for n in range(1, 41)}


def test_mariadb_is_never_written_to(sqlite_company, erp):
    answer = connect(sqlite_company, erp, stock="delete from goods returning sku, on_hand").plan(status=1)
    assert "READ ONLY" in answer.err
    assert len(run_sql(erp, "select * from goods")) == 3


def test_a_wrong_password_is_neither_retried_nor_shown(sqlite_company, erp):
    answer = connect(sqlite_company, erp.replace(PASSWORD, "mistyped-secret")).plan(status=1)
    assert "Access denied" in answer.err and "Trying again" not in answer.err and "mistyped" not in answer.text


def test_an_account_that_is_barred_is_not_tried_again(sqlite_company, erp):
    answer = connect(sqlite_company, erp.replace("reader:", "barred:")).plan(status=1)
    assert "locked" in answer.err and "Trying again" not in answer.err
