"""Notices when values that were given per period are about to be read as for another period."""

from collections.abc import Iterable

from replen import kinds
from replen.db import Connection
from replen.db.data.master_data import has_values
from replen.db.results.runs import last_period
from replen.db.state import read_state, write_state
from replen.messages import Message, notices
from replen.settings import Settings
from replen.wording import listed

_PER_PERIOD = {
    kinds.PRODUCTS: ("lead_time", "holding_cost"),
    kinds.SUPPLIERS: ("capacity",),
    kinds.CAPACITIES: ("capacity",),
    kinds.LEAD_TIME_SCENARIOS: ("lead_time",),
    kinds.FORECAST_OVERRIDES: ("quantity",),
}
# By kind, the period of the first plan that used its values. Files are often loaded before the period is set.
_KEY, _NOT_USED_YET = "period_of_values", ""


def note_new_values(connection: Connection, kind: kinds.Kind, columns: Iterable[str]) -> None:
    if kind in _PER_PERIOD and {*_PER_PERIOD[kind], "lead_time_days"} & set(columns):
        write_state(connection, _KEY, (read_state(connection, _KEY) or {}) | {kind.name: _NOT_USED_YET})


def period_change(connection: Connection, settings: Settings, *, remember: bool = False) -> list[Message]:
    """What came from files stays in doubt until it is loaded again, and the rest until one plan has said so."""
    now, last, stored = settings.planning.period, last_period(connection), read_state(connection, _KEY) or {}
    from_source = settings.source_kinds
    periods = {kind: last if kind in from_source else stored.get(kind.name, last) for kind in _PER_PERIOD}
    stale = {
        kind.name: period
        for kind, period in periods.items()
        if period and period != now and has_values(connection, kind, _PER_PERIOD[kind])
    }
    if remember:
        write_state(connection, _KEY, {kind.name: stale.get(kind.name, now) for kind in _PER_PERIOD})
    defaults = dict(settings.defaults)
    if last and last != now and any(defaults[name] for name in _PER_PERIOD[kinds.PRODUCTS]):
        stale["[defaults]"] = last
    return [notices.PERIOD_CHANGED.of(before=next(iter(stale.values())), now=now, kinds=listed(stale))] if stale else []
