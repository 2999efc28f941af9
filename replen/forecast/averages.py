"""The forecasts of Lim and Wang's two case studies: the mean and σ of the latest periods."""

import numpy as np

from replen.arrays import Floats, Forecast, Notes, add_note
from replen.compiled import kernel
from replen.forecast.interface import Question


def moving_average(question: Question) -> Forecast:
    window = getattr(question.settings, f"average_{question.calendar.period}s")
    mean, sigma, count = _latest(question.demand, 1, window)
    notes: Notes = {}
    add_note(notes, "No demand history, so the forecast is 0.", count[:, 0] == 0)
    add_note(notes, f"Less than {window} periods of history.", (count[:, 0] > 0) & (count[:, 0] < window))
    method = np.where(count[:, 0] > 0, "moving-average", "none").astype(object)
    return Forecast.of(mean.repeat(question.horizon, axis=1), sigma).replace(method=method, notes=notes)


def weekday(question: Question) -> Forecast:
    plain = moving_average(question)
    if question.calendar.period != "day":
        return plain
    cycle = len(question.calendar.working_days)
    mean, sigma, count = _latest(question.demand, cycle, question.settings.weekday_weeks)
    places = (question.period - question.first_period + np.arange(question.horizon)) % cycle
    own = Forecast.of(mean[:, places], sigma[:, places])
    own.method[:] = "weekday"
    short = count.min(axis=1) < min(2, question.settings.weekday_weeks)
    return Forecast.gather([(~short, own.take(~short)), (short, plain.take(short))], len(short))


@kernel
def _latest(demand: Floats, cycle: int, window: int) -> tuple[Floats, Floats, Floats]:
    shape = (len(demand), cycle)
    mean, sigma, count = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    for i in range(len(demand)):
        for last in range(max(demand.shape[1] - cycle, 0), demand.shape[1]):
            seen, average, squares = 0, 0.0, 0.0
            for t in range(last, -1, -cycle):
                if seen < window and not np.isnan(demand[i, t]):
                    seen += 1
                    step = demand[i, t] - average
                    average += step / seen
                    squares += step * (demand[i, t] - average)
            mean[i, last % cycle], count[i, last % cycle] = average, seen
            sigma[i, last % cycle] = np.sqrt(squares / (seen - 1) if seen > 1 else average)
    return mean, sigma, count
