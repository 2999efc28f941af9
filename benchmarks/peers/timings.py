"""Times stockpyl and statsforecast on the demand in a .npy file, and prints CPU seconds per unit of work as JSON.

It runs in the peers' own environment, so it imports nothing of replen.
"""

import json
import sys
import time

import numpy as np
import pandas as pd
from statsforecast import StatsForecast
from statsforecast.models import TSB, SeasonalWindowAverage, WindowAverage
from stockpyl.rq import r_q_eil_approximation
from stockpyl.sim import simulation
from stockpyl.supply_chain_network import single_stage_system
from stockpyl.wagner_whitin import wagner_whitin

HORIZON = 33


def seconds_each(work, inputs):
    work(inputs[0])
    start = time.process_time()
    for each in inputs:
        work(each)
    return (time.process_time() - start) / len(inputs)


def forecast_seconds(model, demand):
    series, days = demand.shape
    dates = pd.date_range("2024-01-01", periods=days)
    table = pd.DataFrame({"unique_id": np.repeat(np.arange(series), days), "ds": np.tile(dates, series)})
    table["y"] = demand.ravel()
    return seconds_each(lambda rows: StatsForecast([model], freq="D").forecast(df=rows, h=HORIZON), [table]) / series


def simulate(demand):
    rate = demand.mean()
    system = single_stage_system(
        holding_cost=0.01,
        stockout_cost=0.2,
        shipment_lead_time=10,
        demand_type="D",
        demand_list=demand.tolist(),
        policy_type="sS",
        reorder_point=15 * rate,
        order_up_to_level=45 * rate + 1,
    )
    simulation(system, len(demand), progress_bar=False, consistency_checks="N")


def main():
    demand = np.load(sys.argv[1])
    random = np.random.default_rng(0)
    rates, holding = random.lognormal(2.5, 1, 100), random.uniform(0.002, 0.05, 100)
    reorder = [(h, 1000 * h, 100, rate, 0.6 * rate, 20) for h, rate in zip(holding, rates, strict=True)]
    seconds = {
        "wagner_whitin": seconds_each(lambda rate: wagner_whitin(HORIZON, 2, 20, [rate] * HORIZON), rates),
        "r_q_eil_approximation": seconds_each(lambda inputs: r_q_eil_approximation(*inputs), reorder),
        "simulation": seconds_each(simulate, demand[:20]) / demand.shape[1],
        "WindowAverage": forecast_seconds(WindowAverage(56), demand),
        "SeasonalWindowAverage": forecast_seconds(SeasonalWindowAverage(7, 9), demand),
        "TSB": forecast_seconds(TSB(0.1, 0.1), demand),
    }
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
