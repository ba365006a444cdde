"""Every period that one cell could name. The whole column decides between them (`dates`)."""

from __future__ import annotations

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from filters.calendars.calendar import YearName
from trendlab.reading import vocabulary as words

FIRST_YEAR, LAST_YEAR = 1500, 2200
CERTAIN = ""


class Period(NamedTuple):
    """`unit` is a frequency's letter, or S for a span of months that ends in `month`.

    A year below 100 still needs its century.
    """

    year: int
    month: int = 1
    day: int = 1
    unit: str = "D"
    year_name: YearName = ""
    """For a fiscal year, "both" (2019/20, dated 2019), "start" (2019年度) or "end" (FY2020, either end)."""


Readings = dict[str, Period]

#: Conventions that days without a year could pass for, so they hold only where the cells run in order.
IN_ORDER = ("month first", "year first month", "short split")
#: Conventions that would fit too many cells by chance, so they hold only for more than a year without gaps.
UNUSUAL = ("numbered week", "numbered half", "numbered third", "numbered sixth", *IN_ORDER)
#: Weeks from Sunday, as health agencies count them. They hold only where a year has a week that ISO lacks.
SUNDAY_WEEK = "week from Sunday"

_NOTES = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|[*†‡]+|\s[0-9][)/]$|[⁰¹²³⁴⁵⁶⁷⁸⁹⁾⁽]")
_YEAR_AND_BRACKET = re.compile(r"([0-9]{4}) ?\(([^()]*)\)")
_WEEK_OF = re.compile(
    r"^(week (end(ing|ed)|commencing|beginning|starting|of)|w/?[ec]|(quarter|month) end(ing|ed))\b:? ?"
)
# Actual, estimated, forecast, provisional or revised.
_STATUS = re.compile(r"(?<=[0-9]{4})[af]$|(?<=[a-z] [0-9]{4}) f$|(?<=^[0-9]{6}) ?[pre]$")
_SHORT_PAIR = re.compile(r"([0-9]{2})[-/]([0-9]{2})")
_MONTH_FIRST = re.compile(r"([0-9]{2}|[0-9](?=\.))\.?([0-9]{4})")
_BETWEEN = re.compile(r" (?:[-–—~]|to|bis|au?) |[–—~]|(?<=-[0-9]{2})/(?=[0-9]{4}-)|(?<=[0-9]{4})-(?=[^\W\d])")
_DAY_OF_YEAR = re.compile(r"([0-9]{4}) doy ([0-9]{1,3})")
_HAN_PARTS = {f"{mark}季": f"{at}季" for at, mark in enumerate("一二三四", 1)} | {
    mark + word: f" h{at}" for at, mark in enumerate("上下", 1) for word in ("半期", "半年")
}
_CLOCK = re.compile(
    r"(?<=[0-9])(?:[t ,]+|(?<=[a-z][0-9]{4}):)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})[0-9.]*)?\s?([ap]m)?\s?"
    r"(z|utc|[a-z]{2,3}t|[-+][0-9:]+)?$"
)
_SPAN = re.compile(r"(?:([0-9]{4}) ?[/年. ] ?)?([0-9]{1,2}) ?月? ?[-–~〜] ?([0-9]{1,2})(?:月期?)?\.?")
_SPLIT_YEAR = re.compile(r"(?<![0-9])([0-9]{4})(?:[-–/]| to | - )([0-9]{4}|[0-9]{2})(?![0-9])")
FISCAL = re.compile(r"(?<![a-z])(fye?|fiscal|financial)(?![a-z])")
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_STRAY = re.compile(r"[^\w\s\-–—−/.,:'’°~]")
_DECIMAL = re.compile(r"([0-9]{4})[.,]([0-9]+)")
_ERA = re.compile(r"(令和|平成|昭和) ?([0-9]{1,2}|元) ?年")
_ERA_STARTS = {"令和": 2018, "平成": 1988, "昭和": 1925}
_UNIT_LETTERS = [
    (words.QUARTER, "q"),
    (words.MONTH, "m"),
    (words.WEEK, "w"),
    (words.HALF_YEAR, "h"),
    (words.TWO_MONTHS, "b"),
    (words.FOUR_MONTHS, "f"),
]
_SERIAL_ZERO = date(1899, 12, 30)


