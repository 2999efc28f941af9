"""Numbers in any spelling, read once with a decimal point and once with a decimal comma."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from math import isnan, nan

import numpy as np
import pyarrow as pa

from replen.files.reading.cells import Cells, matching
from replen.files.reading.values.conventions import TwoReadings

DASH = r"^\s*\p{Sc}?\s*[-–—]+\s*\p{Sc}?\s*$"  # an accountant's zero
_CURRENCY_CODES = (
    "usd|eur|gbp|chf|jpy|cny|rmb|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|ron|inr|brl|mxn|zar|krw|sgd|hkd|aed|try|rub|"
    "euros?|kr|zł|kč|ft|lei|fr|rs|rp|rm|руб|元|円|원"
)
CURRENCY = re.compile(rf"(?:\b[a-z]{{1,2}})?\$|[¢-¥₠-⃀฿]|(?<![^\W\d])(?:{_CURRENCY_CODES})(?![^\W\d])\.?")
_SAME_CURRENCY = {"€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "us$": "usd", "₹": "inr", "rs": "inr"}
_SAME_CURRENCY |= {"zł": "pln", "kč": "czk", "円": "jpy", "元": "cny", "rmb": "cny", "r$": "brl", "fr": "chf"}
_SHARED_SIGNS = {"$": "USD CAD AUD NZD SGD HKD MXN", "¥": "JPY CNY", "KR": "SEK NOK DKK"}
_PIECES = re.compile(r"(?<=[\d ])(?:pcs?|pieces?|ea|each|units?|nos|stk|stück)\.?$")
_SIGNED = re.compile(r"\((?P<bracketed>.+)\)|-(?P<leading>.+)|(?P<trailing>.+)-|\+?(?P<positive>.+)", re.DOTALL)
_PLAIN = r"^-?[0-9]+(\.[0-9]+)?$"
_MAYBE_THOUSANDS = r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$"


def _spelling(point: str, group: str) -> re.Pattern[str]:
    fraction = rf"(?:[{point}](?:\d{{3}} )*\d*)?"
    thousands = rf"[1-9]\d{{0,2}}([{group} '’])\d{{3}}(?:\1\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if group == "," else thousands
    return re.compile(rf"(?:{thousands}|{lakhs}){fraction}|(?=[{point}]?\d)\d*{fraction}(?:e[+-]?\d{{1,3}})?")


_WITH_POINT, _WITH_COMMA = _spelling(".", ","), _spelling(",", ".")


def read_numbers(cells: Cells) -> TwoReadings:
    plain = matching(cells.texts, _PLAIN)
    with_point = np.full(len(plain), nan)
    with_point[plain] = np.asarray(cells.texts.filter(plain).cast(pa.float64()))
    with_comma = with_point.copy()
    if (dotted := plain & matching(cells.texts, r"\.")).any():
        thousands = np.where(matching(cells.texts, _MAYBE_THOUSANDS), np.round(with_point.clip(-1e3, 1e3) * 1000), nan)
        with_comma[dotted] = thousands[dotted]
    if not plain.all():
        with_point[~plain], with_comma[~plain] = np.array([*map(read_number, cells.texts.filter(~plain).to_pylist())]).T
    return TwoReadings(with_point, np.where(cells.typed, with_point, with_comma))


@lru_cache(maxsize=1 << 16)
def read_number(text: str) -> tuple[float, float]:
    """Its value with a decimal point and with a decimal comma; NaN where it cannot be read that way."""
    if len(text) > 60 or any(unicodedata.category(letter) == "No" for letter in text):  # 1½ would become 11⁄2
        return nan, nan
    text = unicodedata.normalize("NFKC", text).lower().strip(" \t\r\n\0\u200b\u200e\u200f\ufeff").lstrip("'")
    text = re.sub("[−–]", "-", re.sub(r'^="(.*)"$', r"\1", text))
    text = _PIECES.sub("", CURRENCY.sub("", text, count=1)).strip()
    shift = -2 if "%" in text else 0
    signed = _SIGNED.fullmatch(re.sub(r"(?<=\d)([.,])-+$", r"\g<1>0", text.replace("%", "", 1).strip()))
    if not signed or not signed.lastgroup:
        return nan, nan
    digits, sign = signed[signed.lastgroup].strip(), 1 if signed.lastgroup == "positive" else -1

    def value(spelling: re.Pattern[str], group: str) -> float:
        if not spelling.fullmatch(digits):
            return nan
        return sign * float(Decimal(re.sub(f"[{group} '’]", "", digits).replace(",", ".")).scaleb(shift))

    return value(_WITH_POINT, ","), value(_WITH_COMMA, ".")


def is_number(text: str) -> bool:
    return text.isdecimal() or not all(map(isnan, read_number(text)))


def currency_of(text: str) -> str:
    """The currency that an amount names, with a sign and its usual code as one. Empty if it names none."""
    found = CURRENCY.search(unicodedata.normalize("NFKC", text).lower())
    name = found[0].rstrip(".") if found else ""
    return _SAME_CURRENCY.get(name, name).upper()


def may_be_one_currency(first: str, second: str) -> bool:
    """`$` may be any dollar, but USD is not CAD."""
    return first == second or any(
        sign in (first, second) and {first, second} <= {sign, *codes.split()} for sign, codes in _SHARED_SIGNS.items()
    )
