"""How the published plans, the buyers' changes, the suppliers and the stock really did."""

from datetime import date, timedelta
from functools import partial

import pandas as pd

from replen.arrays import Ints
from replen.db.database import open_database
from replen.db.results.published import last_known_day
from replen.inputs.chunking import chunks_of_catalogue
from replen.inputs.survey import survey
from replen.periods import Calendar
from replen.records import Selection
from replen.records.studies import Review
from replen.settings import Settings
from replen.steps.runtime.progress import report
from replen.steps.runtime.runner import Runner
from replen.steps.studies.review_chunks import Scope, review_chunk

_MONTHS, _USUAL_MONTHS = Calendar("month"), 12


def review(settings: Settings, selection: Selection, month: date | None = None) -> Review:
    """Of one month, or else of the last twelve. It stores nothing."""
    report("Surveying the data")
    with open_database(settings).reading() as connection:
        chunks, latest = chunks_of_catalogue(connection, settings), last_known_day(connection, settings.today())
    last_month = _MONTHS.period_on(month or latest)
    first = _MONTHS.start_of(last_month - (0 if month else _USUAL_MONTHS - 1))
    last = _MONTHS.start_of(last_month + 1) - timedelta(days=1)
    # Far enough on that the newest demand counts as a whole period, wherever in it that is dated.
    context = survey(settings, latest + timedelta(days=32)).context
    scope = Scope(context, selection, first, last, latest)
    parts = Runner(settings).each_chunk("Reviewing", partial(_of_chunk, scope), chunks)
    sums = {name: _added([part[name] for part in parts]) for name in parts[0]}
    tables = {
        "forecasts": _forecasts(sums["forecasts"]),
        "overrides": _overrides(sums["forecasts"]),
        "changes": sums["changes"].round(2),
        "suppliers": _suppliers(sums["suppliers"]),
        "stock": _stock(sums["stock"], sums["sales"]),
    }
    return Review(first, last, {name: table.reset_index() for name, table in tables.items()})


def _of_chunk(scope: Scope, runner: Runner, ids: Ints, label: str) -> dict[str, pd.DataFrame]:
    return review_chunk(scope, ids)


def _added(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(parts).groupby(level=parts[0].index.names).sum()


def _share(part: "pd.Series[float]", whole: "pd.Series[float]", decimals: int = 4) -> "pd.Series[float]":
    return (part.astype("float64") / whole.astype("float64").where(whole > 0)).round(decimals)


def _forecasts(sums: pd.DataFrame) -> pd.DataFrame:
    misses = {"error": sums["error"], "naive_error": sums["naive_error"], "bias": sums["forecast"] - sums["actual"]}
    return sums[["forecasts"]].assign(**{name: _share(units, sums["actual"]) for name, units in misses.items()})


def _overrides(sums: pd.DataFrame) -> pd.DataFrame:
    sums = sums[sums["overridden"] > 0]
    errors = {name: _share(sums[name], sums["overridden_demand"]) for name in ("error_with", "error_without")}
    return sums[["overridden", "helped"]].assign(**errors)


def _suppliers(sums: pd.DataFrame) -> pd.DataFrame:
    return sums[["lines"]].assign(
        on_time=_share(sums["on_time"], sums["dated"]),
        in_full=_share(sums["in_full"], sums["lines"]),
        on_time_in_full=_share(sums["on_time_in_full"], sums["dated"]),
        real_lead_days=_share(sums["real_days"], sums["timed"], 1),
        stated_lead_days=_share(sums["stated_days"], sums["stated"], 1),
        promised_lead_days=_share(sums["promised_days"], sums["timed"], 1),
    )


def _stock(by_plan: pd.DataFrame, sales: pd.DataFrame) -> pd.DataFrame:
    means = by_plan.astype("float64").groupby(level="month").mean()
    return (
        means[["stock_value"]]
        .round(2)
        .assign(
            turns=_share(sales["yearly_cost"].reindex(means.index), means["stock_value"], 2),
            out_of_stock=_share(means["out_of_stock"], means["items"]),
            excess_value=means["excess_value"].round(2),
            dead_value=means["dead_value"].round(2),
        )
    )
