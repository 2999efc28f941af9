from replen import dynamic_rq


def run(inputs):
    if inputs["task"] == "service_measures":
        service = dynamic_rq.measure_service(inputs["demand"], inputs["stockout"])
        return {
            "csl": service.service_level,
            "fill_rate": service.fill_rate,
            "total_demand": service.demand,
            "total_stockout": service.shortage,
        }
    policies = [
        dynamic_rq.solve(
            inputs["forecast"],
            inputs["sigma"],
            lead_time=dict(zip(inputs["lead_times"], inputs["probabilities"], strict=True)),
            order_cost=inputs["A"],
            holding_cost=inputs["h"],
            service_level=inputs.get("csl"),
            fill_rate=inputs.get("fill_rate"),
            yield_mean=inputs.get("yield_mean", 0),
            period=period - 1,
        )
        for period in inputs["periods"]
    ]
    first, position = policies[0], inputs.get("inventory_position", 0)
    return {
        "Q_wilson": first.lot,
        "Q_order": first.lot_to_request,
        "r": [policy.reorder_point for policy in policies],
        "safety_stock": [policy.safety_stock for policy in policies],
        "order_single_lot": first.order(position, "single-lot"),
        "order_multi_lot": first.order(position),
    }
