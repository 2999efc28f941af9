"""Table 2: one product over ten periods, against the optimal policy."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import beta

from benchmarks.lim_wang.rolling import MOST_DEMAND, Setting, beta_on_grid, costs_of, draws, tro_policy
from replen import baselines

GRID_STEP = 0.05


def optimal_cost(setting: Setting) -> float:
    odds = np.tile(beta_on_grid(2, 2, GRID_STEP), (setting.periods, 1))
    limits = {"lead_time": setting.lead_time, "stock": setting.stock, "capacity": setting.capacity}
    return baselines.stochastic_dp(odds, **setting.costs, **limits, step=GRID_STEP).expected_cost


def tro_costs(setting: Setting, alphas: Sequence[float], runs: int) -> list[float]:
    demand = MOST_DEMAND * beta.ppf(draws(runs, 1, setting.periods), 2, 2)
    return [costs_of(setting, tro_policy(setting, MOST_DEMAND / 2, alpha), demand).mean() for alpha in alphas]


def setting_of(case: dict) -> Setting:
    """From the inputs of a Table 2 case in tests/reference/lim2017.json."""
    costs = (np.array([case[symbol]], dtype=float) for symbol in "Achb")
    return Setting(*costs, case["periods"], case["capacity"], case["lead_time"], case["stock"])
