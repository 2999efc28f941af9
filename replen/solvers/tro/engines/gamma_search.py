"""The largest γ whose worst-case cost ρ(γ) meets the target, for many groups of items at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from replen.arrays import Floats, Ints, Mask, PerItem
from replen.solvers.search import Secant
from replen.solvers.tro.engines.model import Plans
from replen.tolerances import NEAR_ZERO, TOTAL_NOISE

_PRECISION = 1e-9
_MOST_ROUNDS = 60

# Gives the cheapest plans of some rows, each at its own γ. The rows are always whole groups. The last argument
# is a cost per row against which a gap may be measured.
Evaluate = Callable[[Ints, Floats, Floats | None], Plans]


@dataclass(frozen=True, slots=True)
class GammaResult(PerItem):
    """One row per item, each holding its group's figures."""

    gamma: Floats
    rho0: Floats
    rho1: Floats
    target: Floats
    feasible: Mask  # where it is not, γ is 0


def search(
    evaluate: Evaluate, groups: Ints, alpha: float | Floats, target: Floats | None, *, halve: bool = False
) -> tuple[GammaResult, Plans]:
    """`groups` numbers the items' groups from 0 with no gaps. `target` has one value per group, and beats `alpha`,
    which is one value or one per item, the same throughout a group.

    ρ never falls as γ grows and is piecewise linear, so a secant needs few rounds.
    `halve` is for a ρ that may jump.
    """
    everyone, size = np.arange(len(groups)), int(groups.max(initial=-1)) + 1
    widest = evaluate(everyone, np.ones(len(groups)), None)
    # ρ(0) counts only as a part of the target, so it need not be known more finely than the other part.
    plans = evaluate(everyone, np.zeros(len(groups)), (1 - alpha) * widest.cost if target is None else None)
    rho0, rho1 = (np.bincount(groups, ends.cost, size).astype(np.float64) for ends in (plans, widest))
    leeway = np.empty(size)
    leeway[groups] = 1 - alpha
    tau = rho0 + leeway * np.maximum(rho1 - rho0, 0) if target is None else target
    noise = _PRECISION * np.abs(rho1 - rho0) + TOTAL_NOISE * np.abs(rho1)
    gap, timed_out = np.maximum(plans.gap, widest.gap), plans.timed_out | widest.timed_out

    loose = rho1 <= tau + noise
    feasible = loose | (rho0 <= tau + noise)
    plans.put(everyone[loose[groups]], widest.take(loose[groups]))
    secant = Secant(low=loose.astype(np.float64), high=np.ones(size), under=tau - rho0, over=rho1 - tau)
    # Where the target is ρ(0) itself, ρ may stay flat for a while, and only halving finds the end of that.
    halving = halve | (secant.under <= noise)
    searching = feasible & ~loose

    for _ in range(_MOST_ROUNDS):
        if not searching.any():
            break
        rows = np.flatnonzero(searching[groups])
        # A plan that is only known to be near the optimum cannot place γ more finely than its gap.
        slack = np.zeros(size)
        np.maximum.at(slack, groups[rows], plans.gap[rows] * tau[groups[rows]])
        trial = secant.trial(slack / 2, searching & ~halving)
        tried = evaluate(rows, trial[groups[rows]], None)
        timed_out[rows] |= tried.timed_out
        excess = np.bincount(groups[rows], tried.cost, size) - tau
        fits = searching & (excess <= noise)
        plans.put(rows[fits[groups[rows]]], tried.take(fits[groups[rows]]))
        secant = secant.narrowed(trial, excess, fits=fits, misses=searching & ~fits)
        on_target = fits & ~halving & (-excess <= noise + slack)
        finest = np.maximum(_PRECISION, slack / np.maximum(4 * rho1, NEAR_ZERO))
        searching &= ~on_target & (secant.high - secant.low > finest)

    found = GammaResult(gamma=secant.low, rho0=rho0, rho1=rho1, target=tau, feasible=feasible).take(groups)
    return found, plans.replace(gap=np.maximum(gap, plans.gap), timed_out=timed_out)
