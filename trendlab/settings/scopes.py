"""Finds the declaration of a setting by its key, and so how far the setting reaches.

Every `Setting` that a module of this folder names is found, so declaring one is all that it takes.
"""

from __future__ import annotations

import importlib
import pkgutil
import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

import trendlab.settings
from filters.errors import Note, TrendlabError
from trendlab.settings.kinds import Family, Scope, Setting

#: In the key of a setting that is set aside, before what it waits for: `title--growth-year`.
ASIDE = "--"
_OWN = re.compile(r"^own-\w+-")


@cache
def declared() -> tuple[Setting[Any], ...]:
    """Every declaration, those of single settings first."""
    names = (each.name for each in pkgutil.iter_modules(trendlab.settings.__path__))
    modules = [importlib.import_module(f"trendlab.settings.{name}") for name in names]
    found = {each.key: each for one in modules for each in vars(one).values() if isinstance(each, Setting)}
    return tuple(sorted(found.values(), key=lambda each: isinstance(each, Family)))


@lru_cache(maxsize=4096)
def declaration(key: str) -> Setting[Any] | None:
    """The declaration for a key, also where one series owns that setting or it is set aside."""
    name = _OWN.sub("", key).partition(ASIDE)[0]
    for each in declared():
        if re.fullmatch(each.key, name) if isinstance(each, Family) else each.key == name:
            return each
    return None


def scope_of(key: str) -> Scope:
    """A setting's scope. One that nobody has declared reaches no further than the screen."""
    found = declaration(key)
    return found.scope if found else "view"


def without_view(settings: Mapping[str, str]) -> dict[str, str]:
    """The settings without the view's, such as a past date. Which view is open is kept."""
    return {key: value for key, value in settings.items() if key == "view" or scope_of(key) != "view"}


def unusable(settings: Mapping[str, str]) -> Iterator[Note]:
    """A note for each setting that will be passed over, because its name is unknown or its value unusable."""
    for key, text in settings.items():
        if (found := declaration(key)) is None:
            yield Note("unknown-setting", f"There is no setting called {key!r}, so it is ignored.")
        elif text:
            try:
                found.check(text)
            except TrendlabError as error:
                yield Note("unusable-setting", f"{error.text} The default is used.")
