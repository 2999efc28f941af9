"""Makes an engine for any database, and says what is missing if it cannot."""

from typing import Any

from sqlalchemy import URL, Engine, create_engine
from sqlalchemy.exc import NoSuchModuleError, SQLAlchemyError

from replen.db.sql.urls import cause
from replen.errors import InvalidInput

_EXTRAS = {"psycopg": "postgres", "pymysql": "mysql", "pyodbc": "mssql"}
_SECONDS_TO_CONNECT = 10


def new_engine(url: URL, setting: str, **options: Any) -> Engine:
    try:
        arguments = _connect_arguments(url) | options.pop("connect_args", {})
        return create_engine(url, connect_args=arguments, hide_parameters=True, **options)
    except (ImportError, NoSuchModuleError) as error:
        raise InvalidInput(
            f"The setting {setting} needs a driver that is missing: {cause(error, url)} {_way_to_driver(error, url)}"
        ) from None
    except (SQLAlchemyError, ValueError, TypeError) as error:
        raise InvalidInput(f"The setting {setting} was refused by its driver: {cause(error, url)}") from None


def _connect_arguments(url: URL) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    if url.get_backend_name() in ("postgresql", "mysql", "mariadb") and "connect_timeout" not in url.query:
        arguments["connect_timeout"] = _SECONDS_TO_CONNECT
    if url.get_driver_name() == "psycopg":
        arguments["prepare_threshold"] = None  # Behind a pooler, the next transaction would not find the statement.
    return arguments


def _way_to_driver(error: Exception, url: URL) -> str:
    if isinstance(error, NoSuchModuleError):
        return "Install that driver, or name another."
    driver = url.get_driver_name()
    if driver == "pyodbc" and not isinstance(error, ModuleNotFoundError):
        return (
            "pyodbc is installed, and needs the system's unixODBC: `apt install unixodbc` or `brew install unixodbc`."
        )
    extra = _EXTRAS.get(driver)
    return f"Install replen with its [{extra}] extra." if extra else "Install that driver, or name another."
