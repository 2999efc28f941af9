"""Projections, what-ifs and reviews as tables of text, for the terminal, the Prefect UI and the report alike."""

from collections.abc import Mapping, Sequence
from typing import Any

from replen.records.studies import Review
from replen.report.backtest_tables import TextTable

Row = Mapping[str, Any]
_WHOLE, _SHARE = ",.0f", ".1%"
# Each column's heading and format.
_COLUMNS = {
    "month": ("Month", ""),
    "supplier": ("Supplier", ""),
    "spend": ("Spend", _WHOLE),
    "stock_value": ("Stock value", _WHOLE),
    **{name: (name.capitalize(), _WHOLE) for name in ("demand", "ordered", "received", "short", "lines", "forecasts")},
    **{name: (name.capitalize(), _WHOLE) for name in ("overridden", "raised", "cut")},
    "error": ("Error", _SHARE),
    "naive_error": ("Error of repeating the last span", _SHARE),
    "bias": ("Bias", "+.1%"),
    "helped": ("Came closer", _WHOLE),
    "error_with": ("Error with them", _SHARE),
    "error_without": ("Error without", _SHARE),
    "raised_and_needed": ("and was needed", _WHOLE),
    "cut_and_not_missed": ("and was not missed", _WHOLE),
    "shortage_avoided": ("Units of shortage avoided", "+,.0f"),
    "extra_spend": ("Extra spend", "+,.0f"),
    "on_time": ("On time", ".0%"),
    "in_full": ("In full", ".0%"),
    "on_time_in_full": ("Both", ".0%"),
    "real_lead_days": ("Days taken", ".1f"),
    "stated_lead_days": ("Days stated", ".1f"),
    "promised_lead_days": ("Days promised", ".1f"),
    "turns": ("Turns a year", ".1f"),
    "out_of_stock": ("Items out of stock", _SHARE),
    "excess_value": ("Excess", _WHOLE),
    "dead_value": ("Dead", _WHOLE),
}
# Each part's title, and what to say when it is empty.
REVIEW_PARTS = {
    "forecasts": ("Forecasts of lead-time demand, as they were published", "No published forecast has run its course."),
    "overrides": ("Forecasts with an override or an uplift", "None has run its course."),
    "changes": ("Quantities that a buyer changed or rejected", "None has run its course."),
    "suppliers": ("Order lines that were due", "None was due."),
    "stock": ("Stock, as the plans found it", "No plan was published."),
}
_MEASURES = {
    "spend": ("Spend", _WHOLE),
    "stock_value": ("Stock value, in the later half", _WHOLE),
    "mean_stock_value": ("Stock value, throughout", _WHOLE),
    "fill_rate": ("Fill rate", _SHARE),
    "service_level": ("Periods with no shortage", _SHARE),
    "unserved_value": ("Worth of the demand not served on time", _WHOLE),
    "ordering": ("Ordering cost", _WHOLE),
    "holding": ("Holding cost", _WHOLE),
    "shortage": ("Shortage cost", _WHOLE),
    "waste": ("Waste cost", _WHOLE),
    "total": ("Total cost", _WHOLE),
}
_BAR = 40


def projection_table(months: Sequence[Row]) -> TextTable:
    names = ("month", "spend", "stock_value", "demand", "ordered", "received", "short")
    return _table("Money, with the stock at each month's end, and units", names, months)


def review_tables(review: Review) -> dict[str, TextTable]:
    return {
        name: _table(REVIEW_PARTS[name][0], list(frame.columns), frame.to_dict("records"))
        for name, frame in review.tables.items()
    }


def comparison_table(current: Row, changed: Row | None) -> TextTable:
    def row(name: str, label: str, form: str) -> list[str]:
        if changed is None:
            return [label, format(current[name], form)]
        now, then = current[name], changed[name]
        change = f"{100 * (then - now):+.1f} points" if form == _SHARE else f"{then / now - 1:+.1%}" if now else ""
        return [label, format(now, form), format(then, form), change]

    headers = ["Measure", "Current", *(() if changed is None else ("What if", "Change"))]
    shown = (name for name in _MEASURES if name != "waste" or any(one and one[name] for one in (current, changed)))
    return TextTable("", headers, [row(name, *_MEASURES[name]) for name in shown])


def curve_table(scenarios: Sequence[Row]) -> TextTable:
    """By the service that each is expected to give."""
    most = max(one["stock_value"] for one in scenarios) or 1
    rows = [
        [
            one["scenario"].capitalize(),
            *(format(one[name], _MEASURES[name][1]) for name in ("service_level", "fill_rate", "total", "stock_value")),
            "█" * round(_BAR * one["stock_value"] / most),
        ]
        for one in sorted(scenarios, key=lambda one: one["service_level"])
    ]
    headers = ["Target", "Periods with no shortage", "Fill rate", "Total cost", "Stock value", " "]
    return TextTable("Stock value against service", headers, rows)


def _table(title: str, names: Sequence[str], rows: Sequence[Mapping[Any, Any]]) -> TextTable:
    cells = [[_cell(row[name], _COLUMNS[name][1]) for name in names] for row in rows]
    return TextTable(title, [_COLUMNS[name][0] for name in names], cells)


def _cell(value: Any, form: str) -> str:
    return "–" if value != value else format(value, form) or "None named"