def readings(text: str) -> Readings:
    """The periods that `text` names, by the convention under which it does."""
    text = _without_leaders(text)
    if len(text) > 48:
        return {}
    if (bracket := _YEAR_AND_BRACKET.fullmatch(text)) and len(bracket[2]) > 1 and part_of_year(bracket[2]):
        text = f"{bracket[1]} {bracket[2]}"
    text = _tidy(text)
    if _STRAY.search(text) or text.startswith("-"):
        return {}
    if decimal := _DECIMAL.fullmatch(text):
        found = _decimal_year(int(decimal[1]), decimal[2])
    elif whole := re.fullmatch(r"([0-9]{5,13})(?:[.,]0+)?", text):
        found = _run_of_digits(whole[1])
    elif (counted := _DAY_OF_YEAR.fullmatch(text)) and FIRST_YEAR <= int(counted[1]) <= LAST_YEAR:
        day = date(int(counted[1]), 1, 1) + timedelta(int(counted[2]) - 1)
        found = {CERTAIN: Period(day.year, day.month, day.day)} if day.year == int(counted[1]) else {}
    elif (span := _span(text)) and span.year:
        found = _spanning(span, text)
    else:
        found = _in_words(text) or _from_and_to(text) or _short_pair(text)
    if (pair := _MONTH_FIRST.fullmatch(text)) and FIRST_YEAR <= int(pair[2]) <= LAST_YEAR:
        found |= {"month first": _month(int(pair[2]), int(pair[1]))}
    return {style: period for style, period in found.items() if _exists(period)}


def clock(text: str) -> tuple[int, str] | None:
    """The seconds since midnight, and "utc", "local" or "" for a time without a zone."""
    if re.fullmatch("[0-9]{9,13}", text):
        return int(text) // (1000 if len(text) > 10 else 1) % 86_400, "utc"
    found = _CLOCK.search(text.lower()) if ":" in text else None
    if found is None:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    zone = "" if not found[5] else "utc" if re.fullmatch("z|utc|gmt|[-+0:]+", found[5]) else "local"
    return 3600 * hour + 60 * int(found[2]) + int(found[3] or 0), zone


def _span(text: str) -> Period | None:
    """A quarter, a half-year or a year by the numbers of its months, as in "2012/ 1- 3." and "4-6"."""
    found = _SPAN.fullmatch(text)
    if found is None or int(found[3]) - int(found[2]) not in (2, 5, 11) or not 3 <= int(found[3]) <= 12:
        return None
    return Period(int(found[1] or 0), int(found[3]), 1, "S")


def _spanning(span: Period, text: str) -> Readings:
    """January to December is the year, unless it is one of a run of totals that end a month apart.

    The year of a span that runs past December may be that of its start.
    """
    shape, values = _shape(text)
    months = [value for letter, value in zip(shape, values, strict=True) if letter in "nMR"]
    if months == [1, 12]:
        return {CERTAIN: Period(span.year, unit="A"), "running": span}
    if "".join(shape.split("Y")) in ("MM", "MMM") and months[0] > months[-1]:
        return {CERTAIN: span, "opening year": span._replace(year=span.year + 1)}
    return {CERTAIN: span}


def _from_and_to(text: str) -> Readings:
    """A period by both its ends: whole months, or a week, which its last day dates."""
    ends = _BETWEEN.split(text)
    if len(ends) != 2:
        return {}
    if _shape(ends[0])[0] in ("nM", "Mn") and (last := _in_words(ends[1]).get(CERTAIN)) and last.unit == "D":
        # "30 Dec - 5 Jan 2020" states one year.
        ends[0] += f" {last.year - (last.month == 1 and 'dec' in ends[0])}"
    firsts, lasts = (
        {style: each for style, each in _in_words(end).items() if _exists(each) and each.year >= FIRST_YEAR}
        for end in ends
    )
    found = {}
    for style in firsts.keys() & lasts.keys():
        first, last = firsts[style], lasts[style]
        if first.unit != last.unit or first.unit not in "DM":
            continue
        start, stop = date(*first[:3]), date(*last[:3]) + timedelta(1)
        months = 12 * (last.year - first.year) + last.month - first.month + 1
        if (first.unit == "M" or start.day == stop.day == 1) and 1 <= months <= 12:
            found[style] = Period(last.year, last.month, 1, "M" if months == 1 else "S")
            if (style, months, first.month) == (CERTAIN, 12, 1):
                found = {CERTAIN: Period(last.year, unit="A"), "running": found[style]}
        elif first.unit == "D" and 5 <= (stop - start).days <= 7:
            found[style] = last
    return found


