"""Headers that name a day, week or month, and the years that go with them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from replen.files.reading.layout.names import COUNT_WORD, TOTAL_WORD, bare_header, words_of
from replen.files.reading.values.date_spellings import MONTHS, WEEK_WORDS, is_date, plain_letters, read_date

_WEEK = re.compile(rf"(?:{WEEK_WORDS})\W*(\d\d?)")
_YEAR = re.compile(r"(?<![\w/.-])((?:19|20)\d\d)(?:\.0)?(?![\w/.-])")
_USUAL_GAPS = ({1, 2, 3, 4}, {7}, {28, 29, 30, 31})


@dataclass(frozen=True, slots=True)
class PeriodWithoutYear:
    """A week or a month whose year stands elsewhere."""

    number: int
    is_week: bool

    @property
    def suffix(self) -> str:
        return f"{'W' if self.is_week else 'M'}{self.number:02}"


def period_labels(row: list[str]) -> dict[int, str | PeriodWithoutYear]:
    """The periods in a row, by position. Text is one that `read_date` reads."""
    found = {position: label for position, cell in enumerate(row) if cell and (label := _label(cell))}
    return found or _serial_numbers(row)


def numbered_periods(row: list[str]) -> dict[int, str | PeriodWithoutYear]:
    """A row of plain 1, 2, 3 and so on, for use under a row of years."""
    numbers = {position: int(cell) for position, cell in enumerate(row) if re.fullmatch(r"\d\d?", cell)}
    if len(numbers) < 2 or not all(b == a + 1 or (b == 1 and a >= 12) for a, b in pairwise(numbers.values())):
        return {}
    weeks = max(numbers.values()) > 12 or any(words_of(cell) in WEEK_WORDS.split("|") for cell in row)
    if not weeks and max(numbers.values()) < 12 and "month" not in map(words_of, row):
        return {}
    return {position: PeriodWithoutYear(number, weeks) for position, number in numbers.items()}


def years_in(cell: str) -> list[int]:
    """The calendar years that a header or title names. A date of printing or a fiscal year is none."""
    words = words_of(_YEAR.sub("", cell))
    if TOTAL_WORD.search(words) or re.search(r"\d|\b(fy|fiscal|printed|exported|copyright)\b", words):
        return []
    return [int(year) for year in _YEAR.findall(cell)]


def with_years(labels: dict[int, PeriodWithoutYear], stated: dict[int, int]) -> dict[int, str]:
    """Carry the stated years to the columns that have none, turning the year where the numbers start again."""
    steps = [later.number - earlier.number for earlier, later in pairwise(labels.values())]
    direction = 1 if sum(step > 0 for step in steps) >= sum(-6 < step < 0 for step in steps) else -1
    turns = [0]
    for step in steps:
        turns.append(turns[-1] + direction * (step * direction < 0))
    turns_at = dict(zip(labels, turns, strict=True))
    known = min(stated)
    dated = {}
    for position, label in labels.items():
        known = position if position in stated else known
        dated[position] = f"{stated[known] + turns_at[position] - turns_at[known]}-{label.suffix}"
    return dated


@lru_cache(maxsize=1 << 15)
def _label(cell: str) -> str | PeriodWithoutYear | None:
    if len(cell) > 60:
        return None
    text = COUNT_WORD.sub("", plain_letters(bare_header(cell)).replace("_", " ")).strip(" .:()-")
    text = re.sub(r"^x(?=\d{4}\.)", "", text)  # R's prefix
    if is_date(text):
        return cell if is_date(cell) else text
    if week := _WEEK.fullmatch(text):
        return PeriodWithoutYear(int(week[1]), is_week=True)
    return PeriodWithoutYear(MONTHS[text], is_week=False) if text in MONTHS else None


def _serial_numbers(row: list[str]) -> dict[int, str | PeriodWithoutYear]:
    """Numbers such as 45292 or 202401 are periods only if they are evenly spaced."""
    numbers = {position: cell for position, cell in enumerate(row) if re.fullmatch(r"[345]\d{4}|(19|20)\d{4}", cell)}
    for weeks in (False, True):
        days = [parsed.day_first for cell in numbers.values() if (parsed := read_date(cell, weeks=weeks))]
        gaps = {abs((later - earlier).days) for earlier, later in pairwise(filter(None, days))}
        if gaps and len(days) == len(numbers) and any(gaps <= usual for usual in _USUAL_GAPS):
            return {at: f"{cell[:4]}-W{cell[4:]}" if weeks else cell for at, cell in numbers.items()}
    return {}
