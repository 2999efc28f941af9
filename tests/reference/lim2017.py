"""Lim and Wang's cases through the public API. A `solve` case runs on both engines, which must agree."""

import numpy as np
import pytest

from benchmarks.lim_wang import table2
from replen import tro

TABLE_2_RUNS = 300


def run(inputs):
    if inputs["task"] == "table2":
        setting = table2.setting_of(inputs)
        return {
            "dp_cost": table2.optimal_cost(setting),
            "tro_cost": table2.tro_costs(setting, inputs["alphas"], TABLE_2_RUNS),
        }
    products = products_of(inputs["products"])
    options = {name: inputs[name] for name in ("alpha", "target", "capacity") if name in inputs}
    if "period_targets" in inputs:
        return {"gamma": tro.solve_period_targets(products, inputs["period_targets"], **options).gamma}
    if "weights" in inputs:
        solved = tro.solve_weighted(products, inputs["weights"], **options)
        return {"rho0": solved.rho0, "rho1": solved.rho1, "tau": solved.target, "weighted_gamma": solved.weighted_gamma}
    # Only the programme is exact where several products share a capacity.
    compiled = "auto" if len(products) > 1 and "capacity" in inputs else "dp"
    first, second = (figures_of(tro.solve(products, **options, engine=engine)) for engine in (compiled, "ortools"))
    for name, value in first.items():
        assert second[name] == pytest.approx(value, abs=1e-5), name
    return first


def products_of(rows):
    periods = len(rows[0]["mean"])

    def by_period(key):
        return [np.broadcast_to(row[key], periods) for row in rows]

    return tro.Products(
        by_period("mean"),
        by_period("lower"),
        by_period("upper"),
        holding_cost=by_period("h"),
        shortage_cost=by_period("b"),
        order_cost=by_period("A"),
        unit_cost=by_period("c"),
        lead_time=[row["lead_time"] for row in rows],
        stock=[row["stock"] for row in rows],
        arrivals=[row["arrivals"] + [0] * (periods - len(row["arrivals"])) for row in rows],
    )


def figures_of(solved):
    return {
        "status": solved.status,
        "rho0": solved.rho0,
        "rho1": solved.rho1,
        "tau": solved.target,
        "gamma": solved.gamma,
        "worst_case_cost": solved.worst_case_cost,
        "first_orders": solved.orders[:, 0].tolist(),
    }