def _short_pair(text: str) -> Readings:
    """A month and a year in either order, or a split year, as in "03/20", "20-03" and "19/20"."""
    pair = _SHORT_PAIR.fullmatch(text)
    if pair is None:
        return {}
    first, second = int(pair[1]), int(pair[2])
    found = {"month first": _month(second, first), "year first month": _month(first, second)}
    if "/" in text and second == (first + 1) % 100:
        found["short split"] = Period(first, unit="A", year_name="both")
    return found


def _in_words(text: str) -> Readings:
    name: YearName = "start" if "年度" in text else "end" if FISCAL.search(text) else ""
    split = _SPLIT_YEAR.search(text)
    if split and int(split[2]) % 100 == (int(split[1]) + 1) % 100:
        shape, values = _shape(text.replace(split[0], f" {split[1]} "))
        if set(shape) & set("qh") or (shape == "Y" and (name or len(split[2]) == 4)):
            return _named(_with_full_year(shape, values, text), "both")
    shape, values = _shape(text)
    if name and shape == "n":
        return {CERTAIN: Period(values[0], unit="A", year_name=name)}
    if name and shape == "nn" and values[1] == (values[0] + 1) % 100:
        return {CERTAIN: Period(values[0], unit="A", year_name="both")}
    return _named(
        _with_full_year(shape, values, text) if "Y" in shape else _with_short_year(shape, values), name
    )


def _named(found: Readings, name: YearName) -> Readings:
    return {style: each._replace(year_name=name) for style, each in found.items()} if name else found


def part_of_year(text: str) -> Period | None:
    """A month or quarter named without its year: "Jan", "Q1", "M01", "III"."""
    text = _without_leaders(text)
    if len(text) > 30:
        return None
    text = _tidy(text)
    if words.WHOLE_YEAR.fullmatch(text):
        return Period(0, unit="A")
    if (span := _span(text)) and not span.year:
        return span
    if re.fullmatch("[1-4]/4", text):
        return _quarter(0, int(text[0]))
    return None if _STRAY.search(text) else _part(0, *_shape(text))


def name_and_part(name: str) -> tuple[str, Period] | None:
    """The name without its last month or quarter, and that. A number alone beside it is only its day."""
    for word in reversed(list(re.finditer(r"[^\W_]+", name))):
        part = _word_as_part(word[0])
        if part and part.unit in "MQ":
            rest = " ".join(
                filter(None, (each.strip(" _-.,:·()") for each in (name[: word.start()], name[word.end() :])))
            )
            return "" if rest.isdigit() else rest, part
    return None


@lru_cache(maxsize=1024)
def _word_as_part(word: str) -> Period | None:
    """Numerals count grades and stages too."""
    return None if word.isdigit() or word.lower() in words.ROMAN else part_of_year(word)


def _without_leaders(text: str) -> str:
    return text.rstrip(". …") if text.endswith(("..", ". .", "…")) else text


def _tidy(text: str) -> str:
    text = _CLOCK.sub("", words.plain(_NOTES.sub(" ", text)).strip())
    text = _STATUS.sub("", _WEEK_OF.sub("", text)).replace("qfy", "q fy").replace("hfy", "h fy")
    text = re.sub(r"(?<=^[0-9]{4})[uv](?=[0-9]{2}$)", "w", text)
    if marked := re.fullmatch("m([0-9]{6})|([0-9]{6})[월月]", text):
        digits = marked[1] or marked[2]
        text = f"{digits[:4]} m{digits[4:]}"
    if not text.isascii():
        for mark, part in _HAN_PARTS.items():
            text = text.replace(mark, part)
        text = text.replace("年第", "年 ")
    text = _ERA.sub(lambda era: f"{_ERA_STARTS[era[1]] + int(era[2].replace('元', '1'))}年", text)
    return re.sub(r"^(?:[xy']|mid[- ])(?=[0-9]{4})|(?<=^[0-9]{4})jj00$", "", text)


def _shape(text: str) -> tuple[str, list[int]]:
    """A letter and a value for each token: Y year, n small number, M month name, R Roman numeral,
    q m w h b f the words for quarter, month, week, half-year, two and four months, ? anything else."""
    shape, values = "", []
    for token in _TOKEN.findall(text):
        token = words.ORDINALS.get(token, token)
        if token.isascii() and token.isdigit():
            is_year = len(token) == 4 and FIRST_YEAR <= int(token) <= LAST_YEAR
            letter, value = "Y" if is_year else "n" if len(token) <= 2 else "?", int(token)
        elif token in words.MONTHS:
            letter, value = "M", words.MONTHS[token]
        elif token in words.ROMAN:
            letter, value = "R", words.ROMAN[token]
        elif words.FILLER.fullmatch(token) or (token == "mon" and not shape):
            continue
        else:
            letter, value = next((name for word, name in _UNIT_LETTERS if word.fullmatch(token)), "?"), 0
        shape += letter
        values.append(value)
    return shape, values


