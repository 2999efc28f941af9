"""What `explain` prints."""

import textwrap
from collections.abc import Iterable
from datetime import date

import numpy as np

from replen.cli.terminal import number, print_table, say, width
from replen.records.recommendations import Outlook, Workings
from replen.report.breakdown_rows import Row, breakdown_rows
from replen.steps.buying.explain import Explanation
from replen.wording import counted, item_name

_BARS = "▁▂▃▄▅▆▇█"
_SYMBOLS = {
    "gamma": ("gamma (γ)", "the share of the forecast's bounds that the plan withstands, from 0 to 1."),
    "rho0": ("rho (ρ) at γ = 0", "what the best plan costs up to the solver's horizon, if demand is as forecast."),
    "rho1": ("rho (ρ) at γ = 1", "what it costs at worst, if demand can be anywhere within the bounds."),
    "tau": ("tau (τ)", "the cost target. γ is the largest at which the worst case stays within it."),
}
_INPUTS = (
    "order_cost",
    "holding_cost",
    "shortage_cost",
    "backorder_fraction",
    "service_level",
    "fill_rate",
    "yield_rate",
    "shelf_life",
    "waste_cost",
)
_IN_THE_SUM = ("safety_stock", "protected_demand")
_MOST_ROWS = 12


def print_explanation(explanation: Explanation) -> None:
    recommendation, workings = explanation.recommendation, explanation.workings
    say(
        " - ".join(
            filter(
                None,
                [
                    item_name(recommendation.sku, recommendation.location),
                    recommendation.description,
                    recommendation.supplier,
                ],
            )
        )
    )
    classes = f", class {recommendation.abc}{recommendation.xyz}" if recommendation.abc else ""
    say(f"Run {recommendation.run_id}, as of {recommendation.as_of}. Status: {recommendation.status}{classes}.")
    _section("Recommendation", [recommendation.reason, *_quantities(explanation)])
    for line in explanation.further:
        _section(f"Also from {line.supplier or 'another location'}", [line.reason])
    if workings.breakdown is not None:
        _print_sum(breakdown_rows(workings.breakdown, explanation.calendar.period_name))
    _section("History", _history(explanation))
    _print_months(explanation.months)
    if explanation.outlook is not None:
        rate = f"{number(workings.forecast_mean)} a {explanation.calendar.period}"
        _section(
            "Forecast",
            [f"{rate} until the next order could arrive, by {workings.forecast}."],
        )
    if workings.stock is not None:
        _section("Stock", [f"{number(workings.stock)} net of backorders, and {number(workings.on_order)} on order."])
    _section(
        "Open orders",
        [f"{order.order_id}: {number(order.outstanding)} due {order.due_date}" for order in explanation.open_lines],
    )
    if explanation.outlook is not None:
        say()
        say("Projected stock, at the end of each " + explanation.calendar.period)
        _print_outlook(explanation.outlook)
        if explanation.outlook.later_orders is None:
            say("  `replen project` adds the orders that will follow.")
        _section(f"Solver: {workings.solver}", _solvers_figures(workings))
        inputs = workings.figures | {name: getattr(workings, name) for name in ("unit_cost", "pack_size", "moq")}
        lead_time = counted(int(workings.lead_time or 0), explanation.calendar.period_name)
        _section("Inputs", [f"lead time {lead_time}; {_figures(inputs, ('unit_cost', *_INPUTS, 'pack_size', 'moq'))}"])
        _section("Rules applied", workings.rules)
        _section("Assumed", workings.assumed)
    if explanation.decisions:
        _section(
            "Decisions",
            [
                f"{one.decided_on}: {one.action} {number(one.quantity)}".strip() + f", by {one.decided_by}"
                for one in explanation.decisions
            ],
        )
    if explanation.previous_as_of is None:
        _section("Changed since the last run", ["This is its first run."])
    else:
        changes = [f"{what}: {_shown(old)} -> {_shown(new)}" for what, (old, new) in explanation.changes.items()]
        _section(f"Changed since the last run, as of {explanation.previous_as_of}", changes)
    say()


def _section(title: str, paragraphs: list[str]) -> None:
    say()
    say(title)
    for paragraph in paragraphs or ["None."]:
        for text in textwrap.wrap(paragraph, min(width(), 118) - 2, break_on_hyphens=False):
            say(f"  {text}")


def _shown(value: object) -> str:
    return number(value) if isinstance(value, float) else str(value or "none")


