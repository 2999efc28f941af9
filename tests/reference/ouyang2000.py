import re

from replen import InvalidInput, crashing


def run(inputs):
    try:
        item = crashing.Item(
            annual_demand=inputs["D"],
            sigma=inputs["sigma"],
            order_cost=inputs["A"],
            holding_cost=inputs["h"],
            fill_rate=1 - inputs["alpha"],
            backorder_fraction=inputs["beta"],
            parts=[crashing.CrashOption(*part) for part in inputs["components"]],
            periods_per_year=inputs["periods_per_year"],
            days_per_period=inputs["days_per_period"],
        )
    except InvalidInput as error:
        return {"error": re.search("infeasible|unbounded", str(error))[0]}
    distribution, lead_time = inputs["distribution"], inputs.get("L")
    basis = {"T": "cycle", "T+L": "protection"}[inputs.get("service_basis", "T")]
    if inputs["task"] == "evai":
        return {"evai": crashing.value_of_distribution(item, inputs["review"], service_basis=basis)}
    if inputs["task"] == "evaluate":
        policy = {"lot": inputs["Q"], "safety_factor": inputs["k"], "lead_time": lead_time}
        return {"cost": crashing.annual_cost(item, distribution, **policy)}
    if inputs["review"] == "continuous":
        policy = crashing.solve_continuous(item, distribution, lead_time=lead_time)
        own = {"Q": policy.lot, "r": policy.reorder_point, "k": policy.safety_factor}
    else:
        one_open_order = inputs.get("enforce_T_ge_L", False)
        policy = crashing.solve_periodic(
            item, distribution, lead_time=lead_time, service_basis=basis, one_open_order=one_open_order
        )
        own = {"T": policy.review_period, "R": policy.order_up_to, "delta": policy.safety_factor}
    shared = {"L": policy.lead_time, "safety_stock": policy.safety_stock, "fill_rate": policy.fill_rate}
    return own | shared | {"cost": policy.cost}
