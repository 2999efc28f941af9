"""Connections that are turned down, drivers that are missing, and limits that only a driver can set."""

import sqlite3
import sys
from datetime import date

import pytest
from sqlalchemy import NullPool, create_engine, make_url

from replen.connectors.sql.source import SourceDatabase, limit_through_driver
from replen.db.sql.faults import is_lasting_refusal
from replen.db.sql.urls import cause
from replen.errors import InvalidInput, SourceUnreachable
from replen.settings.source import Source
from tests.support.company import run_sql
from tests.support.min_max import stocked
from tests.support.postgres import PASSWORD, free_port

DRIVER_18 = "[Microsoft][ODBC Driver 18 for SQL Server]"
UNTRUSTED = ("08001", f"[08001] {DRIVER_18}SSL Provider: [error:0A000086:SSL routines::certificate verify failed]")
NO_DRIVER = ("01000", "[01000] [unixODBC][Driver Manager]Can't open lib 'ODBC Driver 18 for SQL Server'")


def tries(url, caplog):
    caplog.clear()
    with pytest.raises(SourceUnreachable):
        SourceDatabase(Source(url=url, retries=1, retry_seconds=0)).read("", "select 1", date.min, len)
    return 1 + caplog.text.count("Trying again")


def test_postgresql_is_asked_again_only_if_it_is_away_or_full(postgres, caplog):
    url = postgres.new_database()
    name = url.rpartition("/")[2]
    for role, options in {"barred": "nologin", "crowded": "login connection limit 0", "outsider": "login"}.items():
        run_sql(url, f"create role {role} {options} password '{PASSWORD}'")
    run_sql(url, f"revoke connect on database {name} from public; grant connect on database {name} to crowded")
    refused = [url.replace("replen:", f"{role}:") for role in ("barred", "outsider", "unknown")]
    refused += [url.replace(f":{PASSWORD}", ""), f"{url}_missing", f"{url}?sslmode=require"]
    assert [tries(one, caplog) for one in refused] == [1] * 6
    passing = [url.replace("replen:", "crowded:"), url.replace(str(postgres.port), str(free_port()))]
    assert [tries(one, caplog) for one in passing] == [2, 2]


@pytest.mark.parametrize(
    ("arguments", "is_lasting"),
    [
        (("28000", f"[28000] {DRIVER_18}[SQL Server]Fehler bei der Anmeldung für den Benutzer 'x'. (18456)"), True),
        (("42000", f"[42000] {DRIVER_18}[SQL Server]Cannot open database 'erp' requested by the login. (4060)"), True),
        (UNTRUSTED, True),
        (NO_DRIVER, True),
        (("ORA-01017: invalid credential or not authorized; logon denied",), True),
        (("ORA-28000: The account is locked.",), True),
        (("HYT00", f"[HYT00] {DRIVER_18}Anmeldezeitlimit abgelaufen (0)"), False),
        (("08S01", f"[08S01] {DRIVER_18}TCP Provider: Error code 0x68 (104)"), False),
        (("HY000", f"[HY000] {DRIVER_18}[SQL Server]Database 'erp' is not currently available. (40613)"), False),
        (("ORA-01033: ORACLE initialization or shutdown in progress",), False),
    ],
)
def test_sql_server_and_oracle_are_told_apart_by_their_codes(arguments, is_lasting):
    assert is_lasting_refusal(Exception(*arguments)) == is_lasting


@pytest.mark.parametrize(("fault", "way"), [(UNTRUSTED, "TrustServerCertificate=yes"), (NO_DRIVER, "Install the ODBC")])
def test_an_odbc_fault_gets_its_way_out(fault, way):
    assert way in cause(Exception(*fault), make_url("mssql+pyodbc://"))


@pytest.mark.parametrize(
    ("fault", "way"),
    [
        ("ImportError('libodbc.so.2: cannot open shared object file')", "install unixodbc`."),
        ("ModuleNotFoundError('No module named pyodbc')", "its [mssql] extra."),
    ],
)
def test_a_missing_unixodbc_is_not_blamed_on_the_extra(tmp_path, monkeypatch, fault, way):
    (tmp_path / "pyodbc.py").write_text(f"raise {fault}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "pyodbc", raising=False)
    with pytest.raises(InvalidInput) as error:
        SourceDatabase(Source(url="mssql+pyodbc://reader@127.0.0.1/erp"))
    assert str(error.value).endswith(way)


@pytest.mark.parametrize(
    ("name", "driver", "limit"), [("mssql", "pyodbc", {"timeout": 3}), ("oracle", "oracledb", {"call_timeout": 2500})]
)
def test_a_driver_is_given_the_time_limit_in_its_own_unit(name, driver, limit):
    own = sqlite3.connect(":memory:", factory=type("StandIn", (sqlite3.Connection,), {}))
    engine = create_engine("sqlite://", creator=lambda: own, poolclass=NullPool)
    engine.dialect.name, engine.dialect.driver = name, driver
    with engine.connect() as connection:
        limit_through_driver(connection, 2.5)
    assert vars(own) == limit


def test_the_password_of_replens_database_goes_nowhere_else(new_company, postgres, monkeypatch):
    company = new_company("postgresql")
    bare = company.url.replace(f":{PASSWORD}", "")
    monkeypatch.setenv("REPLEN_DATABASE_URL", bare)
    monkeypatch.setenv("REPLEN_DATABASE_PASSWORD", PASSWORD)
    answer = stocked(company, rest=f'[source]\nurl = "{bare}"\nstock = "select 1"').plan(status=1)
    assert "Could not connect to the source" in answer.err and "no password supplied" in answer.err
    assert "database_password" not in str(company.sql("select * from replen_runs"))
