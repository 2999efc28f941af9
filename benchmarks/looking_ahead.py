"""How projections and exported levels hold up on the studies: python -m benchmarks.looking_ahead DATA"""

import argparse
from contextlib import chdir
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.studies import print_table
from benchmarks.studies_setup import STUDIES, loaded_study
from replen.db.data.items import catalogue
from replen.db.database import close_databases, open_database
from replen.inputs.survey import survey
from replen.periods import Calendar
from replen.planning.policy import assign_policies
from replen.planning.step import prepare
from replen.settings.load import load_settings
from replen.simulation.levels import levels_of
from replen.simulation.projection import project
from replen.simulation.simulate import PoolsByPeriod, Simulation, simulate
from replen.steps.studies.backtest_chunks import load_simulation

WITH_LEVELS = ("hospital", "online_retail")


def loaded(start):
    """The working directory's study, as a backtest from `start` has it. An item with no price counts at 1."""
    settings = load_settings()
    found = survey(settings, date.fromisoformat(start), backtest_to=date(2999, 1, 1))
    with open_database(settings).reading() as connection:
        given = load_simulation(found.context, catalogue(connection))[0]
    items = given.chunk.items.replace(unit_cost=np.nan_to_num(given.chunk.items.unit_cost, nan=1))
    context = found.context.planning
    return replace(given, chunk=replace(given.chunk, items=items)), PoolsByPeriod(found.sample, context), context


def projected_and_replayed(given, pools, context):
    """Over six months: the demand at cost, the spend, the mean stock value and the fill rate, as a pair each."""
    periods, price = round(context.calendar.periods_per_year / 2), given.chunk.items.unit_cost
    ahead = project(given.chunk, given.opening, np.zeros(periods, int), pools.at(context.period), context).outcome
    real = simulate(replace(given, demand=given.demand[:, :periods]), pools, context).sums
    return [
        (ahead.demand @ price, real.demand @ price),
        (ahead.spend.sum(), real.purchases.sum()),
        (ahead.mean_stock_value.sum(), real.stock_value.sum() / periods),
        (1 - ahead.unserved.sum() / ahead.demand.sum(), real.served.sum() / real.demand.sum()),
    ]


def cost_on_monthly_levels(given, pools, context):
    """Of `min-max`, with levels that are exported anew in the first period of each month."""
    simulation, month = Simulation(given.chunk.items, given.opening), None
    for period, demand in enumerate(given.demand.T, start=context.period):
        now = replace(context, period=period, explain=False)
        if month != (month := Calendar("month").period_on(context.calendar.start_of(period))):
            levels = levels_of(given.chunk, pools.at(period), now)
            items = given.chunk.items.with_solver("min-max").replace(
                min_stock=levels.min_stock, max_stock=levels.max_stock
            )
            chunk = replace(given.chunk, items=items)
        simulation.advance(prepare(chunk, assign_policies(chunk, now), None, now), demand, now)
    return simulation.ledger.sums.total.sum()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds a folder for each study")
    data, projections, levels = parser.parse_args().data, [], []
    for study in STUDIES.values():
        with loaded_study(data, study.name) as folder, chdir(folder):
            case = loaded(study.start)
            close_databases()
        *money, fill_rates = projected_and_replayed(*case)
        cells = [f"{ahead:,.0f} / {real:,.0f} ({ahead / real:.2f})" for ahead, real in money]
        projections.append([f"`{study.name}`", *cells, "{:.1%} / {:.1%}".format(*fill_rates)])
        if study.name in WITH_LEVELS:
            own, exported = simulate(*case).sums.total.sum(), cost_on_monthly_levels(*case)
            levels.append([f"`{study.name}`", f"{own:,.0f}", f"{exported:,.0f}", f"{exported / own - 1:+.1%}"])
    print_table(["Projected / replayed", "Demand at cost", "Spend", "Mean stock value", "Fill rate"], projections)
    print()
    print_table(["Cost", "`auto`", "`min-max` on its levels", "Difference"], levels)


if __name__ == "__main__":
    main()
