"""One date, week or month, in any of its usual spellings."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

Grain = Literal["day", "week", "month"]

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari janeiro jan janv ene gen",
    "february februar fevrier febrero febbraio februari fevereiro feb febr fev fevr",
    "march marz maerz mars marzo maart marco marts mar mrz mrt",
    "april avril abril aprile apr avr abr",
    "may mai mayo maggio mei maio maj mag",
    "june juni juin junio giugno junho jun giu",
    "july juli juillet julio luglio julho jul juil lug",
    "august aout agosto augustus augusti aug ago",
    "september septembre septiembre settembre setembro sep sept set",
    "october oktober octobre octubre ottobre outubro oct okt ott out",
    "november novembre noviembre novembro nov",
    "december dezember decembre diciembre dicembre dezembro desember dec dez dic des",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
WEEK_WORDS = "w|wk|week|kw|cw|woche|semaine|semana|uke|vecka|uge"
_FILLERS = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|(mon|diens|donners|frei|sams|sonn)tag|mittwoch"
    r"|mo|di|mi|do|fr|sa|so|st|nd|rd|th|er|of|de|at|[年月日년월일]"
    r"|(lun|mar|mercre|jeu|vendre|same)di|dimanche|lunes|martes|miercoles|jueves|viernes|sabado|domingo"
    r"|(lune|marte|mercole|giove|vener)di|sabato|domenica|(maan|dins|woens|donder|vrij|zater|zon)dag"
    r"|segunda|terca|quarta|quinta|sexta|feira|lun|mer|jeu|ven|sam|dim|mie|jue|vie|sab|dom"
    r"|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье|пн|вт|ср|чт|пт|сб|вс|г"
    r"|日?((星期|周|週|礼拜|禮拜)[一二三四五六日天]|[月火水木金土日](曜日?)?)|[월화수목금토일](요일)?"
)
_CLOCK = re.compile(
    r"(?:(?<=\d)[t_:]|\s|^)(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)(?::[0-6]\d(?:[.,:]\d+)?)?"
    r"\s*(?P<half>[ap](?=\.?m))?(?:\.?m\b\.?)?\s*(?P<zone>z|utc|gmt|[a-z]{1,3}[sd]?t\b|uhr)?"
    r"\s*(?:(?P<hours>[+-][01]?\d):?(?P<minutes>[0-5]\d)?)?(?:\s*[(\[].*[)\]])?(?=$|\s)"
)
# Abbreviations with several meanings, such as CST and IST, are left out and so count as local.
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "est": -5, "edt": -4, "pst": -8, "pdt": -7, "jst": 9}
_WEEK_OF = re.compile(r"^(?:w/?[ce]|week (?:of|ending|commencing|starting|beginning))\b")
_EXCEL_EPOCH = date(1899, 12, 30)


@dataclass(frozen=True, slots=True)
class ParsedDate:
    day_first: date | None
    month_first: date | None  # the same, unless the text leaves the order open
    grain: Grain = "day"
    names_period: bool = False  # it names a week or month, and the date is its Monday or its 1st
    short_year: bool = False


def plain_letters(text: str) -> str:
    """In lower case and without accents."""
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", "".join(letters)).casefold().strip()


@lru_cache(maxsize=1 << 16)
def read_date(text: str, zone: str = "UTC", weeks: bool = False) -> ParsedDate | None:
    """`weeks` says that 2024-05 is a week and not a month."""
    if len(text) > 80:
        return None
    text = plain_letters(text).strip("\0\u200b\u200e\ufeff'=\"#")
    text = re.sub(r"^(\d{8})t?(\d\d)(\d\d)\d\d(?=z?$)", r"\1 \2:\3", text)
    if number := re.fullmatch(r"(\d{5,})(?:[.,](\d+))?", text):
        parsed = _from_number(number[1], int(number[2] or 0) > 0, zone, weeks)
    elif clock := _CLOCK.search(text):
        parsed = _from_words(f"{text[: clock.start()]} {text[clock.end() :]}".strip(), weeks)
        if parsed and not parsed.names_period:
            days = (_local_day(day, clock, zone) for day in (parsed.day_first, parsed.month_first))
            parsed = ParsedDate(next(days), next(days), short_year=parsed.short_year)
    else:
        parsed = _from_words(text, weeks)
    return parsed if parsed and (parsed.day_first or parsed.month_first) else None


def is_date(text: str) -> bool:
    """Whether it is evidently a date. Most numbers that could be one, such as 45000, are not."""
    text = text.strip()
    if re.fullmatch(r"[\d ]*[.,]?\d*", text) and not re.fullmatch(r"(19|20)\d{6}", text):
        return False
    return read_date(text) is not None


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _certain(day: date | None, short_year: bool = False) -> ParsedDate:
    return ParsedDate(day, day, short_year=short_year)


def _period(year: int, number: int, weeks: bool, short_year: bool = False) -> ParsedDate | None:
    try:
        first = date.fromisocalendar(year, number, 1) if weeks else date(year, number, 1)
    except ValueError:
        return None
    return ParsedDate(first, first, "week" if weeks else "month", names_period=True, short_year=short_year)


def _from_number(digits: str, has_fraction: bool, zone: str, weeks: bool) -> ParsedDate | None:
    if len(digits) == 5:
        return _certain(_EXCEL_EPOCH + timedelta(int(digits)))
    if len(digits) in (10, 13) and digits.startswith("1"):  # seconds or milliseconds since 1970
        return _certain(datetime.fromtimestamp(int(digits[:10]), UTC).astimezone(ZoneInfo(zone)).date())
    if len(digits) == 6 and not has_fraction and digits.startswith(("19", "20")):
        return _period(int(digits[:4]), int(digits[4:]), weeks)
    if len(digits) != 8 or has_fraction:
        return None
    if digits[4:6] not in ("19", "20"):
        return _certain(_day(int(digits[:4]), int(digits[4:6]), int(digits[6:])))
    return _from_words(f"{digits[:2]}/{digits[2:4]}/{digits[4:]}", weeks)


def _from_words(text: str, weeks: bool) -> ParsedDate | None:
    if _WEEK_OF.match(text):
        start = _from_words(_WEEK_OF.sub("", text), weeks)
        return start and ParsedDate(start.day_first, start.month_first, "week", short_year=start.short_year)
    if re.fullmatch(r"\d{8}", text):
        return _from_number(text, False, "UTC", weeks)
    if re.fullmatch(r"-.*|\d+,\d+|\d\.\d+|\d+\.\d", text):
        return None
    shape, numbers = _shape(text)
    year = numbers[shape.index("Y")] if "Y" in shape else None
    if short := year is None:
        if not re.search(r"(?<!\d)\d\d\W*$", text):
            return None
        shape, year = shape[:-1] + "Y", numbers[-1] + (1900 if numbers[-1] >= 50 else 2000)
    assert year is not None
    match shape, numbers:
        case ("Ynn" | "YMn", [_, month, day]) | ("MnY", [month, day, _]) | ("nMY", [day, month, _]):
            return _certain(_day(year, month, day), short)
        case "nnY", [first, second, _]:
            return ParsedDate(_day(year, second, first), _day(year, first, second), short_year=short)
        case ("MY", [month, _]) | ("YM", [_, month]) | ("Ymn", [_, _, month]):
            return _period(year, month, False, short)
        case ("nY", [number, _]) | ("Yn", [_, number]) if not short:
            return _period(year, number, weeks)
        case ("YWn", [_, _, week]) | ("WnY", [_, week, _]):
            return _period(year, week, True)
        case "YWnn", [_, _, week, weekday] if 1 <= weekday <= 7:
            monday = _period(year, week, True)
            return monday and _certain(monday.day_first and monday.day_first + timedelta(weekday - 1))
    return None


def _shape(text: str) -> tuple[str, list[int]]:
    """Each part's letter (Y year, n small number, M month name, W and m the words week and month) and value."""
    shape, numbers = "", []
    for part in re.findall(r"\d+|[^\W\d_]+", text):
        if part.isdecimal():
            shape += {1: "n", 2: "n", 4: "Y"}.get(len(part), "?")
        elif _FILLERS.fullmatch(part):
            continue
        else:
            shape += "M" if part in MONTHS else "W" if part in WEEK_WORDS.split("|") else "m" if part == "m" else "?"
        numbers.append(int(part) if part.isdecimal() else MONTHS.get(part, 0))
    return shape, numbers


def _local_day(day: date | None, clock: re.Match[str], zone: str) -> date | None:
    if day is None or not 1 < day.year < 9999 or not (clock["hours"] or clock["zone"] in _ZONE_HOURS):
        return day
    offset = timedelta(hours=_ZONE_HOURS.get(clock["zone"], 0))
    if clock["hours"]:
        sign = -1 if clock["hours"].startswith("-") else 1
        offset = timedelta(hours=int(clock["hours"]), minutes=sign * int(clock["minutes"] or 0))
    hour = int(clock["hour"]) % 12 + 12 * (clock["half"] == "p") if clock["half"] else int(clock["hour"])
    moment = datetime.combine(day, time(), timezone(offset)) + timedelta(hours=hour, minutes=int(clock["minute"]))
    return moment.astimezone(ZoneInfo(zone)).date()
