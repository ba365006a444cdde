"""Guesses the code page of text that is not Unicode."""

from __future__ import annotations

import io
import re
from itertools import islice

CODE_PAGES = [
    *("cp1252", "cp1250", "cp1254", "cp1257", "cp1251", "cp1253"),
    *("cp932", "euc_jp", "gb18030", "cp949", "big5"),
]
# The accented letters of each language that a Latin page serves.
_ALPHABETS = {
    "cp1252": "àâçéèêëîïôùûüœ äöüßé áéíñóúüºª àáâãçéêíóôõúºª àèéìòù åæøé åäöé áðéíóúýþæö àçèéíïòóúü",
    "cp1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "âçğıİöşü",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_COMMON_WORDS = {
    "cp932": "[ぁ-ヿ]{2}|[0-9][年月]|年月|指数|総合|日付",
    "gb18030": "指数|指标|价格|日期|时间|月份|地区",
    "cp949": "지수|시점|날짜|전국|[0-9][년월]",
}
_SYMBOL = re.compile(r"[\xa0€°§©®±×–—‘’“”„…‰·µ«»†‡]|(?<![^\W\d])[£¥¹²³¼½¾¿¡]|(?<=m)[²³](?![a-z])|[¹²](?!\w)")
# What eastern letters look like on the western page, in places where no western language has them.
_MISPLACED = re.compile(
    r"è(?=[aeiouyní])|\bè(?=\w)|[ìùò](?=\w)|ê\b|æ\b|\B(?<=[a-z])[ðý](?=[a-zý]*ý)|ø(?=[eií])", re.I
)


def guess_code_page(content: bytes) -> str:
    """Only the lines with accents tell. Statistics are poor on a few words, so spelling goes first."""
    sample = b"\n".join(islice((line[:1000] for line in io.BytesIO(content) if not line.isascii()), 50))
    for page, common in _COMMON_WORDS.items():
        if re.search(common, sample.decode(page, "ignore")) and decoded(content, page):
            return page
    fits = {page: _fit(sample.decode(page, "replace"), page) for page in _ALPHABETS}
    best = max(fits, key=lambda page: fits[page] if page == "cp1252" or decoded(content, page) else 0)
    if fits[best] >= 0.9 and not re.search(rb"[\x80-\xff]{5}", sample):
        return best
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return best if fits[best] > fits["cp1252"] + 0.25 else "cp1252"
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=CODE_PAGES)
    return next((match.encoding for match in matches if decoded(content, match.encoding)), "cp1252")


def decoded(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return ""


def _fit(text: str, page: str) -> float:
    """The share of its special characters that are symbols in their place, or letters of one language."""
    count = sum(not each.isascii() for each in text)
    text = _SYMBOL.sub(" ", _MISPLACED.sub("\ufffd", text) if page == "cp1252" else text)
    special = [each for each in text if not each.isascii()]
    foreign = min(
        sum(each not in alphabet and each.lower() not in alphabet for each in special)
        for alphabet in _ALPHABETS[page].split()
    )
    return 1 - foreign / max(count, 1)
