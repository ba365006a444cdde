"""Finding a chart or a table by its name, and reading the keywords that set its controls."""

from __future__ import annotations

import difflib
import importlib
import pkgutil
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar

from filters.errors import Note, Remedy, TrendlabError
from filters.spec import check_keywords
from trendlab.settings.as_of import AS_OF
from trendlab.settings.kinds import Setting
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import as_of, check_date, date_notes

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


def asked(
    study: Analysis,
    controls: Callable[[Analysis], Sequence[Setting[Any]]],
    keywords: Mapping[str, Any],
    dating: Sequence[Setting[Any]],
) -> tuple[Analysis, list[Note]]:
    """The study that a chart or table is made from, at the date asked for; and any note on that date.

    Every chart and table takes the keywords of `dating`. A date in the study's own settings belongs to the
    screen, and counts only for one that lists it among its `controls`.
    """
    keywords = {key: value for key, value in keywords.items() if key != AS_OF.keyword or value is not None}
    given = {each.key: each.written(keywords[each.keyword]) for each in dating if each.keyword in keywords}
    dated = study.changed(given) if given else study
    then = as_of(dated) if AS_OF.key in given else dated
    then.check_runs()
    own = controls(then)
    changes = given_settings([*dating, *own], keywords)
    if changes != given:
        then = dated = study.changed(changes)
    listed = any(each.key == AS_OF.key for each in own)
    if not (listed or AS_OF.key in given):
        return then, []
    if not listed:
        check_date(dated)
    return as_of(dated) if then is dated else then, date_notes(dated)
