"""Numbers as people write them: one cell at a time."""

from __future__ import annotations

import re
import unicodedata
from math import isfinite, nan

_FLAG = (
    r"(?:\s*(?:[*†‡#]+|\([^()]{1,12}\)|\[[^\[\]]{1,12}\])|\s?[prePRE]|\s(?!bn)[bcdefinprsuvz]{1,3}|\s[ACDF])"
)
_CURRENCY = r"(?:(?:R|US|[AC])?[$€£¥₹]|EUR|USD|GBP|CHF)"
_DRESSED = re.compile(
    rf"(?:[pre]\s)?(?P<open>\()?(?P<sign>[-+])?\s?(?:{_CURRENCY}\s?)?(?P<inner>-)?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<power>[eE][-+]?[0-9]{1,3})?(?P<after>-)?"
    rf"\s?(?:%|{_CURRENCY})?(?(open)\)){_FLAG}{{0,2}}"
)
_WHOLE = r"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{0}' ][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}})"
_WITH_POINT = re.compile(_WHOLE.format(",") + r"(?:\.[0-9]*)?")
_WITH_COMMA = re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+)(?:,[0-9]+)?")
_PLAIN = re.compile(r"-?([0-9]{1,30})(?:([.,])([0-9]+))?")
_PLAIN_MARKS = str.maketrans("−–—‐‑‒▲△’", "--------'", "⁰¹²³⁴⁵⁶⁷⁸⁹⁾⁽ᵖʳᵉ")
_MISSING = re.compile(
    r"[-–—−.…:*/?_x ]+|:\s?[a-z@]{1,3}|#.{2,12}|[(\[][a-z.]{1,3}[)\]]|"
    r"n[./ ]?[adc]\.?|n/e|n\.e\.?|nan|null|none|missing",
    re.IGNORECASE,
)
_LONGEST = 60


def both_values(text: str) -> tuple[float, float]:
    """The value if the decimal mark is a point, and if it is a comma. NaN where it cannot be."""
    plain = _PLAIN.fullmatch(text)
    if plain is None:
        return _dressed_values(text) if len(text) <= _LONGEST else (nan, nan)
    whole, mark, fraction = plain.groups()
    if mark is None:
        return float(text), float(text)
    could_group = len(fraction) == 3 and len(whole) <= 3 and whole[0] != "0"
    grouped = float(text.replace(mark, "")) if could_group else nan
    return (float(text), grouped) if mark == "." else (grouped, float(text.replace(",", ".")))


def is_number(text: str) -> bool:
    return any(map(isfinite, both_values(text)))


def is_missing_mark(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None


def _dressed_values(text: str) -> tuple[float, float]:
    """Allow for signs, thousands marks, per cent, currency, status flags and accountants' brackets."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN_MARKS))
    match = _DRESSED.fullmatch(text.removeprefix("'"))
    if match is None:
        return nan, nan
    signs = [match["sign"], match["inner"], match["after"]]
    sign = "-" if "-" in signs or (match["open"] and not any(signs)) else ""
    digits, power = match["digits"], match["power"] or ""
    point = comma = nan
    if _WITH_POINT.fullmatch(digits):
        point = float(sign + re.sub("[,' ]", "", digits) + power)
    if _WITH_COMMA.fullmatch(digits):
        comma = float(sign + re.sub("[.' ]", "", digits).replace(",", ".") + power)
    return (point if isfinite(point) else nan), (comma if isfinite(comma) else nan)
