"""Chooses solver settings by backtest on a sample of the items, and stores them for `plan`."""

from dataclasses import asdict, replace
from datetime import date
from functools import partial

import numpy as np

from replen.arrays import Ints, KnownDemand
from replen.db import Connection
from replen.db.data.items import catalogue
from replen.db.database import open_database
from replen.db.results.studies import store_tuning
from replen.errors import InvalidInput
from replen.inputs.context import LoadContext, Methods
from replen.inputs.demand import load_demand
from replen.inputs.imported import load_imported
from replen.inputs.products import load_products, with_class_targets
from replen.inputs.survey import Survey, survey
from replen.messages import Message, errors, notices
from replen.planning.context import Chunk
from replen.records.studies import Tuned
from replen.registry import AUTO
from replen.settings import Settings
from replen.simulation import tuning
from replen.steps.runtime.progress import report
from replen.steps.runtime.runner import Runner


def tune(settings: Settings, as_of: date | None = None, runner: Runner | None = None) -> Tuned:
    runner = runner or Runner(settings)
    runner.name_run(f"tuning for {as_of or settings.today()}")
    tuned = runner.step("tune", partial(_tune_and_store, settings, as_of))
    for line in (*(f"{one.segment}: {one.choice}. Saving: {one.saving:.1%}." for one in tuned.segments), *tuned.notes):
        runner.tell(line)
    runner.show(tuned)
    return tuned


def _tune_and_store(settings: Settings, as_of: date | None) -> Tuned:
    report("Surveying the data")
    found = survey(settings, as_of or settings.today())
    result, context = tune_on(found, Methods(AUTO)), found.context
    said = [*result.notes, *_expected_saving(result)]
    if result.tuning:
        # Dated by what it saw, so that it also serves a plan for the period after an old history.
        day = as_of or min(context.as_of, context.calendar.opening_date(context.end_period))
        with open_database(settings).writing() as connection:
            store_tuning(connection, day, context.calendar.period, result.tuning, list(map(asdict, result.segments)))
        said.append(notices.TUNING_STORED.of(day=day))
        if settings.planning.solver != AUTO:
            said.append(notices.TUNING_UNUSED.of(solver=settings.planning.solver))
    return Tuned(result.tuning, result.segments, said)


def tune_on(found: Survey, methods: Methods) -> tuning.TuningResult:
    """Uses only the history before the survey's date, and stores nothing."""
    context = methods.applied(found.context)
    if context.newest_demand is None:
        raise InvalidInput(errors.NO_DEMAND_TO_TUNE)
    with open_database(context.settings).reading() as connection:
        products = load_products(connection, _plannable_sample(connection, context), context)
        history = load_demand(connection, products, context, since=context.as_of).history
        products = with_class_targets(products, history, context)
        known = replace(KnownDemand.none(len(products.rows)), imported=load_imported(connection, products, context))
    untuned = replace(context.planning, tuning={}, budget=None)
    return tuning.tune(
        Chunk(products.items.outside_the_network(), history, known), found.sample, untuned, partial(report, "Tuning")
    )


def _plannable_sample(connection: Connection, context: LoadContext) -> Ints:
    ids, size = catalogue(connection, by_seed=True), context.settings.planning.chunk_size
    chosen: list[int] = []
    for start in range(0, len(ids), size):
        some = ids[start : start + size]
        products = load_products(connection, np.sort(some), context)
        chosen += some[np.isin(some, products.ids[products.plannable])].tolist()
        if len(chosen) >= tuning.TUNING_SIZE:
            break
    if not chosen:
        raise InvalidInput(errors.NO_ITEM_TO_TUNE)
    return np.sort(chosen[: tuning.TUNING_SIZE])


def _expected_saving(result: tuning.TuningResult) -> list[Message]:
    default_cost = sum(one.default_cost for one in result.segments)
    if not default_cost:
        return []
    saving = 1 - sum(one.tuned_cost for one in result.segments) / default_cost
    dates = {"fitted_from": result.fitted_from, "checked_from": result.checked_from, "checked_to": result.checked_to}
    return [notices.EXPECTED_SAVING.of(saving=saving, **dates)]
