"""Finding a chart or a table by its name, and reading the keywords that set its controls."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from filters.errors import Remedy, TrendlabError
from filters.spec import check_keywords
from trendlab.settings.kinds import Setting

T = TypeVar("T")


@cache
def declared_in(package: str, attribute: str) -> dict[str, Any]:
    """What the modules of a package declare under `attribute`, in the order of their `RANK`."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}.")
    modules = [importlib.import_module(each.name) for each in found]
    declaring = sorted((each for each in modules if hasattr(each, attribute)), key=lambda each: each.RANK)
    return {name: item for module in declaring for name, item in getattr(module, attribute).items()}


def chosen(kind: str, name: str, offered: Mapping[str, T], known: Collection[str]) -> T:
    """The plot or table of this name. One that is `known` but not `offered` is no misspelling."""
    if isinstance(name, str) and name in offered:
        return offered[name]
    near = difflib.get_close_matches(str(name), offered, n=1)
    advice = f"Write {near[0]}" if near and str(name) not in known else f"Choose from {', '.join(offered)}"
    raise TrendlabError(
        f"This study has no {kind} '{str(name)[:40]}'. {advice}.", "bad-option", Remedy(advice)
    )


def given_settings(controls: Iterable[Setting[Any]], keywords: Mapping[str, Any]) -> dict[str, str]:
    """The settings that keywords give to these controls."""
    declared = {each.keyword: each for each in controls}
    check_keywords(keywords, declared)
    return {declared[key].key: declared[key].written(value) for key, value in keywords.items()}
