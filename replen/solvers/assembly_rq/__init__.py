"""Components of an assembly, whose lead times depend on their lots (Li, Zhang and Jin 2013)."""

from replen.solvers.assembly_rq.model import Assembly, Component, ComponentPolicy, Policy, evaluate, solve

__all__ = ["Assembly", "Component", "ComponentPolicy", "Policy", "evaluate", "solve"]
