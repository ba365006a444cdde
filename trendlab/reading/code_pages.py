"""Guesses the code page of text that is not Unicode."""

from __future__ import annotations

import io
import re
from functools import cache
from importlib.resources import files
from itertools import islice, pairwise, product

CODE_PAGES = [
    *("cp1252", "cp1250", "cp1254", "cp1257", "cp1251", "cp1253"),
    *("cp932", "euc_jp", "gb18030", "cp949", "big5"),
]
# The accented letters of each language that a Latin page serves.
_ALPHABETS = {
    "cp1252": "àâçéèêëîïôùûüœ äöüßé áéíñóúüºª àáâãçéêíóôõúºª àèéìòù åæøé åäöé áðéíóúýþæö àçèéíïòóúü",
    "cp1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "âçğıİöşü",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äõöüšž",
}
_COMMON_WORDS = {
    "cp932": "[ぁ-ヿ]{2}|[0-9][年月]|年月|指数|総合|日付",
    "gb18030": "指数|指标|价格|日期|时间|月份|地区",
    "cp1254": r"(?i)\b(tarih|yıl|yil|dönem|şubat|ağustos|ihracat|ithalat|istanbul)\b",
    "cp1257": r"(?i)\b(metai|mėnuo|laikotarpis|indeksas|reikšmė|mēnesis|indekss|vērtība)\b",
    "cp949": "지수|시점|날짜|전국|[0-9][년월]",
}
_SYMBOL = re.compile(
    r"[\xa0€°§©®±×–—‘’“”„…‰·µ«»†‡]|(?<![^\W\d])[£¥¹²³¼½¾¿¡]|(?<=m)[²³](?![a-z])|[¹²](?!\w)|(?<=[\dNn])[ºª]"
)
_WORD = re.compile(r"[A-Za-z0-9\x80-\xff]+")
_MOST_WORDS = 200
# As -ln of a chance: a letter that the language lacks, a word of another, a page other than the western.
_UNSEEN, _NAME, _RARER_PAGE = 9, 3, 3.5


def guess_code_page(content: bytes) -> str:
    """Only the lines with accents tell. General detectors are poor on a few words, so spelling goes first."""
    sample = b"\n".join(islice((line[:1000] for line in io.BytesIO(content) if not line.isascii()), 50))
    for page, common in _COMMON_WORDS.items():
        if re.search(common, sample.decode(page, "ignore")) and decoded(content, page):
            return page
    fits = {page: _fit(sample.decode(page, "replace"), page) for page in _ALPHABETS}
    pages = [page for page in _ALPHABETS if page == "cp1252" or decoded(content, page)]
    spelt = max(fits[page] for page in pages) >= 0.9 and not re.search(rb"[\x80-\xff]{5}", sample)
    if spelt or not re.search(rb"[\x80-\xff]{3}", sample):
        return min(pages, key=lambda page: _strangeness(sample, page))
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=CODE_PAGES)
    return next((match.encoding for match in matches if decoded(content, match.encoding)), "cp1252")


def decoded(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return ""


def lower(text: str) -> str:
    return text.replace("İ", "i").lower()


def _strangeness(sample: bytes, page: str) -> float:
    """How unlikely the words are on this page, as -ln of a chance.

    They are in one language, but for names, which may be in any that the page serves.
    """
    words = list(dict.fromkeys(_WORD.findall(sample.decode("latin-1"))))
    accented = [word for word in words if not word.isascii()][:_MOST_WORDS]
    spelt = [_SYMBOL.sub(" ", word.encode("latin-1").decode(page, "replace")) for word in accented]
    costs = [[_cost(word, pairs) for word in spelt] for pairs in _letter_pairs()[page]]
    as_names = [min(each) + _NAME for each in zip(*costs, strict=True)]
    # Words without accents hint at the language, but are often English.
    plain = [word for word in words if word.isascii() and word.isalpha() and len(word) > 2][:_MOST_WORDS]
    hints = [
        sum(_cost(word, pairs) for word in plain) / max(len(plain), 2) for pairs in _letter_pairs()[page]
    ]
    own = min(sum(map(min, each, as_names)) + hint for each, hint in zip(costs, hints, strict=True))
    return own + _RARER_PAGE * (page != "cp1252")


def _cost(word: str, pairs: dict[tuple[str, str], int]) -> int:
    letters = "_" + re.sub(r"[\s\d]", "_", lower(word)) + "_"
    return sum(pairs.get(pair, _UNSEEN) for pair in pairwise(letters) if pair != ("_", "_"))


@cache
def _letter_pairs() -> dict[str, list[dict[tuple[str, str], int]]]:
    """For each language of a page, what each letter costs after each other.

    `tests/trendlab/reading/count_letters.py` makes the table.
    """
    pages: dict[str, list[dict[tuple[str, str], int]]] = {page: [] for page in _ALPHABETS}
    for line in files("trendlab.reading").joinpath("letter_pairs.txt").read_text("utf-8").splitlines()[1:]:
        page, _, letters, *rows = line.split()
        pages[page].append(dict(zip(product(letters, letters), map(int, "".join(rows)), strict=True)))
    return pages


def _fit(text: str, page: str) -> float:
    """The share of its special characters that are symbols in their place, or letters of one language."""
    count = sum(not each.isascii() for each in text)
    text = _SYMBOL.sub(" ", text)
    special = [each for each in text if not each.isascii()]
    foreign = min(
        sum(each not in alphabet and each.lower() not in alphabet for each in special)
        for alphabet in _ALPHABETS[page].split()
    )
    return 1 - foreign / max(count, 1)
