"""A reorder point that follows the forecast (Babai and Dallery 2006)."""

from replen.solvers.dynamic_rq.model import Policy, Service, measure_service, solve

__all__ = ["Policy", "Service", "measure_service", "solve"]
