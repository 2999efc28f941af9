"""What `explain` prints."""

import textwrap
from collections.abc import Iterable

import numpy as np

from replen.cli.terminal import number, print_table, say, width
from replen.records.recommendations import Outlook
from replen.steps.buying.explain import Explanation
from replen.wording import item_name

_BARS = "▁▂▃▄▅▆▇█"
_SYMBOLS = {"gamma": "gamma (γ)", "tau": "tau (τ)", "rho0": "rho (ρ) at γ = 0", "rho1": "rho (ρ) at γ = 1"}
_INPUTS = (
    "order_cost",
    "holding_cost",
    "shortage_cost",
    "backorder_fraction",
    "service_level",
    "fill_rate",
    "yield_rate",
)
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
    _section("History", _history(explanation))
    if explanation.outlook is not None:
        rate = f"{number(workings.forecast_mean)} a {explanation.period}"
        _section(
            "Forecast",
            [f"{rate} until the next order could arrive, by {workings.forecast}."],
        )
        _section("Stock", [f"{number(workings.stock)} net of backorders, and {number(workings.on_order)} on order."])
    _section(
        "Open orders",
        [f"{order.order_id}: {number(order.outstanding)} due {order.due_date}" for order in explanation.open_lines],
    )
    if explanation.outlook is not None:
        say()
        say("Projected stock, at the end of each " + explanation.period)
        _print_outlook(explanation.outlook)
        own = [name for name in workings.figures if name not in _INPUTS]
        _section(f"Solver: {workings.solver}", [_figures(workings.figures, own)] if own else [])
        inputs = workings.figures | {
            name: getattr(workings, name) for name in ("lead_time", "unit_cost", "pack_size", "moq")
        }
        _section("Inputs", [_figures(inputs, ("lead_time", "unit_cost", *_INPUTS, "pack_size", "moq"))])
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


def _quantities(explanation: Explanation) -> list[str]:
    workings = explanation.workings
    if not workings.quantity and not workings.need:
        return []
    due = f", due {workings.due_date}" if workings.quantity else ""
    return [
        f"Need before the supplier rules: {number(workings.need)}. After them: {number(workings.quantity, 6)}{due}."
    ]


def _history(explanation: Explanation) -> list[str]:
    dates, sold = list(explanation.history), np.array(list(explanation.history.values()))
    if not sold.any():
        return [f"No demand from {dates[0]} to {dates[-1]}."]
    average = f"{number(sold.mean())} a {explanation.period}"
    heights = np.ceil(np.clip(sold / np.abs(sold).max(), 0, 1) * (len(_BARS) - 1)).astype(int)
    return [
        "".join(_BARS[height] for height in heights),
        f"{dates[0]} to {dates[-1]}: {average} on average, {number(sold.max())} at most.",
        f"The latest: {', '.join(number(value) for value in sold[-10:])}.",
    ]


def _figures(figures: dict[str, float], names: Iterable[str]) -> str:
    def shown(value: float) -> str:
        return number(value, 2 if abs(value) >= 1 else 3 if abs(value) >= 0.1 else 6)

    known = (name for name in names if figures.get(name) is not None)
    return "; ".join(f"{_SYMBOLS.get(name, name.replace('_', ' '))} {shown(figures[name])}" for name in known)


def _print_outlook(outlook: Outlook) -> None:
    size = len(outlook.dates)
    runs_out = np.flatnonzero(outlook.stock <= 0)[:1]
    notable = [0, size - 1, *np.flatnonzero(outlook.arrivals + outlook.new_order), *runs_out]
    rows = sorted({*notable, *range(0, size, -(-size // _MOST_ROWS))})
    headers = ["  Period", "Forecast", "σ", "Arrives", "New order", "Stock", "Without it"]
    print_table(
        headers,
        (
            [
                f"  {outlook.dates[at]}",
                *(number(values[at], 1) for values in (outlook.mean, outlook.sigma)),
                *(number(values[at] or None) for values in (outlook.arrivals, outlook.new_order)),
                number(outlook.stock[at], 1),
                number(outlook.stock_without[at], 1) if outlook.new_order.any() else "",
            ]
            for at in rows
        ),
        right=headers[1:],
    )
