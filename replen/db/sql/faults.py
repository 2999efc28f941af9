"""Which of a server's faults may pass by themselves. A refused login that is tried again can lock its account."""

import re

# Lost connections, deadlocks, and servers that are starting or full: as SQLSTATE classes, and as MySQL's numbers.
_PASSING_STATES = ("08", "40", "53", "55P03", "57P")
_PASSING_NUMBERS = (1040, 1053, 1203, 1205, 1213, 1226, 1927, 2002, 2003, 2006, 2013)
# PostgreSQL gives no code until a connection stands. 40613 is an Azure database that is waking up.
_NOT_READY = re.compile(
    r"starting up|shutting down|in recovery|accepting connections|too many|connection slots|no more connections"
    r"|closed the connection|terminating connection|timeout|try again later|cannot connect to server|\(40613\)",
    re.I,
)
_REFUSED = re.compile(
    r"authentication failed|no password|login failed|pg_hba\.conf|not permitted|not allowed|(access|permission) denied"
    r"|does not exist|no such (user|database)|certificate|not support SSL|invalid .*(option|value)"
    r"|ORA-(01005|01017|01045|28000|28001)|DPY-(4001|6001|6003)",
    re.I,
)


def is_lasting_refusal(error: BaseException) -> bool:
    """Whether a connection was turned down for a reason that waiting will not mend."""
    error = getattr(error, "orig", None) or error
    code, text = next(iter(error.args), None), str(error)
    if _REFUSED.search(text):
        return True
    if type(error).__module__.lower().startswith(("pymysql", "mysqldb")):
        return code not in _PASSING_NUMBERS
    if _NOT_READY.search(text.partition("\n")[0]):
        return False
    if isinstance(code, str) and re.fullmatch(r"[0-9A-Z]{5}", code):  # from ODBC
        return code == "08004" or not code.startswith((*_PASSING_STATES, "HYT"))
    # PostgreSQL may answer in any language, but it asks for a password only once it is up.
    attempt = getattr(error, "pgconn", None)
    return attempt is not None and bool(attempt.used_password)


def is_passing_failure(error: BaseException) -> bool:
    """Of a statement, on a connection that stood."""
    cause = getattr(error, "orig", None) or error
    first = next(iter(cause.args), "")
    return (
        getattr(error, "connection_invalidated", False)
        or first in _PASSING_NUMBERS
        or str(getattr(cause, "sqlstate", None) or first).startswith(_PASSING_STATES)
        or "database is locked" in str(cause)
    )
