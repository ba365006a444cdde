"""Specs: a method written as text, such as `rkhs:length=13,criterion=gain`."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable

from filters.errors import Remedy, TrendlabError
from filters.method import Method
from filters.methods import registry

LONGEST_SPEC = 5000
#: Names that other programs use: the spec to write here, and how it is related.
OTHER_NAMES = {
    "stl": ("loess", "STL's trend is a loess of the seasonally adjusted series, so adjust the series too"),
    "lowess": ("loess", "With robust=true it is the usual lowess"),
    "ewma": ("kalman:model=level", "Its first estimates are an exponentially weighted moving average"),
    "holt": ("kalman:model=linear", "Its first estimates are Holt's exponential smoothing"),
    "clark": ("kalman:model=clark", "That is a stochastic trend with an AR(2) cycle"),
    "savgol": ("local-polynomial:kernel=uniform", "That is the Savitzky-Golay filter"),
    "linear": ("polynomial:degree=1", "That is a straight line through the whole series"),
    "quadratic": ("polynomial:degree=2", "That is a parabola through the whole series"),
    "uc": ("kalman", "It fits unobserved-components models"),
}
OTHER_NAMES |= {
    other: OTHER_NAMES[name]
    for name, others in {
        "uc": ("ucm", "unobserved-components", "structural", "state-space"),
        "ewma": ("ema", "ewm", "exponential", "exponential-smoothing"),
        "savgol": ("savitzky-golay",),
    }.items()
    for other in others
}
_THOUSANDS = re.compile(r"\d,\d{3}(?![\w=])")


def parse(spec: str) -> Method:
    name, values = split(spec)
    return method_class(name).build(dict(values))


def method_class(name: str) -> type[Method]:
    known = registry()
    if name not in known:
        if other := OTHER_NAMES.get(re.sub(r"[ _]", "-", name)):
            spec, relation = other
            text = f"There is no method '{name}'. Did you mean {spec}? {relation}."
            raise TrendlabError(text, "bad-spec", Remedy(f"Write {spec}"))
        near = difflib.get_close_matches(name, known, n=1)
        advice = f"Did you mean {near[0]}?" if near else f"Choose from {', '.join(known)}."
        raise TrendlabError(f"There is no method '{name[:40]}'. {advice}", "bad-spec")
    return known[name]


def split(spec: str) -> tuple[str, dict[str, str]]:
    """A spec's method name and its values, unchecked. Commas in brackets or numbers stay in a value."""
    if len(spec) > LONGEST_SPEC:
        raise TrendlabError(f"A spec may have {LONGEST_SPEC:,} characters at most. Shorten it.", "bad-spec")
    name, _, rest = spec.partition(":")
    values: dict[str, str] = {}
    for part in filter(str.strip, _parts(rest)):
        key, equals, value = (text.strip() for text in part.partition("="))
        if not equals or not value:
            raise TrendlabError(
                f"'{part.strip()[:40]}' has no value. Write parameters as name=value.", "bad-spec"
            )
        if key.lower() in values:
            raise TrendlabError(f"{key[:40]} is given twice. Keep one.", "bad-spec")
        values[key.lower()] = value
    return name.strip().lower(), values


def join(name: str, values: dict[str, str]) -> str:
    given = ",".join(f"{key}={value}" for key, value in values.items())
    return f"{name}:{given}" if given else name


def check_keywords(given: Iterable[str], known: Iterable[str]) -> None:
    """Refuse a keyword that is not known, and show the right spelling. It may be a filter's parameter."""
    names = list(known)
    for name in (each for each in given if each not in names):
        owners = {item.name: key for key, kind in reversed(registry().items()) for item in kind.parameters()}
        near = difflib.get_close_matches(name, [*names, *owners], n=1, cutoff=0.7)
        if near and near[0] not in names:
            advice = f'Write a filter\'s parameters in its spec, as in "{owners[near[0]]}:{near[0]}=…"'
        else:
            advice = (
                f"Write {near[0]}" if near else f"Choose from {', '.join(names)}" if names else "Leave it out"
            )
        raise TrendlabError(f"There is no keyword '{name[:40]}'. {advice}.", "bad-option", Remedy(advice))


def _parts(text: str) -> list[str]:
    parts, depth = [""], 0
    for place, character in enumerate(text):
        depth = max(depth + (character == "(") - (character == ")"), 0)
        if character == "," and not depth and not _THOUSANDS.match(text, max(place - 1, 0)):
            parts.append("")
        else:
            parts[-1] += character
    return parts
