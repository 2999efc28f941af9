"""A backtest's result as tables of text, for the terminal, the Prefect UI and the report alike."""

from typing import Any, NamedTuple

from replen.records.studies import BacktestResult

_MEASURES = {
    "ordering": "Ordering cost",
    "holding": "Holding cost",
    "shortage": "Shortage cost",
    "waste": "Waste cost",
    "total": "Total cost",
    "purchases": "Purchases",
    "fill_rate": "Fill rate",
    "service_level": "Periods with no shortage",
    "cycle_service_level": "Cycle service level",
    "mean_stock_value": "Mean stock value",
    "orders": "Orders",
}
_ACCURACY = {
    "coverage": ("Within 90% bounds", ".1%"),
    "bias": ("Bias", "+.1%"),
    "scaled_error": ("Scaled error", ".2f"),
    "coverage_in_promotions": ("Within, in promotions", ".1%"),
    "coverage_outside_promotions": ("Within, outside them", ".1%"),
}
_SHARES = ("fill_rate", "service_level", "cycle_service_level")


class TextTable(NamedTuple):
    title: str
    headers: list[str]
    rows: list[list[str]]


def backtest_tables(result: BacktestResult) -> list[TextTable]:
    first, *others = solvers = result["solvers"]
    measures = {
        name: label for name, label in _MEASURES.items() if name != "waste" or any(one.get(name) for one in solvers)
    }
    rows = [[label, *(_value(name, solver[name]) for solver in solvers)] for name, label in measures.items()]
    tables = [TextTable("Results", ["Measure", *(solver["solver"] for solver in solvers)], rows)]
    if others:
        rows = [
            [label, *(_difference(name, one["against_first"][name]) for one in others)]
            for name, label in measures.items()
        ]
        headers = ["Measure", *(solver["solver"] for solver in others)]
        tables.append(TextTable(f"Difference from {first['solver']}, with a 95% interval", headers, rows))
    if forecasting := [solver for solver in solvers if solver["forecast"]]:
        shown = {name: look for name, look in _ACCURACY.items() if all(name in one["forecast"] for one in forecasting)}
        rows = [
            [one["solver"], *(format(one["forecast"][name], form) for name, (_, form) in shown.items())]
            for one in forecasting
        ]
        tables.append(
            TextTable("Forecasts of lead-time demand", ["Solver", *(label for label, _ in shown.values())], rows)
        )
    return tables


def _value(name: str, value: float, sign: str = "") -> str:
    if name in _SHARES:
        return f"{value:{sign}.1%}"
    return f"{value:{sign},.{0 if name == 'orders' or abs(value) >= 100 or value == 0 else 2}f}"


def _difference(name: str, found: dict[str, Any]) -> str:
    text = _value(name, found["difference"], "+")
    return (
        text
        if found["low"] is None
        else f"{text} ({_value(name, found['low'], '+')} to {_value(name, found['high'], '+')})"
    )
