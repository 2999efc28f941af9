"""The two policies that Lim and Wang (2017) compare theirs with."""

from replen.solvers.baselines.myopic_policy import MyopicSolution, myopic
from replen.solvers.baselines.stochastic import StochasticPolicy, TooManyStates, stochastic_dp

__all__ = ["MyopicSolution", "StochasticPolicy", "TooManyStates", "myopic", "stochastic_dp"]
