"""What a backtest says is saved, whatever the order in which its solvers were given."""

from collections.abc import Callable
from dataclasses import dataclass

from replen.records.studies import BacktestResult

_TODAYS_PRACTICE = "min-max"
Interval = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Saving:
    solver: str
    against: str
    money: float  # negative where `solver` cost more
    share: float | None  # of what `against` cost, if that was anything
    interval: Interval | None  # at 95 %. One item gives none


def saving_of(result: BacktestResult, resample: Callable[[str, str], Interval | None]) -> Saving | None:
    """The cheapest solver against today's practice or, without that, against the next cheapest.

    A result has intervals only against its first solver. `resample` gives that of one's cost less another's.
    """
    first, ranked = result["solvers"][0], sorted(result["solvers"], key=lambda one: (one["total"], one["solver"]))
    if len(ranked) < 2:
        return None
    against = next((one for one in ranked if one["solver"] == _TODAYS_PRACTICE), ranked[1])
    best = next(one for one in ranked if one is not against)
    if first is best or first is against:
        stored, sign = (against, 1) if first is best else (best, -1)
        low, high = (stored["against_first"]["total"][end] for end in ("low", "high"))
        interval = None if low is None else (min(sign * low, sign * high), max(sign * low, sign * high))
    else:
        interval = resample(against["solver"], best["solver"])
    money = against["total"] - best["total"]
    share = money / against["total"] if against["total"] else None
    return Saving(best["solver"], against["solver"], money, share, interval)
