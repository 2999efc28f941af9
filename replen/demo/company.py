"""A generated hardware distributor, shaped like the second case study of Lim and Wang (2017).

It has 40 products sold on working days, lead times of 5 to 31 days, and a supplier whose capacity binds.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from replen.arrays import Floats

_SEED = 2017
_DAYS = 390
_WEEKDAY_PATTERN = np.array([1.25, 1.1, 1.0, 0.9, 0.75])
# Code, name, sizes, supplier, price, pack, daily demand and shortest lead time.
_FAMILIES = (
    ("BOLT", "Hex bolt", ("M6", "M8", "M10", "M12", "M16"), "FASTENERS", 0.35, 100, 160, 8),
    ("SCREW", "Wood screw", ("30mm", "40mm", "50mm", "70mm", "90mm"), "FASTENERS", 0.08, 500, 700, 8),
    ("HINGE", "Butt hinge", ("50mm", "65mm", "75mm", "100mm", "125mm"), "FOUNDRY", 3.2, 10, 34, 14),
    ("BRACKET", "Angle bracket", ("40mm", "60mm", "80mm", "120mm", "150mm"), "FOUNDRY", 1.9, 10, 45, 14),
    ("DRILL", "Masonry bit", ("5mm", "6mm", "8mm", "10mm", "14mm"), "TOOLS", 4.5, 5, 16, 5),
    ("WRENCH", "Ring wrench", ("10mm", "13mm", "17mm", "19mm", "24mm"), "TOOLS", 11.0, 1, 4, 5),
    ("VALVE", "Ball valve", ("15mm", "22mm", "28mm", "35mm", "42mm"), "PLUMBING", 14.0, 6, 9, 27),
    ("LOCK", "Padlock", ("20mm", "30mm", "40mm", "50mm", "60mm"), "SECURITY", 8.5, 12, 12, 18),
)
_KIT, _KIT_PARTS = "GATE-KIT", {"LOCK-50mm": 1, "LOCK-60mm": 1}
_RUSHED = ("VALVE-28mm", "VALVE-35mm")
_OWN_SOLVERS = {
    "VALVE-15mm": "dynamic-rq",
    "VALVE-22mm": "scenario-rq",
    "VALVE-28mm": "crashing-rq",
    "VALVE-35mm": "crashing-periodic",
} | dict.fromkeys(_KIT_PARTS, "assembly-rq")


def generate_company(today: date) -> dict[str, pd.DataFrame]:
    """A table for each import kind. Only the dates depend on `today`."""
    random = np.random.default_rng(_SEED)
    products = _products(random)
    rate = products.pop("rate").to_numpy()
    days = pd.bdate_range(end=today - timedelta(days=1), periods=_DAYS)
    lead_time = products["lead_time"].to_numpy()

    # Most items hold enough; the foundry's and those with a solver of their own are due for an order.
    is_low = ((products["supplier"] == "FOUNDRY") | products["solver"].notna()).to_numpy()
    cover = lead_time * np.where(is_low, random.uniform(1.0, 1.15, len(rate)), random.uniform(1.1, 2.0, len(rate)))
    cover *= np.where(products["sku"].isin(_RUSHED), 0.66, 1)
    stock = products[["sku"]].assign(date=today, on_hand=np.round(rate * cover))
    stock.loc[stock["sku"] == "WRENCH-24mm", "on_hand"] *= 120
    stock.loc[stock["sku"] == "DRILL-8mm", "on_hand"] = -6
    products["min_stock"] = np.ceil(rate * (lead_time + 1) * 1.4)
    products["max_stock"] = products["min_stock"] + np.ceil(rate * 20)

    capacity = round(1.6 * rate[products["supplier"] == "FOUNDRY"].sum(), -1)
    return {
        "products": pd.concat(
            [products, pd.DataFrame({"sku": [_KIT], "description": ["Gate lock kit"]})]
        ).convert_dtypes(),
        "suppliers": pd.DataFrame(
            [("FOUNDRY", capacity, None, None), ("FASTENERS", None, 1500, None), ("TOOLS", None, None, 40)],
            columns=["supplier", "capacity", "minimum_order_value", "order_cost"],
        ).convert_dtypes(),
        "demand": _demand(random, [*products["sku"], _KIT], np.append(rate, 3), days),
        "stock": stock.convert_dtypes(),
        "purchase-orders": _open_orders(random, products[~is_low], rate[~is_low], today),
        **_model_inputs(products.set_index("sku")),
    }


def _products(random: np.random.Generator) -> pd.DataFrame:
    rows = [
        {
            "sku": f"{code}-{size}",
            "description": f"{name} {size}",
            "supplier": supplier,
            "lead_time": lead_time + step,
            "unit_cost": round(price * 1.25**step, 2),
            "pack_size": pack,
            "rate": rate * 0.75**step * random.uniform(0.7, 1.3),
        }
        | (
            {"supplier_sku": f"F{step}{pack}", "purchase_unit": "box", "purchase_unit_size": pack}
            if pack >= 100
            else {}
        )
        for code, name, sizes, supplier, price, pack, rate, lead_time in _FAMILIES
        for step, size in enumerate(sizes)
    ]
    products = pd.DataFrame(rows)
    is_part = products["sku"].isin(list(_KIT_PARTS))
    return products.assign(
        solver=products["sku"].map(_OWN_SOLVERS),
        shortage_cost=(products["unit_cost"] * 0.03).round(4).where(products["supplier"] != "PLUMBING"),
        service_level=np.where(products["supplier"] == "PLUMBING", 0.97, np.nan),
        backorder_cost=(products["unit_cost"] * 0.5).round(2).where(is_part),
        supplier_setup_cost=np.where(is_part, 60, np.nan),
        supplier_holding_cost=(products["unit_cost"] * 0.0005).round(4).where(is_part),
        lead_time_exponent=np.where(is_part, 0.3, np.nan),
        lead_time_lot=np.where(is_part, 300, np.nan),
    )


def _demand(random: np.random.Generator, skus: list[str], rate: Floats, days: pd.DatetimeIndex) -> pd.DataFrame:
    season = 1 + 0.15 * np.sin(2 * np.pi * (np.arange(len(days)) - len(days)) / 261)
    mean = rate[:, None] * season * _WEEKDAY_PATTERN[days.day_of_week]
    sold = random.poisson(random.gamma(5, mean / 5))
    item, day = np.nonzero(sold)
    return pd.DataFrame({"sku": np.array(skus)[item], "date": days[day], "quantity": sold[item, day]})


def _open_orders(random: np.random.Generator, products: pd.DataFrame, rate: Floats, today: date) -> pd.DataFrame:
    chosen = random.random(len(products)) < 0.3
    lines, packs = products[chosen], products["pack_size"].to_numpy()[chosen]
    wait = np.ceil(lines["lead_time"].to_numpy() * random.uniform(0.2, 0.8, len(lines))).astype(int)
    wait[0] = -3  # One is overdue.
    due = np.busday_offset(np.full(len(wait), today, dtype="M8[D]"), wait, roll="forward")
    return lines[["sku", "supplier"]].assign(
        order_id=[f"PO-{1001 + number}" for number in range(len(lines))],
        quantity=(np.ceil(rate[chosen] * 25 / packs) * packs).astype(int),
        ordered_date=np.busday_offset(due, -lines["lead_time"].to_numpy()),
        due_date=due,
    )


def _model_inputs(products: pd.DataFrame) -> dict[str, pd.DataFrame]:
    usual = int(products["lead_time"]["VALVE-22mm"])
    scenarios = [("VALVE-22mm", usual + delay, odds) for delay, odds in ((-3, 0.2), (0, 0.68), (5, 0.12))]
    parts = (("casting", 21, 14, 6.0), ("freight", 14, 4, 0.1), ("customs", 6, 3, 12.0))
    crashing = [(sku, *part) for sku in _RUSHED for part in parts]
    return {
        "lead-time-scenarios": pd.DataFrame(scenarios, columns=["sku", "lead_time", "probability"]),
        "crashing-options": pd.DataFrame(
            crashing, columns=["sku", "part", "normal_days", "minimum_days", "cost_per_day"]
        ),
        "bills-of-materials": pd.DataFrame(
            {"sku": _KIT, "component": list(_KIT_PARTS), "usage": list(_KIT_PARTS.values())}
        ),
        "price-breaks": pd.DataFrame({"sku": ["DRILL-8mm"], "quantity": [400], "unit_cost": [6.5]}),
    }
