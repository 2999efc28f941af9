"""Whether a lot is worth ordering now, once it is rounded to what the supplier sells.

Ordering a lot now beats ordering it later exactly when the mean risk of a shortage, while stock runs down through
that lot, is above the risk allowed. The same test holds a service target, whatever the size of the lot.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from replen.arrays import Floats, Mask, Notes, add_note
from replen.messages import solver_notes
from replen.solvers.interface import Problem
from replen.solvers.tro.daily.protection import RiskTarget, counts_whole_units
from replen.solvers.tro.daily.timeline import Timeline
from replen.tolerances import QUANTITY_NOISE, SUM_NOISE


@dataclass(frozen=True, slots=True)
class Lots:
    """In units that arrive, so after yield."""

    pack: Floats
    smallest: Floats
    targets: tuple[RiskTarget, ...]
    # Demand comes in jumps, so stock has usually fallen this far past the point at which it called for an order.
    undershoot: Floats
    lumpiness: Floats  # the part of that which steady demand would not cause
    kept: Floats  # the share worth buying of what a plan for certain demand buys for later periods

    @classmethod
    def of(cls, problem: Problem, targets: tuple[RiskTarget, ...], longer_wait: Floats) -> Self:
        items, forecast = problem.items, problem.forecast
        pack = items.pack_size * items.yield_rate
        smallest = pack * np.maximum(np.ceil(items.moq / items.pack_size - SUM_NOISE), 1)
        # One weekday says little about the size of a sale, so take the week after the lead time.
        week = np.arange(max(round(float(problem.calendar.periods_in(7))), 1))
        place = np.arange(len(items))[:, None], np.minimum(items.lead_time[:, None] + week, forecast.mean.shape[1] - 1)
        mean = forecast.mean[place].mean(axis=1) * items.review
        variance = (forecast.sigma[place] ** 2).mean(axis=1) * items.review
        lumpiness = variance / np.where(mean > 0, 2 * mean, np.inf) - counts_whole_units(problem) / 2
        undershoot = np.maximum(mean / 2 + lumpiness, 0)
        # An economic lot goes with one over the root of its holding cost.
        return cls(pack, smallest, targets, undershoot, np.maximum(lumpiness, 0), kept=longer_wait**-0.5)

    def rounded_up(self, need: Floats) -> Floats:
        """To whole packs, and to the smallest order if there is any need."""
        packs = np.ceil(need / self.pack - QUANTITY_NOISE / np.maximum(self.pack, 1))
        return np.where(packs > 0, np.maximum(packs * self.pack, self.smallest), 0)

    def worth_ordering(self, planned: Floats, stock: Floats, level: Floats) -> Floats:
        """The part of a planned order to place now. `level` is the stock that its first step alone calls for."""
        for_later = np.clip(stock + planned - level, 0, planned)
        need = planned - for_later + np.maximum(self.kept * for_later - self.lumpiness, 0)
        need = self._without_a_wasteful_pack(need, level)
        lot = self.rounded_up(need)
        # A lot sized to reach a level starts every cycle there, and lingers until the first jump of demand.
        pause = self.undershoot * np.minimum(for_later / np.where(lot > 0, lot, np.inf), 1)
        return np.where(self._pays(lot > 0, stock, lot, pause), need, 0)

    def reorder_delay(self, economic: Floats, level: Floats, backlog_share: Floats) -> Floats:
        """How much further `worth_ordering` lets stock fall than a plan for certain demand would."""
        lot = np.maximum(economic, self.smallest)
        point = np.max([target.reorder_points(lot, level) for target in self.targets], axis=0)
        return np.asarray(np.clip(level - backlog_share * economic - point, 0, lot))

    def _without_a_wasteful_pack(self, need: Floats, level: Floats) -> Floats:
        fewer = self.rounded_up(need) - self.pack
        doubtful = (fewer >= self.smallest * (1 - SUM_NOISE)) & (need - fewer < self.pack * (1 - SUM_NOISE))
        pays = self._pays(doubtful, level - (need - fewer), self.pack, np.zeros(len(need)))
        return np.where(doubtful & ~pays, fewer, need)

    def _pays(self, wanted: Mask, stock: Floats, lot: Floats, pause: Floats) -> Mask:
        pays = np.zeros(len(wanted), dtype=bool)
        for target in self.targets:
            pays |= target.missed(wanted & ~pays, stock, stock + lot, pause)
        return pays


def bridging_order(
    problem: Problem, timeline: Timeline, planned: Floats, safety: Floats, notes: Notes
) -> tuple[Floats, dict[str, Floats]]:
    """Where an open order is due after a new one would be, the new one bridges the gap and does not repeat it."""
    items, arrivals = problem.items, problem.position.arrivals
    late = np.where(np.arange(arrivals.shape[1]) >= (items.lead_time + items.review)[:, None], arrivals, 0)
    is_late = (late > 0).any(axis=1)
    if not is_late.any():
        return planned, {}
    due = (late > 0).argmax(axis=1)
    # Demand past the solver's own horizon is not read, since a chunk may or may not have a forecast for it.
    seen = np.minimum(due - 1, items.lead_time + items.review + int(problem.calendar.periods_per_year) - 1)
    gap = timeline.net_demand_to(seen[:, None])[:, 0]
    most = np.maximum(np.maximum(gap + safety, planned - late.sum(axis=1)), 0)
    short = is_late & (gap > QUANTITY_NOISE)
    add_note(notes, solver_notes.OPEN_ORDER_LEAVES_GAP, short)
    figures = {"gap": np.where(short, gap, np.nan), "late_periods": np.where(short, due, np.nan)}
    return np.where(is_late, np.minimum(planned, most), planned), figures
