"""Weights as people type or paste them, and the textbook's by name."""

from __future__ import annotations

import difflib
import re
from functools import reduce

import numpy as np

from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.series import Floats

MOST_WEIGHTS = 401
_LARGEST = 1e12
_EXAMPLE = "such as (1 2 3 2 1)"
_SPENCER = (-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3)
_NAMES = ("spencer", "exponential", "difference")
_CROSSED = re.compile(r"([1-9]\d{0,2})x([1-9]\d{0,2})")
_EXPONENTIAL = re.compile(r"exponential(?:-(\d?\.\d+))?")
_USUAL_SHARE = 0.3
_FACTOR = re.compile(r"\(([^()]*)\)|([^()\s*]+)")


def refusal(text: str) -> TrendlabError:
    return TrendlabError(text, "bad-weights")


def tidied(text: str) -> str:
    """The canonical form: bracketed groups of numbers and names, one for each filter applied."""
    text = text.lower().translate(str.maketrans("−–×[]{}", "--x()()")).strip()
    if re.sub(r"\([^()]*\)", "", text).count("(") + re.sub(r"\([^()]*\)", "", text).count(")"):
        raise refusal(f"The brackets round the weights do not pair up. Write them in one pair, {_EXAMPLE}.")
    if "(" not in text and not any(_is_name(word) or word[0].isalpha() for word in text.split()[:1]):
        text = f"({text})"
    factors = [word or f"({' '.join(_entries(group))})" for group, word in _FACTOR.findall(text)]
    total = 1 + sum(len(_named(each).values if each[0] != "(" else _numbers(each)) - 1 for each in factors)
    if total > MOST_WEIGHTS:
        raise refusal(f"There are {total:,} weights; the limit is {MOST_WEIGHTS}. Use a shorter filter.")
    return " ".join(factors)


def read(text: str, centred: bool, scale: bool, ahead: int | None) -> Weights:
    """The filter that a `tidied` text stands for. Named ones keep their sum, and unless told their timing."""
    found = _FACTOR.findall(text)
    filters = [_named(word) for _, word in found if word]
    if groups := [_numbers(group) for group, word in found if not word]:
        values = reduce(np.convolve, [_scaled(each) if scale else each for each in groups])
        if not values.any():
            raise refusal("Every weight is zero, so nothing would be left. Change at least one.")
        filters.append(Weights.ending_at(values, _ahead(len(values), centred, ahead)))
    whole = reduce(Weights.then, filters)
    if groups or (centred and ahead is None):
        return whole
    return Weights.ending_at(whole.values, _ahead(len(whole.values), centred, ahead))


def typed_numbers(text: str) -> Floats | None:
    """The numbers as they were typed, if the text is one group of them and no more."""
    return _numbers(text) if re.fullmatch(r"\([^()]*\)", text) else None


def written(values: Floats) -> str:
    """To six figures of the largest weight."""
    places = 5 - int(np.floor(np.log10(np.abs(values).max())))
    return f"({' '.join(np.format_float_positional(each + 0.0, trim='-') for each in values.round(places))})"


def name_of(text: str) -> str | None:
    """What the textbook calls these weights, if they are given by name."""
    if "(" in text:
        return None
    words = [_CROSSED.sub(r"\1×\2", word).replace("-", " ").capitalize() for word in text.split()]
    return ", then ".join(words)


def sums_to_zero(values: Floats) -> bool:
    """Within the rounding of weights that were copied to six figures."""
    return bool(abs(values.sum()) <= 1e-5 * np.abs(values).sum())


def _entries(group: str) -> list[str]:
    """Commas part the weights, unless something else does and they stand inside the numbers."""
    words = group.replace(";", " ").split()
    decimal = len(words) > 1 and all(re.fullmatch(r"[+-]?\d+(,\d+)?", word) for word in words)
    return " ".join(words).replace(",", "." if decimal else " ").split()


def _numbers(group: str) -> Floats:
    words = group.strip("()").split()
    if not words:
        raise refusal(f"There are no weights. Type some, oldest first, {_EXAMPLE}.")
    return np.array(list(map(_number, words)))


def _number(word: str) -> float:
    above, slash, below = word.partition("/")
    try:
        value = float(above) / float(below) if slash else float(above)
    except (ValueError, ZeroDivisionError):
        value = np.nan
    if not np.isfinite(value):
        raise refusal(f"The weight '{word[:20]}' is not a number. Write numbers or fractions, {_EXAMPLE}.")
    if value and not 1 / _LARGEST**2 <= abs(value) <= _LARGEST:
        raise refusal(
            f"The weight '{word[:20]}' is too {'large' if abs(value) > 1 else 'small'}. Rescale it."
        )
    return value


def _scaled(values: Floats) -> Floats:
    if values.any() and sums_to_zero(values):
        raise refusal("The weights sum to zero, so they cannot be scaled to sum to one. Set scale=false.")
    return values / (values.sum() or 1)


def _ahead(count: int, centred: bool, ahead: int | None) -> int:
    if ahead is not None and ahead >= count:
        raise refusal(f"Of {count} weights, at most {count - 1} can lie ahead. Lower ahead, or add weights.")
    if ahead is None and centred and count % 2 == 0:
        raise refusal(f"{count} weights have no middle one to centre on. Add one, or set centred=false.")
    return count // 2 * centred if ahead is None else ahead


def _is_name(word: str) -> bool:
    return word in _NAMES or bool(_CROSSED.fullmatch(word) or _EXPONENTIAL.fullmatch(word))


def _named(word: str) -> Weights:
    if word == "spencer":
        return Weights.centred(np.array(_SPENCER) / sum(_SPENCER))
    if word == "difference":
        return Weights.ending_at(np.array([-1.0, 1.0]), 0)
    if crossed := _CROSSED.fullmatch(word):
        one, other = map(int, crossed.groups())
        if (one + other) % 2:
            raise refusal(f"A {one}×{other} average has no middle. Make both numbers odd, or both even.")
        return Weights.centred(np.convolve(np.full(one, 1 / one), np.full(other, 1 / other)))
    if exponential := _EXPONENTIAL.fullmatch(word):
        share = float(exponential[1] or _USUAL_SHARE)
        if not 0.025 <= share < 1:
            raise refusal("Exponential smoothing needs a share from 0.025 to under 1. Write exponential-0.3.")
        # The oldest weight takes all those beyond it, once they are under a ten-thousandth together.
        values = share * (1 - share) ** np.arange(int(np.log(1e-4) / np.log(1 - share)) + 2)
        values[-1] /= share
        return Weights.ending_at(values[::-1], 0)
    near = difflib.get_close_matches(word, _NAMES, n=1)
    advice = f"Did you mean {near[0]}?" if near else f"Write numbers in brackets, {_EXAMPLE}."
    raise refusal(f"'{word[:20]}' is not a number in brackets, nor 2x12, 3x3, {', '.join(_NAMES)}. {advice}")