def _month(year: int, month: int) -> Period:
    return Period(year, month, 1, "M")


def _quarter(year: int, quarter: int) -> Period:
    return Period(year, 3 * quarter - 2, 1, "Q")


def _part(year: int, shape: str, values: list[int]) -> Period | None:
    number = max(values, default=0)
    if shape == "MMM" and (values[1] - values[0]) % 12 == (values[2] - values[1]) % 12 == 1:
        period = Period(year, values[-1], 1, "S")
    elif shape in ("M", "MM", "RR", "nmM"):
        # A span such as "Jan-Mar" is dated by its last month, to which the year belongs.
        period = Period(year, values[-1], 1, "S" if len(set(values)) > 1 else "M")
    elif shape in ("Mq", "qM"):
        period = _month(year, number)
    elif shape in ("bn", "nb", "bR", "Rb", "fn", "nf", "fR", "Rf"):
        period = Period(year, number * (2 if "b" in shape else 4), 1, "S")
    elif shape in ("mn", "nm"):
        period = Period(year, unit="A") if number == 13 else _month(year, number)
    elif shape in ("qn", "nq", "qR", "Rq", "R"):
        period = Period(year, unit="A") if (shape, number) == ("qn", 5) else _quarter(year, number)
    elif shape in ("hn", "nh", "hR", "Rh"):
        # Like M13 and Q05, S03 is the year's average.
        period = (
            Period(year, unit="A") if (shape, number) == ("hn", 3) else Period(year, 6 * number - 5, 1, "H")
        )
    elif shape in ("nmnm", "nnm"):
        period = Period(year, values[-2], 1, "S")
    else:
        return None
    return period if 1 <= period.month <= 12 else None


def _with_full_year(shape: str, values: list[int], text: str) -> Readings:
    at = shape.index("Y")
    year, rest = values[at], values[:at] + values[at + 1 :]
    others = shape[:at] + shape[at + 1 :]
    match shape, rest:
        case "Y", _:
            return {CERTAIN: Period(year, unit="A"), "decimal": _month(year, 1)}
        case (("Yn" | "nY" | "YR" | "RY"), [number]):
            return _year_and_number(year, number, shape == "Yn" and text[-2:].isdigit(), text)
        case "Ynn", [quarter, 4] if re.search("[ .][1-4]/4$", text):
            return {CERTAIN: Period(year, quarter, 4), "quarter": _quarter(year, quarter)}
        case (("Ynn" | "YMn" | "MnY"), [month, day]) | ("Ynmn" | "Ymnn", [month, 0, day] | [0, month, day]):
            return {CERTAIN: Period(year, month, day)}
        case (("nMY" | "nRY"), [day, month]):
            return {CERTAIN: Period(year, month, day)}
        case "nnY", [first, second]:
            return {"dmy": Period(year, second, first), "mdy": Period(year, first, second)}
    return _year_and_part(year, others, rest, text)


def _year_and_number(year: int, number: int, two_digits: bool, text: str) -> Readings:
    found = _numbered(year, number) if two_digits else {"month": _month(year, number)}
    if not re.search(r"[-/]0[1-4]$|^0", text):
        found["quarter"] = _quarter(year, number)
        found["numbered half"] = Period(year, 6 * number - 5, 1, "H")
    if two_digits and number == (year + 1) % 100:
        found["split year"] = Period(year, unit="A", year_name="both")
    return found


def _year_and_part(year: int, others: str, rest: list[int], text: str) -> Readings:
    """A year with the word for a week, a quarter or another of its parts."""
    if others in ("wn", "nw", "Rw"):
        return _week(year, max(rest)) | ({"quarter": _quarter(year, max(rest))} if "kw" in text else {})
    if set(others) == {"?"} and words.WHOLE_YEAR.fullmatch(text.replace(str(year), "").strip(" :,")):
        return {CERTAIN: Period(year, unit="A")}
    part = _part(year, others, rest)
    if part and part.unit == "S":
        return _spanning(part, text)
    found = {CERTAIN: part} if part else {}
    if len(others) == 2 and set(others) & set("nR") and set(others) & set("q?"):
        found |= _lettered(year, max(rest), text)
    return found


