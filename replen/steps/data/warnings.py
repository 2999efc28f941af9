"""What is amiss in the stored data as a whole. A plan warns of it, and so does `check`."""

from datetime import date, timedelta

from replen import kinds
from replen.db import Connection
from replen.db.data.forecasts import any_product_imports
from replen.db.data.loads import LIVE_DAYS
from replen.db.data.master_data import has_rows
from replen.db.data.strays import stray_rows
from replen.db.state import newest_date, oldest_date
from replen.messages import Message, notices
from replen.registry import IMPORTED
from replen.settings import Settings
from replen.steps.buying.outbox import outbox_warnings
from replen.wording import listed


def data_warnings(connection: Connection, settings: Settings, as_of: date) -> list[Message]:
    strays = stray_rows(connection, dict(settings.defaults))
    said = [notices.STRAY_ROWS.of(kind=kind.name, names=listed(names, 5)) for kind, names in strays.items()]
    newest, latest = newest_date(connection), max(as_of, settings.today())
    if (
        newest
        and newest > latest + timedelta(days=LIVE_DAYS)
        and (oldest_date(connection) or newest) < settings.today()
    ):
        said.append(notices.DEMAND_IN_THE_FUTURE.of(newest=newest, since=latest + timedelta(days=1)))
    return said + outbox_warnings(connection)


def unused_forecasts(connection: Connection, settings: Settings, flag: str | None) -> list[Message]:
    """`flag` is the forecast that a command names, which is then the user's choice."""
    is_chosen = flag or IMPORTED in (settings.planning.forecast, dict(settings.defaults)["forecast"])
    if is_chosen or not has_rows(connection, kinds.IMPORTED_FORECASTS) or any_product_imports(connection):
        return []
    return [notices.FORECASTS_UNUSED]
