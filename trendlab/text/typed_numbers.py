"""Reading a few numbers that someone has typed into one box."""

from __future__ import annotations

import contextlib
import re

from filters.errors import TrendlabError

_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def typed_values(text: str, likely: tuple[float, float]) -> list[float]:
    """Numbers with spaces or semicolons between.

    A comma with no space after it may group thousands, mark decimals or part two numbers. The reading that
    falls within the `likely` range is taken, and a doubt is refused.
    """
    words = filter(None, (word.rstrip(",") for word in re.split(r",?\s+|;", text.replace("−", "-"))))
    return [value for word in words for value in _read(word, likely)]


def _read(word: str, likely: tuple[float, float]) -> list[float]:
    parts, one, several = word.split(","), [], []
    with contextlib.suppress(ValueError):
        one = [float(word.replace(",", "" if _GROUPED.fullmatch(word) else "."))]
    with contextlib.suppress(ValueError):
        several = list(map(float, parts))
    if not one and not several:
        raise TrendlabError(f"'{word[:20]}' is not a number. Type values such as 101.5 103.", "bad-option")
    if not one or len(parts) == 1:
        return several
    digits = [len(part.lstrip("-").partition(".")[0]) for part in parts]
    unlike = max(digits) - min(digits) > 1 or any(re.match(r"0\d", part) for part in parts[1:])
    if not several or unlike or digits[-1] == 1:
        return one
    one_fits, several_fit = (
        all(likely[0] <= value <= likely[1] for value in each) for each in (one, several)
    )
    # Nobody gives a next figure to four decimals and seven digits.
    if (several_fit and not one_fits) or (min(digits) >= 3 and digits[-1] >= 4):
        return several
    if not several_fit:
        return one
    raise TrendlabError(
        f"Is '{word[:20]}' one figure or {len(parts)}? Type {one[0]:.10g}, or {' '.join(parts)}.",
        "bad-option",
    )