def _numbered(year: int, number: int) -> Readings:
    """Two digits after a year are a month or a week. As months, 13 and 00 are the whole year."""
    month = Period(year, unit="A") if number in (0, 13) else _month(year, number)
    week = _week(year, number).get("week")
    return {"month": month, "numbered week": week} if week else {"month": month}


def _lettered(year: int, number: int, text: str) -> Readings:
    """Publishers differ in how many parts of a year they count with B and T."""
    tokens = _TOKEN.findall(text)
    third, sixth = Period(year, 4 * number, 1, "S"), Period(year, 2 * number, 1, "S")
    if "t" in tokens:
        return {"numbered third": third, "numbered sixth": sixth}
    if "b" in tokens:
        return {"numbered half": Period(year, 6 * number - 5, 1, "H"), "numbered sixth": sixth}
    return {}


def _week(year: int, week: int) -> Readings:
    """In both systems a week belongs to the year of its fourth day."""
    found = {}
    for style, fourth in (("week", 3), (SUNDAY_WEEK, 2)):
        new_year = date(year, 1, 1)
        middle = new_year + timedelta((fourth - new_year.weekday()) % 7 + 7 * (week - 1))
        if middle.year == year:
            first = middle - timedelta(3)
            found[style] = Period(first.year, first.month, first.day, "W")
    return found


def _with_short_year(shape: str, values: list[int]) -> Readings:
    match shape, values:
        case "nnn", [a, b, c]:
            return {"dmy": Period(c, b, a), "mdy": Period(c, a, b), "ymd": Period(a, b, c)}
        case "nMn", [a, month, c]:
            return {"dmy": Period(c, month, a), "ymd": Period(a, month, c)}
        case "Mnn", [month, day, year]:
            return {CERTAIN: Period(year, month, day)}
        case ("Mn", [month, year]) | ("nM", [year, month]) | ("nmn", [year, _, month]):
            return {CERTAIN: _month(year, month)}
        case "MMn", [_, month, year]:
            return {CERTAIN: Period(year, month, 1, "S")}
        case "qnn", [_, quarter, year]:
            return {CERTAIN: _quarter(year, quarter)}
        case ("hnn", [_, half, year]) | ("nhn", [half, _, year]):
            return {CERTAIN: Period(year, 6 * half - 5, 1, "H")}
        case "nqn", [a, _, c]:
            return {"year last": _quarter(c, a), "year first": _quarter(a, c)}
    return {}


def _decimal_year(year: int, digits: str) -> Readings:
    """2020.1 may be January, the first quarter, or October after a spreadsheet dropped its zero."""
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return {}
    found = {}
    months = float(f"0.{digits}") * 12
    if abs(months * 2 - round(months * 2)) < 0.3:
        found["decimal"] = _month(year, round(months * 2) // 2 + 1)
    if not months:
        found[CERTAIN] = Period(year, unit="A")
    elif len(digits) <= 2:
        found["month"] = _numbered(year, int(digits))["month"]
        found["month without zero"] = _numbered(year, int(digits.ljust(2, "0")))["month"]
        if len(digits) == 1:
            found["quarter"] = _quarter(year, int(digits))
            found["numbered half"] = Period(year, 6 * int(digits) - 5, 1, "H")
    return found


def _run_of_digits(digits: str) -> Readings:
    number, found = int(digits), {}
    if FIRST_YEAR <= (year := int(digits[:4])) <= LAST_YEAR:
        if len(digits) == 5:
            found["quarter"] = _quarter(year, number % 10)
        elif len(digits) == 6:
            found = _numbered(year, number % 100)
            found["quarter"] = _quarter(year, number % 100)
        elif len(digits) == 8:
            found["ymd"] = Period(year, number // 100 % 100, number % 100)
    if len(digits) in (7, 8) and FIRST_YEAR <= (year := number % 10_000) <= LAST_YEAR:
        first, second = divmod(number // 10_000, 100)
        found |= {"dmy": Period(year, second, first), "mdy": Period(year, first, second)}
    if 10_000 <= number <= 73_000:
        day = _SERIAL_ZERO + timedelta(number)
        found["serial"] = Period(day.year, day.month, day.day)
    elif len(digits) >= 9:
        days, rest = divmod(number, 86_400_000 if len(digits) > 10 else 86_400)
        if not rest % (900_000 if len(digits) > 10 else 900):
            day = date(1970, 1, 1) + timedelta(days)
            found["epoch"] = Period(day.year, day.month, day.day)
    return found


def _exists(period: Period) -> bool:
    try:
        date(period.year if period.year >= 100 else 2000 + period.year, period.month, period.day)
    except ValueError:
        return False
    return True
