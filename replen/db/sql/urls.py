"""Database URLs, and errors about them that never show a password."""

import re
from pathlib import Path
from urllib.parse import quote, unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from replen.errors import InvalidInput

_EXTRAS = {"psycopg": "postgres", "pymysql": "mysql", "pyodbc": "mssql"}
_DEFAULT_DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
}
_LASTING_REFUSALS = re.compile(
    r"authentication failed|no password|access denied|does not exist|unknown database|login failed", re.I
)


def parse_url(text: str, setting: str) -> URL:
    advice = "Write it as postgresql+psycopg://user:password@host/database, with @ in a password as %40."
    try:
        url = make_url(text.strip())
    except (ArgumentError, ValueError):
        raise InvalidInput(f"The setting {setting} is not a database URL. {advice}") from None
    if url.get_backend_name() == "sqlite":
        is_file = url.database not in (None, "", ":memory:") and "uri" not in url.query
        return url.set(database=str(Path(str(url.database)).expanduser().absolute())) if is_file else url
    # Part of the password would be taken for the host, and shown as such.
    if "@" in f"{url.host}{url.database}":
        raise InvalidInput(f"The setting {setting} has more than one @. {advice}")
    return url.set(drivername=_DEFAULT_DRIVERS.get(url.drivername, url.drivername))


def shown(url: URL) -> str:
    """The URL without its password or options, since options can hold one too."""
    if url.get_backend_name() == "sqlite":
        return str(url.database)
    return URL.create(url.get_backend_name(), url.username, None, url.host, url.port, url.database).render_as_string()


def cause(error: BaseException, url: URL) -> str:
    """The first line of a driver's message, without the URL's passwords."""
    message = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
    options = unquote(";".join(f"{key}={value}" for key, value in url.query.items()))
    for secret in filter(None, [url.password, *re.findall(r"(?i)(?:pwd|passw(?:or)?d)=([^;]+)", options)]):
        message = message.replace(secret, "***").replace(quote(secret, safe=""), "***")
    return message.rstrip(".") + "."


def is_lasting_refusal(error: BaseException) -> bool:
    """Whether a server turned the connection down for a reason that waiting will not mend."""
    return bool(_LASTING_REFUSALS.search(str(getattr(error, "orig", error))))


def missing_driver(error: Exception, url: URL, setting: str) -> InvalidInput:
    extra = _EXTRAS.get(url.drivername.partition("+")[2])
    way_out = f"Install replen with its [{extra}] extra." if extra else "Install that driver, or name another."
    return InvalidInput(f"The setting {setting} needs a driver that is missing: {cause(error, url)} {way_out}")
