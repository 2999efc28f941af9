"""Makes a run's staged lines the current recommendations, in one transaction."""

import dataclasses
from collections import Counter
from datetime import UTC, datetime

import numpy as np
from sqlalchemy import Connection, delete, func, select, update

from replen.arrays import Floats
from replen.db import tables
from replen.db.database import open_database
from replen.db.orders.decisions import decided_items
from replen.db.results.runs import current_run, lost_hold, storable, update_run
from replen.db.sql.filters import is_sqlite
from replen.inputs.context import LoadContext
from replen.messages.statuses import Status
from replen.steps.buying.settle import settle_decisions
from replen.steps.runs.history import RunSummary
from replen.steps.runs.stage import Staged
from replen.steps.runtime.progress import report

_lines, _runs = tables.lines, tables.runs
# The shares of yearly value that classes A, and A and B, make up.
_ABC_SHARES = (0.8, 0.95)
_MOST_REMARKS = 8


def publish(run_id: int, basis: LoadContext, staged: list[Staged], warnings: list[str]) -> RunSummary:
    report("Publishing")
    with open_database(basis.settings).writing() as connection:
        if not is_sqlite(connection):
            # Another system's approval must land wholly before or after the change of run.
            connection.exec_driver_sql(f"lock table {tables.decisions.name} in exclusive mode")
        run = connection.execute(select(_runs).where(_runs.c.id == run_id).with_for_update()).one()
        if run.status == "complete":  # An earlier try committed, but its answer was lost.
            return RunSummary.of(run)
        settle_decisions(connection, basis.settings)
        _withhold_decided(connection, run_id, run.decision_id, basis)
        statuses = dict(
            connection.execute(
                select(_lines.c.status, func.count()).where(_lines.c.run_id == run_id).group_by(_lines.c.status)
            ).all()
        )
        if run.status != "running" or sum(statuses.values()) != sum(part.items for part in staged):
            raise lost_hold(run_id)

        last = current_run(connection)
        is_newest = last is None or last.as_of <= run.as_of
        if last is not None and not is_newest:
            warnings = [
                *warnings,
                f"The current plan is for a later date, {last.as_of}, and stays. See this one with `replen orders "
                f"--run {run_id}`. If the later one was a mistake, `replen runs --discard {last.id}` and plan again.",
            ]
        if is_newest:
            connection.execute(update(_runs).where(_runs.c.is_current).values(is_current=False))
        kept = run_id if is_newest or last is None else last.id
        connection.execute(delete(tables.outlooks).where(tables.outlooks.c.run_id != kept))

        ordered = (_lines.c.run_id == run_id) & (_lines.c.quantity > 0)
        totals = select(func.count(), func.coalesce(func.sum(_lines.c.quantity * _lines.c.unit_cost), 0.0))
        count, value = connection.execute(totals.where(ordered)).one()
        summary = {
            "lines": count,
            "value": round(value, 2),
            "statuses": {status: statuses[status] for status in Status if status in statuses},
            "newest_demand": basis.newest_demand and basis.newest_demand.isoformat(),
            "warnings": warnings,
            "remarks": dict(sum((part.remarks for part in staged), Counter[str]()).most_common(_MOST_REMARKS)),
            "untuned": basis.settings.planning.solver == "auto" and not basis.context.tuning,
            "abc_limits": _abc_limits(np.concatenate([part.yearly_values for part in staged])),
        }
        finished = {"status": "complete", "is_current": is_newest, "finished_at": datetime.now(UTC)}
        used = {
            "calendar": dataclasses.asdict(basis.calendar),
            "settings": storable(basis.settings) | {"tuning": basis.context.tuning},
        }
        update_run(connection, run_id, summary=summary, **finished, **used)
        return RunSummary.of(connection.execute(select(_runs).where(_runs.c.id == run_id)).one())


def _withhold_decided(connection: Connection, run_id: int, last_known_decision: int, basis: LoadContext) -> None:
    """Takes back the lines of items that a buyer decided on while the run was under way."""
    period_start = basis.calendar.opening_date(basis.context.period)
    decided = _lines.c.item_id.in_(decided_items(period_start, basis.as_of, last_known_decision))
    withheld = update(_lines).where(_lines.c.run_id == run_id, _lines.c.quantity > 0, decided)
    status = func.replace(_lines.c.status, "order-today", "fine")
    connection.execute(
        withheld.values(quantity=0, status=status, reason="No order. It was decided while this plan was being made.")
    )


def _abc_limits(yearly_values: Floats) -> list[float]:
    """The least yearly value of an A item and of a B item."""
    values = np.sort(yearly_values)[::-1]
    running = np.cumsum(values)
    return [max(float(values[np.searchsorted(running, share * running[-1])]), 1e-12) for share in _ABC_SHARES]
