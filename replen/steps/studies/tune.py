"""Chooses forecast and solver settings by backtest on a sample of the items, and stores them for `plan`."""

from dataclasses import asdict, dataclass, replace
from datetime import date

import numpy as np
from sqlalchemy import Connection, select

from replen.arrays import Ints
from replen.db import tables
from replen.db.data.items import in_catalogue
from replen.db.database import open_database
from replen.db.results.studies import store_tuning
from replen.db.sql.bulk import read_frame
from replen.errors import InvalidInput
from replen.inputs.context import LoadContext
from replen.inputs.demand import load_demand
from replen.inputs.products import load_products
from replen.inputs.survey import Choice, Survey, survey
from replen.planning.context import Chunk, Tuning
from replen.settings import Settings
from replen.simulation import tuning
from replen.steps.runtime.progress import report

_HEADERS = ("Segment", "Choice", "Items", "Default cost", "Tuned cost", "Saving")


@dataclass(frozen=True, slots=True)
class Tuned:
    tuning: Tuning
    headers: list[str]
    rows: list[list[str]]
    notes: list[str]


def tune(settings: Settings, as_of: date | None = None) -> Tuned:
    report("Surveying the data")
    found = survey(settings, as_of or settings.today())
    result = tune_on(found, Choice("auto"))
    basis, tuned = found.basis, in_words(result)
    if not result.tuning:
        return tuned
    # Dated by what it saw, so that it also serves a plan for the period after an old history.
    first_unseen = basis.calendar.opening_date(basis.end_period)
    day = as_of or min(basis.as_of, first_unseen)
    with open_database(settings).writing() as connection:
        segments = [asdict(segment) for segment in result.segments]
        store_tuning(connection, day, basis.calendar.period, result.tuning, segments)
    tuned.notes.append(f"Stored for plans from {day} on.")
    if settings.planning.solver != "auto":
        tuned.notes.append(f'Its solvers are not used while planning.solver is "{settings.planning.solver}".')
    return tuned


def tune_on(found: Survey, choice: Choice) -> tuning.TuningResult:
    """Uses only the history before the survey's date, and stores nothing."""
    basis = choice.applied(found.basis)
    if basis.newest_demand is None:
        raise InvalidInput("There is no demand to tune on. Import it, or run `replen plan` once to read the source.")
    with open_database(basis.settings).reading() as connection:
        products = load_products(connection, _plannable_sample(connection, basis), basis)
        history = load_demand(connection, products, basis, since=basis.as_of).history
    context = replace(basis.context, tuning={})
    return tuning.tune(
        Chunk.of(products.items, history), found.sample, context, lambda done, total: report("Tuning", done, total)
    )


def _plannable_sample(connection: Connection, basis: LoadContext) -> Ints:
    by_seed = read_frame(connection, select(tables.items.c.id).where(in_catalogue()).order_by(tables.items.c.seed))
    ids, size = by_seed["id"].to_numpy(dtype=np.int64), basis.settings.planning.chunk_size
    chosen: list[int] = []
    for start in range(0, len(ids), size):
        some = ids[start : start + size]
        products = load_products(connection, np.sort(some), basis)
        chosen += some[np.isin(some, products.ids[products.blocked == ""])].tolist()
        if len(chosen) >= tuning.TUNING_SIZE:
            break
    if not chosen:
        raise InvalidInput("No item can be planned, so there is nothing to tune. `replen check` says why.")
    return np.sort(chosen[: tuning.TUNING_SIZE])


def in_words(result: tuning.TuningResult) -> Tuned:
    rows = [
        [
            one.segment,
            one.choice,
            f"{one.items:,}",
            f"{one.default_cost:,.0f}",
            f"{one.tuned_cost:,.0f}",
            f"{one.saving:.1%}",
        ]
        for one in result.segments
    ]
    notes = list(result.notes)
    if default_cost := sum(one.default_cost for one in result.segments):
        saving = 1 - sum(one.tuned_cost for one in result.segments) / default_cost
        notes.append(
            f"Expected saving over the defaults: {saving:.1%}. The choices were fitted from {result.fitted_from}, and "
            f"checked on {result.checked_from} to {result.checked_to}, which the costs are from."
        )
    return Tuned(result.tuning, list(_HEADERS), rows, notes)
