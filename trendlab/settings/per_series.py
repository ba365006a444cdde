"""The settings of a whole file: those that its series share, and those that one has for itself.

`own-ID-shocks` holds the shocks of the series with that identity, and a blank there lifts the shared
setting. While the dashboard has one series open, its settings stand in the usual places, `member` names it,
and the shared ones wait under `own-all-`.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Collection, Mapping

from trendlab.settings import data
from trendlab.settings.presentation import TEXTS
from trendlab.settings.scopes import scope_of

OWN, MEMBER = "own-", "member"
#: Before `title`, `units` or `source`, for the file's. Without it they belong to the series on screen.
OF_FILE = "many-"
_ALL = "all"
_CARD = re.compile(r"(trend|cycle)\d+(-hidden|-paused)?")
_TEXTS = {each.key for each in TEXTS}
_OWNED = _TEXTS | {each.key for each in (data.START, data.END, *data.PREPARATION)}


def identity(frequency: str, name: str) -> str:
    """Safe in a setting's name, which a series' own name is not."""
    return hashlib.sha256(f"{frequency} {name}".encode(errors="replace")).hexdigest()[:10]


def owners(settings: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """By identity, the settings that series have for themselves."""
    found: dict[str, dict[str, str]] = {}
    for key, value in settings.items():
        if key.startswith(OWN):
            owner, _, name = key.removeprefix(OWN).partition("-")
            if can_own(name):
                found.setdefault(owner, {})[name] = value
    return found


def shared(settings: Mapping[str, str]) -> dict[str, str]:
    """What holds for a series that has nothing of its own. The file's title is not its title."""
    common = {
        key: value
        for key, value in settings.items()
        if not key.startswith(OWN) and key not in _TEXTS and scope_of(key) != "view"
    }
    return common | {key: settings[OF_FILE + key] for key in ("units", "source") if OF_FILE + key in settings}


def overlaid(common: Mapping[str, str], own: Mapping[str, str]) -> dict[str, str]:
    """A series' own filters for a question take the place of all the shared ones."""
    questions = set(filter(None, map(_question, own)))
    kept = {key: value for key, value in common.items() if _question(key) not in questions and key not in own}
    return kept | {key: value for key, value in own.items() if value}


def with_own(settings: Mapping[str, str], owner: str, wanted: Mapping[str, str]) -> dict[str, str]:
    """`settings`, with whatever one series needs of its own to have the `wanted` ones."""
    common = shared(settings)
    differing = [key for key in {**common, **wanted} if can_own(key) and common.get(key) != wanted.get(key)]
    questions = set(filter(None, map(_question, differing)))
    own = {key: wanted.get(key, "") for key in differing if not _question(key)}
    own |= {key: value for key, value in wanted.items() if _question(key) in questions}
    return _without(settings, owner) | _under(owner, own)


def overruled(settings: Mapping[str, str], keys: Collection[str], question: str = "") -> dict[str, str]:
    """Without any series' own value for these settings, or its own filters for `question`."""

    def stands(key: str) -> bool:
        name = key.removeprefix(OWN).partition("-")[2]
        return not key.startswith(OWN) or not (name in keys or (question and _question(name) == question))

    return {key: value for key, value in settings.items() if stands(key)}


def renamed(settings: Mapping[str, str], owner: str, heir: str) -> dict[str, str]:
    return _without(settings, owner) | _under(heir, owners(settings).get(owner, {}))


def entered(settings: Mapping[str, str], owner: str) -> dict[str, str]:
    """With one series' settings in the usual places, where the side panel can change them."""
    settings = left(settings)
    own = overlaid(shared(settings), owners(settings).get(owner, {}))
    others = {key: value for key, value in settings.items() if not can_own(key)}
    return others | _ownable(own) | _under(_ALL, _ownable(settings)) | {MEMBER: owner}


def left(settings: Mapping[str, str]) -> dict[str, str]:
    """The reverse of `entered`: what was changed meanwhile becomes that series' own."""
    if not (owner := settings.get(MEMBER)):
        return dict(settings)
    others = {key: value for key, value in _without(settings, _ALL).items() if not can_own(key)}
    del others[MEMBER]
    return with_own(others | owners(settings).get(_ALL, {}), owner[:10], _ownable(settings))


def texts_of_file(settings: Mapping[str, str], keys: Collection[str]) -> dict[str, str]:
    """With those of the title, units and source that are among `keys` moved to the file."""
    return {OF_FILE * (key in _TEXTS and key in keys) + key: value for key, value in settings.items()}


def kinds(own: Mapping[str, str]) -> list[str]:
    """What a series has of its own, in words."""
    words = {data.SHOCKS.key: "shocks", data.START.key: "span", data.END.key: "span"} | {
        key: key for key in _TEXTS
    }
    return list(dict.fromkeys("filters" if _question(key) else words.get(key, "preparation") for key in own))


def bears_on_results(key: str) -> bool:
    """Whether a setting may change a series' estimates or turns, and not just what is on screen."""
    return can_own(key) or key.startswith((OWN, "rule")) or key == data.QUESTION.key


def _question(key: str) -> str:
    """For a setting of a filter's card."""
    return key[:5] if _CARD.fullmatch(key) else ""


def can_own(key: str) -> bool:
    return key in _OWNED or bool(_question(key))


def _ownable(settings: Mapping[str, str]) -> dict[str, str]:
    return {key: value for key, value in settings.items() if can_own(key)}


def _under(owner: str, settings: Mapping[str, str]) -> dict[str, str]:
    return {f"{OWN}{owner}-{key}": value for key, value in settings.items()}


def _without(settings: Mapping[str, str], owner: str) -> dict[str, str]:
    return {key: value for key, value in settings.items() if not key.startswith(f"{OWN}{owner}-")}
