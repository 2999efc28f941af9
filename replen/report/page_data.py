"""The data that the page's script draws its lists and charts from."""

import json
from typing import Any

import numpy as np

from replen.messages.statuses import URGENT, Status
from replen.records.recommendations import Transfer
from replen.records.studies import BacktestResult
from replen.report.breakdown_rows import breakdown_rows
from replen.report.content import Content, ItemChart, Listed
from replen.report.priority import EXCEPTIONS, MOST_REASONS, by_priority

STATUS_LABELS = {status.value: status.label for status in Status}
_TEXTS = ("sku", "location", "description", "supplier", "status", "supplier_sku", "purchase_unit")
_DECIMALS = {
    "quantity": 6,
    "dropped": 6,
    "purchase_quantity": 6,
    "value": 2,
    "money_at_risk": 0,
    "stock": 2,
    "on_order": 2,
}
# Nine in ten values of a normal distribution lie within this many σ of the mean.
_BAND = 1.645


def page_data(content: Content) -> dict[str, Any]:
    """Lines go by column, which is far shorter than an object for each."""
    lines, ranked = content.lines, by_priority(content.lines)
    explained = {line.recommendation_id for line in ranked[:MOST_REASONS]}
    charts = [content.charts.get(line.recommendation_id) for line in lines]
    longest = max(content.charts.values(), key=lambda chart: len(chart.outlook.dates), default=None)
    return {
        "period": content.calendar.period,
        "labels": STATUS_LABELS,
        "urgent": URGENT,
        "exceptions": EXCEPTIONS,
        "columns": {
            **{name: [getattr(line, name) for line in lines] for name in _TEXTS},
            **{name: [_short(getattr(line, name), places) for line in lines] for name, places in _DECIMALS.items()},
            "due_date": [str(line.due_date or "") if line.quantity or line.dropped else "" for line in lines],
            "approved": [int(line.approved) for line in lines],
            "fate": [line.fate or "" for line in lines],
        },
        "details": {
            row: _detail(line) | {"chart": chart and chart_data(chart, content.calendar.period_name)}
            for row, (line, chart) in enumerate(zip(lines, charts, strict=True))
            if line.recommendation_id in explained
        },
        "transfers": [_transfer(one) for one in content.transfers.records] if content.transfers else [],
        "past": [day.isoformat() for day in longest.history] if longest else [],
        "coming": [day.isoformat() for day in longest.outlook.dates] if longest else [],
        "projection": content.projection
        and [{name: one[name] for name in ("month", "spend", "stock_value")} for one in content.projection.months],
        "review": content.review
        and {
            name: json.loads(content.review.tables[name].to_json(orient="records")) for name in ("forecasts", "stock")
        },
        "backtest": content.backtest and backtest_data(content.backtest),
    }


def backtest_data(backtest: BacktestResult) -> dict[str, Any]:
    return {
        "dates": backtest["dates"],
        "costs": [
            {"solver": solver, "cumulative": np.cumsum(costs).round(4).tolist()}
            for solver, costs in backtest["cost_by_period"].items()
        ],
        "frontier": backtest["frontier"]["points"] if backtest["frontier"] else [],
    }


def _detail(line: Listed) -> dict[str, Any]:
    return {"reason": line.reason, "solver": line.solver, "grade": line.abc + line.xyz}


def _transfer(line: Transfer) -> dict[str, Any]:
    texts = ("sku", "location", "from_location", "description", "status", "reason")
    numbers = {name: _short(getattr(line, name), _DECIMALS[name]) for name in _DECIMALS if hasattr(line, name)}
    return {name: getattr(line, name) for name in texts} | numbers | {"due_date": str(line.due_date or "")}


def chart_data(chart: ItemChart, period_name: str) -> dict[str, Any]:
    ahead, parts = chart.outlook, chart.breakdown
    return {
        "sum": parts and [(*row[:2], _short(row.units, 6)) for row in breakdown_rows(parts, period_name)],
        "safety": parts and parts.safety_stock,
        "history": _series(list(chart.history.values())),
        "mean": _series(ahead.mean),
        "baseline": None if ahead.baseline is None else _series(ahead.baseline),
        "low": _series(np.maximum(ahead.mean - _BAND * ahead.sigma, 0)),
        "high": _series(ahead.mean + _BAND * ahead.sigma),
        "arrivals": _series(ahead.arrivals),
        "ordered": _series(ahead.new_order),
        "later": _series(np.zeros(len(ahead.dates)) if ahead.later_orders is None else ahead.later_orders),
        "stock": _series(ahead.stock if ahead.stock_with_later is None else ahead.stock_with_later),
        "without": _series(ahead.stock_without) if ahead.new_order.any() else None,
    }


def _series(values: Any) -> list[float | None]:
    return [_short(value, 2 if abs(value) < 10 else 1) for value in np.nan_to_num(values).tolist()]


def _short(value: float | None, places: int) -> float | None:
    if value is None:
        return None
    rounded = round(float(value), places)
    return int(rounded) if rounded.is_integer() else rounded
