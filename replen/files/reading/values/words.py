"""Codes, free text, yes and no, choices and weekdays."""

import json
import re
import unicodedata
from collections.abc import Collection
from math import nan

import pyarrow as pa
import pyarrow.compute as pc

from replen.files.reading.cells import Cells, matching
from replen.files.reading.values.date_spellings import plain_letters
from replen.kinds import WEEKDAYS

NO_VALUE = r"(?i)^\s*(n/?a|n\.a\.?|nan|nat|null|\(null\)|none|nil|\\N|<na>|\(blank\)|[-–—]+)\s*$"
UNKNOWN = rf"{NO_VALUE}|^\s*(#N/A|\?)\s*$"
NO_CODE = r"^(NULL|\\N)$"  # NA and NONE are codes
SPREADSHEET_ERROR = r"^\s*#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|NV|WERT!|BEZUG!|FORMULA NEVER.*|#{3,})\s*$"
LOST_DIGITS = r"^[0-9]([.,][0-9]+)?[eE]\+[0-9]{2}$"
DECIMAL_CODE = r"^\s*[0-9]+\.[0-9]*[1-9][0-9]*\s*$"

_NEEDS_TIDYING = r"^[ '=]| $|[^ -~]|\.0+$"
_LANGUAGE = re.compile(r"[a-z]{2,3}([_@-]\w{2,8}){0,2}")
_GUARD = re.compile(r"^'(?='*[=+\-@\t])")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\ufeff]")
_YES = "1 -1 true t yes y x on ✓ ✔ ja j wahr oui vrai si verdadero sim vero waar active enabled available instock"
_NO = (
    "0 false f no n off nein falsch non faux falso nao nee onwaar inactive disabled discontinued obsolete archived "
    "unavailable outofstock oos stockout soldout"
)
YES_PATTERN = r"-?1([.,]0+)?|true|t|yes|y|x|✓|✔|ja|j|wahr|oui|vrai|s[ií]|sim"
NO_PATTERN = r"0([.,]0+)?|false|f|no|n|nein|falsch|non|faux|n[aã]o|nee"
_FLAGS = dict.fromkeys(_YES.split(), 1.0) | dict.fromkeys(_NO.split(), 0.0)
_CHOICE_SYNONYMS = {
    "open": "opened ordered onorder pending approved confirmed released issued sent placed outstanding intransit "
    "shipped partial partlyreceived partiallyreceived partiallydelivered backordered overdue offen "
    "toreceive pendingreceipt awaitingdelivery notreceived purchaseorder purchase acknowledged late "
    "onhold pendingapproval",
    "closed": "close received fullyreceived delivered complete completed done finished fulfilled "
    "fullybilled geschlossen",
    "cancelled": "canceled cancel void voided rejected deleted storniert",
}
_WEEKDAY_NAMES = (
    "monday mo montag lundi lunes",
    "tuesday tu tues di dienstag mardi martes",
    "wednesday we weds mi mittwoch mercredi miercoles",
    "thursday th thur thurs do donnerstag jeudi jueves",
    "friday fr freitag vendredi viernes",
    "saturday sa samstag samedi sabado",
    "sunday su so sonntag dimanche domingo",
)
_WEEKDAYS = {name: day for day, names in enumerate(_WEEKDAY_NAMES) for name in (WEEKDAYS[day], *names.split())}
_WEEKDAY_SPANS = {"daily": "mon-sun", "every day": "mon-sun", "all": "mon-sun", "weekdays": "mon-fri"}


def tidied(cells: Cells, *, code: bool, guarded: bool, whole_numbers: bool) -> pa.Array:
    """Each text trimmed and freed of what saving it has added.

    `guarded` removes the apostrophe that keeps a spreadsheet from running the text. `whole_numbers` makes 123.0 123.
    """

    def tidy(text: str) -> str:
        if formula := re.fullmatch(r'="([^"]*)"', text.strip()):  # how exports keep leading zeros from Excel
            text = formula[1]
        text = _GUARD.sub("", text) if guarded else text
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ").strip()
        text = re.sub(r"\s*[\t\r\n]\s*", " ", text) if code else text
        return re.sub(r"^(0|[1-9]\d*)\.0+$", r"\1", text) if whole_numbers else text

    untidy = matching(cells.texts, _NEEDS_TIDYING)
    if not untidy.any():
        return cells.texts
    tidy_texts = pa.array(map(tidy, cells.texts.filter(untidy).to_pylist()), pa.string())
    return pc.replace_with_mask(cells.texts, pa.array(untidy), tidy_texts)


def in_language(cells: Cells, language: str) -> Cells:
    """`{"en_US": "Lamp", "de_DE": "Lampe"}` as one name: in this language, or else in English, or else the first."""

    def name(text: str) -> str:
        try:
            names = json.loads(text)
        except (ValueError, RecursionError):
            return text
        if not all(_LANGUAGE.fullmatch(key) and isinstance(value, str | None) for key, value in names.items()):
            return text
        filled = {key.lower().replace("-", "_"): value for key, value in names.items() if value}
        wanted = language.lower().replace("-", "_")
        starts = (wanted, wanted[:2], "en", "")
        return next((str(value) for start in starts for key, value in filled.items() if key.startswith(start)), "")

    is_json = matching(cells.texts, r'^\{\s*"')
    if not is_json.any():
        return cells
    names = pa.array(map(name, cells.texts.filter(is_json).to_pylist()), pa.string())
    return cells.with_texts(pc.replace_with_mask(cells.texts, pa.array(is_json), names))


def _squashed(text: str) -> str:
    return re.sub(r"[\s_.\0]|(?<=\w)-", "", plain_letters(text))


def read_flag(text: str) -> float:
    """1 for yes, 0 for no, and NaN for anything else."""
    return _FLAGS.get(_squashed(re.sub(r"[.,]0+\s*$", "", text)), nan)


def read_choice(text: str, choices: Collection[str]) -> str | None:
    word = _squashed(text)
    for choice in choices:
        if word == _squashed(choice) or word in _CHOICE_SYNONYMS.get(choice, "").split():
            return choice
    return None


def read_weekdays(text: str) -> str | None:
    """`Thursday & Monday` is mon,thu, and `Mon-Wed` is mon,tue,wed."""
    text = plain_letters(text).replace(".", " ").strip()
    text = re.sub(r"\s*(?:[-–]|\bto\b|\bthrough\b)\s*", "-", _WEEKDAY_SPANS.get(text, text))
    days: set[int] = set()
    for part in re.split(r"(?:[\s,;/|+&\[\]{}\"']|\band\b)+", text):
        ends = [_WEEKDAYS.get(name, _WEEKDAYS.get(name.removesuffix("s"), -1)) for name in part.split("-") if part]
        if -1 in ends:
            return None
        if len(ends) == 2:
            days.update((ends[0] + step) % 7 for step in range((ends[1] - ends[0]) % 7))
        days.update(ends)
    return ",".join(WEEKDAYS[day] for day in sorted(days)) or None
