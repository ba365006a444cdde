"""Specs: a method written as text, such as `rkhs:length=13,criterion=gain`."""

from __future__ import annotations

import difflib

from filters.errors import TrendlabError
from filters.method import Method
from filters.methods import registry

LONGEST_SPEC = 5000


def parse(spec: str) -> Method:
    name, values = split(spec)
    return method_class(name).build(dict(values))


def method_class(name: str) -> type[Method]:
    known = registry()
    if name not in known:
        near = difflib.get_close_matches(name, known, n=1)
        advice = f"Did you mean {near[0]}?" if near else f"Choose from {', '.join(known)}."
        raise TrendlabError(f"There is no method '{name[:40]}'. {advice}", "bad-spec")
    return known[name]


def split(spec: str) -> tuple[str, dict[str, str]]:
    """A spec's method name and its values, unchecked. Commas inside brackets belong to the value."""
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


def _parts(text: str) -> list[str]:
    parts, depth = [""], 0
    for character in text:
        depth = max(depth + (character == "(") - (character == ")"), 0)
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return parts
