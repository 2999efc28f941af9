"""From demand history to mean, spread and bounds.

`pool` fits what all items share, on a sample: `seasons`, and each method's parameters and `spread`, from its `trials`.
`predict` then forecasts a chunk: `cleaning`, one of the `methods`, `known_demand`, and the `spread`.
"""
