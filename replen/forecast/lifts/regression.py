"""What one item's history says of the weights of its features.

Demand is a level times its season times exp(features · weights). Each stretch of history has a level of its own, so a
promotion is compared only with the periods around it.
"""

from typing import NamedTuple

import numpy as np

from replen.arrays import Floats, Ints
from replen.compiled import kernel, subroutine
from replen.forecast.lifts.features import PROMOTED

LARGEST_LOG_LIFT = 5.0
_LEAST_NOISE = 0.02**2
_LARGEST_MISS = 6.0  # standard deviations; a greater one counts as this


class Stretches(NamedTuple):
    edges: Ints  # the columns at which they begin, and the last one's end
    weight: Floats  # older ones count less
    season: Floats  # for each column; 0 where the company was closed


class Evidence(NamedTuple):
    """The normal equations of each item, and how much its demand varies, as squares of shares of the mean."""

    gram: Floats  # (items, features, features)
    moment: Floats  # (items, features)
    noise: Floats  # in a usual period


@subroutine
def doubt_about(promoted: float, log_lift: float) -> float:
    """How far a lift is first taken to stray from its forecast, as a variance over its square."""
    size = abs(log_lift)
    return 0.02 * promoted + 0.15 * size**2 / (1 + size)


@kernel
def evidence_of(demand: Floats, features: Floats, weights: Floats, stretches: Stretches, first_pass: bool) -> Evidence:
    """One step of Fisher scoring from `weights`."""
    size, width, count = len(demand), demand.shape[1], features.shape[2]
    evidence = Evidence(np.zeros((size, count, count)), np.zeros((size, count)), np.zeros(size))
    factor, doubt, trust, ratio = np.empty(width), np.empty(width), np.empty(width), np.empty(width)
    sums, used = np.empty(count), np.empty(count, np.int64)
    for i in range(size):
        x, gram, moment, started = features[i], evidence.gram[i], evidence.moment[i], False
        for t in range(width):
            log_lift = 0.0
            for k in range(count):
                log_lift += x[t, k] * weights[i, k]
            log_lift = min(max(log_lift, -LARGEST_LOG_LIFT), LARGEST_LOG_LIFT)
            started |= demand[i, t] > 0
            factor[t] = stretches.season[t] * np.exp(log_lift) * (started and not np.isnan(demand[i, t]))
            doubt[t] = doubt_about(x[t, PROMOTED], log_lift)
        noise = 0.1
        for _ in range(2):
            noise = _compare(demand[i], factor, doubt, noise, stretches.edges, trust, ratio)
        evidence.noise[i] = noise
        for s in np.flatnonzero(stretches.weight):
            sums[:] = 0.0
            total = misses = 0.0
            for t in range(stretches.edges[s], stretches.edges[s + 1]):
                if trust[t] > 0:
                    # Far from the answer, a step on the ratio itself would overshoot it by orders of magnitude.
                    miss = 2 * np.log((ratio[t] + 1) / 2) if first_pass else ratio[t] - 1
                    miss, weight, n = min(miss, _LARGEST_MISS / np.sqrt(trust[t])), trust[t] * stretches.weight[s], 0
                    total, misses = total + weight, misses + weight * miss
                    for k in range(count):
                        used[n], n = k, n + (x[t, k] != 0)
                    for a in range(n):
                        part = weight * x[t, used[a]]
                        sums[used[a]] += part
                        moment[used[a]] += part * miss
                        for b in range(a + 1):
                            gram[used[a], used[b]] += part * x[t, used[b]]
            for a in range(count if total > 0 else 0):
                moment[a] -= sums[a] * misses / total
                for b in range(a + 1):
                    gram[a, b] -= sums[a] * sums[b] / total
        for a in range(count):
            for b in range(a):
                gram[b, a] = gram[a, b]
        for a in range(count):
            for b in range(count):
                moment[a] += gram[a, b] * weights[i, b]
    return evidence


@subroutine
def _compare(
    demand: Floats, factor: Floats, doubt: Floats, noise: float, edges: Ints, trust: Floats, ratio: Floats
) -> float:
    """Fills in each period's ratio to its forecast, and one over that ratio's variance. Returns a better `noise`."""
    squares = counted = 0.0
    for s in range(len(edges) - 1):
        level = total = 0.0
        for t in range(edges[s], edges[s + 1]):
            trust[t] = 1 / (noise / np.sqrt(factor[t]) + doubt[t]) if factor[t] > 0 else 0.0
            ratio[t] = demand[t] / factor[t] if factor[t] > 0 else 0.0
            level, total = level + trust[t] * ratio[t], total + trust[t]
        for t in range(edges[s], edges[s + 1]):
            if level == 0 or trust[t] == 0:
                trust[t] = 0.0
                continue
            ratio[t] *= total / level
            quiet = 1 / (1 + doubt[t] / 0.01)
            squares += quiet * (ratio[t] - 1) ** 2 * np.sqrt(factor[t])
            counted += quiet * (1 - trust[t] / total)
    return max((squares + 0.1) / (counted + 1), _LEAST_NOISE)
