from replen import assembly_rq

_FIELDS = {
    "Q": "lot",
    "k": "safety_factor",
    "r": "reorder_point",
    "mean_X": "lead_time_demand",
    "sd_X": "lead_time_sigma",
    "B": "shortage",
}


def run(inputs):
    assembly = assembly_rq.Assembly(
        components=[
            assembly_rq.Component(
                order_cost=component["s"],
                holding_cost=component["h_m"],
                supplier_setup_cost=component["A"],
                supplier_holding_cost=component["h"],
                lead_time=1 / component["lambda"],
                lead_time_exponent=component["theta"],
            )
            for component in inputs["components"]
        ],
        mean=inputs["mu"],
        sigma=inputs["sigma"],
        backorder_fraction=inputs["beta"],
        lost_sale_cost=inputs["pi"],
        backorder_cost=inputs["pi_b"],
        coupling=inputs["coupling"].replace("_", "-"),
        lead_time_demand=inputs["lead_time_demand"],
    )
    if inputs["task"] == "evaluate":
        policy = assembly_rq.evaluate(assembly, inputs["Q"], inputs["k"])
    else:
        policy = assembly_rq.solve(assembly, min_safety_factor=inputs["k_min"])
    costs = {name: getattr(policy, name) for name in ("supplier_cost", "manufacturer_cost", "joint_cost")}
    return costs | {key: [getattr(part, name) for part in policy.components] for key, name in _FIELDS.items()}
