import numpy as np

from replen import scenario_rq


def run(inputs):
    costs = {"order_cost": inputs["c_s"], "holding_cost": inputs["c_h"]}
    if inputs["task"] == "eoq":
        return {"Q": scenario_rq.solve_shortage_rate([inputs["R"]], 0, lead_time=1, shortage_rate=0.5, **costs).lot}
    periods, mean, sigma = zip(*inputs["demand_segments"], strict=True)
    shared = costs | {
        "mean": np.repeat(mean, periods),
        "sigma": np.repeat(sigma, periods),
        "lead_time": dict(zip(inputs["lead_times"], inputs["probabilities"], strict=True)),
        "zeta": inputs["zeta"],
        "nu": inputs["nu"],
        "period": inputs["t"] - 1,
    }
    approach = _shortage_rate if inputs["task"] == "shortage_rate" else _backorder_cost
    return approach(inputs, shared)


def _shortage_rate(inputs, shared):
    def solve(method):
        return scenario_rq.solve_shortage_rate(shortage_rate=inputs["alpha0"], method=method, **shared)

    robust = solve("robust")
    return {
        "Q": robust.lot,
        "eta": robust.tolerances,
        "i_c": robust.tolerance_ranks,
        "robust": robust.reorder_point,
        "shortage_rates_at_robust": robust.shortage_rates,
        "max_lead": solve("max-lead").reorder_point,
        "mean_lead": solve("mean-lead").reorder_point,
        "expected_shortage": solve("expected").reorder_point,
    }


def _backorder_cost(inputs, shared):
    def solve(method):
        return scenario_rq.solve_backorder_cost(backorder_cost=inputs["c_b"], method=method, **shared)

    robust, expected = solve("robust"), solve("expected")
    return {
        "Q": robust.lot,
        "alpha_b": robust.critical_rate,
        "s_max": robust.highest_reorder_point,
        "robust": robust.reorder_point,
        "rank": robust.rank,
        "max_lead": solve("max-lead").reorder_point,
        "mean_lead": solve("mean-lead").reorder_point,
        "expected_cost": expected.reorder_point,
        "expected_cost_value": expected.expected_cost,
        "expected_closeness": solve("closeness").reorder_point,
    }
