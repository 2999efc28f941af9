"""Database URLs, and errors about them that never show a password."""

import re
from pathlib import Path
from urllib.parse import quote, unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from replen.errors import InvalidInput

_DEFAULT_DRIVERS = {
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "mysql": "mysql+pymysql",
    "mariadb": "mariadb+pymysql",
}
# What to do about a fault that its driver names but does not explain.
_WAYS_OUT = {
    r"^disk I/O error": "Check whether the disk is full.",  # All that SQLite says when its side files cannot grow.
    r"^attempt to write a readonly|^unable to open database": "Check that its folder exists and may be written to.",
    r"ODBC.*(certificate verify failed|certificate chain|target principal name)": (
        "Have this machine trust the server's certificate, or add TrustServerCertificate=yes to the URL."
    ),
    r"Can't open lib|Data source name not found": "Install the ODBC driver that the URL names.",
    r"statement pooling": "Set PgBouncer's pool_mode to transaction or session.",
}


def parse_url(text: str, setting: str) -> URL:
    advice = "Write it as postgresql+psycopg://user:password@host/database, with @ in a password as %40."
    try:
        url = make_url(text.strip())
    except (ArgumentError, ValueError):
        raise InvalidInput(f"The setting {setting} is not a database URL. {advice}") from None
    if url.get_backend_name() == "sqlite":
        if url.host:
            raise InvalidInput(
                f"The setting {setting} has too few slashes. Write a file as sqlite:///replen.db, and one on a "
                "Windows share as sqlite://///server/share/replen.db."
            )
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
    """The first line of a driver's message, without the URL's passwords, and any known way out."""
    message = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
    options = unquote(";".join(f"{key}={value}" for key, value in url.query.items()))
    for secret in filter(None, [url.password, *re.findall(r"(?i)(?:pwd|passw(?:or)?d)=([^;]+)", options)]):
        message = message.replace(secret, "***").replace(quote(secret, safe=""), "***")
    return " ".join([message.rstrip(".") + ".", *(way for sign, way in _WAYS_OUT.items() if re.search(sign, message))])