def _print_sum(rows: list[Row]) -> None:
    say()
    say("The sum")
    longest = max(len(row.label) for row in rows)
    for row in rows:
        say(f"  {row.sign:<2} {row.label:<{longest}} {number(row.units, 6):>10}")


def _print_months(months: dict[date, float]) -> None:
    if not any(months.values()):
        return
    say()
    say("Demand by month, up to the end of that history")
    names = [f"{date(2000, month, 1):%b}" for month in range(1, 13)]
    rows = (
        [f"  {year}", *(number(months.get(date(year, month, 1)), 1) for month in range(1, 13))]
        for year in sorted({first.year for first in months})
    )
    print_table(["  Year", *names], rows, right=names)


def _solvers_figures(workings: Workings) -> list[str]:
    figures = workings.figures
    told = (*_INPUTS, *_SYMBOLS, *(_IN_THE_SUM if workings.breakdown else ()))
    meanings = [
        f"{symbol} is {_figure(figures[name])}: {meaning}"
        for name, (symbol, meaning) in _SYMBOLS.items()
        if name in figures
    ]
    return list(filter(None, [*meanings, _figures(figures, (name for name in figures if name not in told))]))


def _quantities(explanation: Explanation) -> list[str]:
    """For a run that stored no sum."""
    workings = explanation.workings
    if workings.breakdown or not (workings.quantity or workings.need):
        return []
    due = f", due {workings.due_date}" if workings.quantity else ""
    return [
        f"Need before the supplier rules: {number(workings.need)}. After them: {number(workings.quantity, 6)}{due}."
    ]


def _history(explanation: Explanation) -> list[str]:
    dates, sold = list(explanation.history), np.array(list(explanation.history.values()))
    if not sold.any():
        return [f"No demand from {dates[0]} to {dates[-1]}."]
    average = f"{number(sold.mean())} a {explanation.calendar.period}"
    heights = np.ceil(np.clip(sold / np.abs(sold).max(), 0, 1) * (len(_BARS) - 1)).astype(int)
    return [
        "".join(_BARS[height] for height in heights),
        f"{dates[0]} to {dates[-1]}: {average} on average, {number(sold.max())} at most.",
        f"The latest: {', '.join(number(value) for value in sold[-10:])}.",
    ]


def _figures(figures: dict[str, float], names: Iterable[str]) -> str:
    known = (name for name in names if figures.get(name) is not None)
    return "; ".join(f"{name.replace('_', ' ')} {_figure(figures[name])}" for name in known)


def _figure(value: float) -> str:
    return number(value, 2 if abs(value) >= 1 else 3 if abs(value) >= 0.1 else 6)


def _print_outlook(outlook: Outlook) -> None:
    size = len(outlook.dates)
    runs_out = np.flatnonzero(outlook.stock <= 0)[:1]
    notable = [0, size - 1, *np.flatnonzero(outlook.arrivals + outlook.new_order), *runs_out]
    lift = None if outlook.baseline is None else outlook.mean - outlook.baseline
    if lift is not None:  # The start and the end of each promotion.
        notable += [*np.flatnonzero(np.abs(np.diff(lift, prepend=0)) > 0.2 * outlook.mean.mean())[:_MOST_ROWS]]
    later = outlook.later_orders if outlook.later_orders is not None and outlook.later_orders.any() else None
    notable += [] if later is None else [*np.flatnonzero(later)[:_MOST_ROWS]]
    with_later = None if later is None else outlook.stock_with_later
    rows = sorted({*notable, *range(0, size, -(-size // _MOST_ROWS))})
    headers = [
        "  Period",
        "Baseline",
        "Lift",
        "Forecast",
        "σ",
        "Arrives",
        "New order",
        "Stock",
        "Without it",
        "Later orders",
        "With them",
    ]
    print_table(
        headers,
        (
            [
                f"  {outlook.dates[at]}",
                *("" if values is None else number(values[at], 1) for values in (outlook.baseline, lift)),
                *(number(values[at], 1) for values in (outlook.mean, outlook.sigma)),
                *(number(values[at] or None) for values in (outlook.arrivals, outlook.new_order)),
                number(outlook.stock[at], 1),
                number(outlook.stock_without[at], 1) if outlook.new_order.any() else "",
                "" if later is None else number(later[at] or None),
                "" if with_later is None else number(with_later[at], 1),
            ]
            for at in rows
        ),
        right=headers[1:],
    )
