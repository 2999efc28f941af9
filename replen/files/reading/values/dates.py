"""A column of dates, read once with the day first and once with the month first."""

from calendar import monthrange
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from math import nan

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from replen.files.reading.cells import Cells, Mask, matching
from replen.files.reading.options import ReadOptions
from replen.files.reading.values.conventions import TwoReadings
from replen.files.reading.values.date_spellings import Grain, ParsedDate, read_date
from replen.periods import day_number

# What ERPs write for "no date".
NO_DATE = (
    r"^\s*(0+|0+[-/.]0+[-/.]0+|0001-01-01|1753-01-01|1899-12-3[01]|1900-01-0[01]|0?[01][-/.]0?[01][-/.]1900"
    r"|30[/.]12[/.]1899|12/30/1899|9999-?12-?31|31[/.]12[/.]9999|12/31/9999)([ T][0-9:.]*)?\s*$"
)
_LOCAL_TIME = r"[ T]([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?( ?[AP]M)?$"
_ISO_WITHOUT_ZONE = r"^((?:19[5-9]|2[01][0-9])[0-9]-[0-9]{2}-[0-9]{2}[ T][0-9:]{5,8}(?:\.[0-9]+)?)$"
_ISO_WITH_ZONE = r"^[12][0-9]{3}-[0-9]{2}-[0-9]{2}[ T][0-9:]{5,8}(\.[0-9]{1,6})?(Z|[+-][0-9]{2}(:?[0-9]{2})?)$"


@dataclass(frozen=True, slots=True)
class Dates:
    days: TwoReadings  # day numbers
    short_year: Mask
    grains: set[Grain]


def without_times(cells: Cells, zone: str, in_utc: bool = False) -> Cells:
    """Cut the commonest timestamps down to their date, which leaves few distinct texts to parse one by one."""
    if not matching(cells.texts, ":").any():
        return cells
    texts = pc.replace_substring_regex(cells.texts, _ISO_WITHOUT_ZONE, r"\1Z") if in_utc else cells.texts
    if (zoned := matching(texts, _ISO_WITH_ZONE)).any():
        with suppress(pa.ArrowInvalid):  # one of them is no date, and `read_date` will find it
            moments = pc.local_timestamp(texts.filter(zoned).cast(pa.timestamp("us", zone)))
            days = pc.floor_temporal(moments, unit="day").cast(pa.date32()).cast(pa.string())
            texts = pc.replace_with_mask(texts, pa.array(zoned), days)
    return cells.with_texts(pc.replace_substring_regex(texts, _LOCAL_TIME, ""))


def read_dates(cells: Cells, options: ReadOptions, weeks: bool, period_end: bool) -> Dates:
    """`period_end` dates a week or month by its last day and not its first."""
    spellings = [read_date(text, options.timezone, weeks) for text in cells.texts.to_pylist()]
    days = np.full((2, len(spellings)), nan)
    for position, parsed in enumerate(spellings):
        if parsed:
            for order, day in enumerate((parsed.day_first, parsed.month_first)):
                if day:
                    days[order, position] = day_number(day) + _shift(parsed, day, options.week_start, period_end)
    short_year = np.array([bool(parsed and parsed.short_year) for parsed in spellings], bool)
    return Dates(TwoReadings(days[0], days[1]), short_year, {parsed.grain for parsed in spellings if parsed})


def _shift(parsed: ParsedDate, day: date, week_start: int, period_end: bool) -> int:
    if not parsed.names_period:
        return 0
    if parsed.grain == "month":
        return monthrange(day.year, day.month)[1] - 1 if period_end else 0
    # The planning week that shares most days with the ISO week.
    return (week_start + 3) % 7 - 3 + 6 * period_end


def years_look_like_days(dates: Dates) -> bool:
    """Whether the two digits taken for years run like days of the month, as in 24-01-15 or Jan-15."""
    numbers = np.fmin(dates.days.first, dates.days.second)[dates.short_year]
    days = numbers.astype(np.int64).astype("M8[D]").tolist()
    years, months, days_of_month = ({getattr(day, part) for day in days} for part in ("year", "month", "day"))
    if len(years) <= max(2, len(months), len(days_of_month)) or not 2001 <= min(years) <= max(years) <= 2031:
        return False
    return len(months) < 12 or max(years) == 2031


def half_converted(cells: Cells, dates: Dates) -> bool:
    """Whether a spreadsheet made dates of just the texts that fit its own order, swapping day and month in them."""
    first, second = dates.days.first, dates.days.second
    converted = first[cells.typed & ~np.isnan(first)].astype(np.int64).astype("M8[D]").tolist()
    left_as_text = ~cells.typed & (np.isnan(first) != np.isnan(second))
    return (
        min(len(converted), int(left_as_text.sum())) >= 2
        and not (~cells.typed & dates.days.ambiguous).any()
        and all(day.day <= 12 for day in converted)
        and any(day.day != day.month for day in converted)
    )
