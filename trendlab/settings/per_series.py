"""Where the settings of several series stand in one table: those that are shared, and each one's own.

`own-ID-shocks` holds the shocks of the series with that identity, and a blank there lifts the shared
setting. While the dashboard has one series on screen, its settings stand in the usual places, and the shared
ones wait under `own-all-`. Then `owner` names it, or `member` if the filters on screen are its own too.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Collection, Mapping

from trendlab.settings import data
from trendlab.settings.evaluation import SCORE_FROM, SCORE_TO
from trendlab.settings.families import BOOKKEEPING, CARDS
from trendlab.settings.presentation import TEXTS
from trendlab.settings.scopes import ASIDE, declaration, scope_of

OWN, MEMBER, OWNER = "own-", "member", "owner"
#: After an `owner` that is no series of the file, and so takes none of the shared settings.
ALONE = "-alone"
#: The view of every series of a file. There the shared settings stand in the usual places.
MANY = "many"
#: What `member` and `owner` will be again when that view is left.
BESIDE, OWNER_BESIDE = "many-beside", "many-owner"
#: Says which whole file the browser should hold, so that its Back button undoes an update.
RELEASE = "many-release"
#: Before `title`, `units` or `source`, for the file's. Without it they belong to the series on screen.
OF_FILE = "many-"
_ALL = "all"
_TEXTS = {each.key for each in TEXTS}
# Older workspaces left these shared while a `member` was open. Newer ones say that they do not.
_ONCE_SHARED, _SCOPED = (SCORE_FROM.key, SCORE_TO.key), f"{OWN}{_ALL}-v"


def identity(frequency: str, name: str) -> str:
    """Safe in a setting's name, which a series' own name is not."""
    return hashlib.sha256(f"{frequency} {name}".encode(errors="replace")).hexdigest()[:10]


def name_for(series: str) -> str:
    """The identity of a series that stands alone, from what the setting `series` holds for it."""
    return "u" + identity("", series)[:9]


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
        if not key.startswith(OWN) and key.partition(ASIDE)[0] not in _TEXTS and scope_of(key) != "view"
    }
    return common | {key: settings[OF_FILE + key] for key in ("units", "source") if OF_FILE + key in settings}


def overlaid(common: Mapping[str, str], own: Mapping[str, str]) -> dict[str, str]:
    """A series' own filters for a question take the place of all the shared ones."""
    questions = set(filter(None, map(_question, own)))
    kept = {key: value for key, value in common.items() if _question(key) not in questions and key not in own}
    return kept | {key: value for key, value in own.items() if value}


def with_own(settings: Mapping[str, str], owner: str, wanted: Mapping[str, str]) -> dict[str, str]:
    """`settings`, with whatever one series needs of its own to have the `wanted` ones."""
    common, before = shared(settings), owners(settings).get(owner, {})
    differing = [key for key in {**common, **wanted} if can_own(key) and common.get(key) != wanted.get(key)]
    questions = set(filter(None, map(_question, differing)))
    own = {key: wanted.get(key, "") for key in differing if not _question(key)}
    own |= {key: value for key, value in wanted.items() if _question(key) in questions}
    # What was its own stays so, though the shared setting has come to be the same.
    own |= {key: value for key, value in before.items() if value == wanted.get(key) and not _question(key)}
    return without(settings, owner) | under(owner, own)


def overruled(settings: Mapping[str, str], keys: Collection[str], question: str = "") -> dict[str, str]:
    """Without any series' own value for these settings, or its own filters for `question`."""

    def stands(key: str) -> bool:
        name = key.removeprefix(OWN).partition("-")[2]
        return not key.startswith(OWN) or not (name in keys or (question and _question(name) == question))

    return {key: value for key, value in settings.items() if stands(key)}


def renamed(settings: Mapping[str, str], owner: str, heir: str) -> dict[str, str]:
    """With one series' settings, and whatever points to it, passed to another identity."""
    pointers = {
        key: heir
        for key, value in settings.items()
        if value == owner and key.rpartition("-")[2] in (MEMBER, OWNER, "beside")
    }
    return without(settings, owner) | under(heir, owners(settings).get(owner, {})) | pointers


def entered(settings: Mapping[str, str], owner: str) -> dict[str, str]:
    """With one series' settings and filters in the usual places, where the side panel can change them."""
    settings = left(settings)
    own = overlaid(shared(settings), owners(settings).get(owner, {}))
    others = {key: value for key, value in settings.items() if not can_own(key)}
    return others | _ownable(own) | under(_ALL, _ownable(settings)) | {MEMBER: owner, _SCOPED: "1"}


def lent(settings: Mapping[str, str], owner: str) -> dict[str, str]:
    """As `entered`, but the filters stay those of the whole study."""
    name = owner.removesuffix(ALONE)
    common, own = _of_series(shared(settings)) if name == owner else {}, owners(settings).get(name, {})
    # Only a value that could not be told from the shared one is still written down as its own.
    moved = under(name, {key: value for key, value in _of_series(own).items() if value != common.get(key)})
    others = {key: value for key, value in settings.items() if not is_of_series(key) and key not in moved}
    return others | overlaid(common, _of_series(own)) | under(_ALL, _of_series(settings)) | {OWNER: owner}


def left(settings: Mapping[str, str]) -> dict[str, str]:
    """The reverse of `entered` or `lent`: what was changed meanwhile becomes that series' own."""
    common, rest = owners(settings).get(_ALL, {}), without(settings, _ALL)
    if owner := rest.pop(MEMBER, ""):
        if _SCOPED not in settings:
            common |= {key: settings[key] for key in _ONCE_SHARED if key in settings}
        others = {key: value for key, value in rest.items() if not can_own(key)}
        return with_own(others | common, owner[:10], _ownable(settings))
    if not (owner := rest.pop(OWNER, "")):
        return dict(settings)
    name, wanted = owner.removesuffix(ALONE)[:10], _of_series(settings)
    before = _of_series(owners(settings).get(name, {}))
    others = {k: v for k, v in rest.items() if not is_of_series(k) and k not in under(name, before)} | common
    given = {} if owner.endswith(ALONE) else _of_series(shared(others))
    own = {
        key: wanted.get(key, "")
        for key in {**given, **wanted}
        if wanted.get(key) != given.get(key) or wanted.get(key) == before.get(key)
    }
    # No other view could show the shared settings truly.
    return others | under(name, own) | {"view": MANY, OWNER_BESIDE: owner}


def placed(settings: Mapping[str, str], series: str, place: Mapping[str, str]) -> dict[str, str]:
    """Notes that an uploaded series is a `member` or has an `owner`, for when it is chosen again."""
    notes = under(name_for(series), {MEMBER: "", OWNER: ""})
    return {key: value for key, value in settings.items() if key not in notes} | under(
        name_for(series), place
    )


def place_of(settings: Mapping[str, str], series: str) -> dict[str, str]:
    """What `placed` noted, if anything."""
    keys = {kind: f"{OWN}{name_for(series)}-{kind}" for kind in (MEMBER, OWNER)}
    return {kind: settings[key] for kind, key in keys.items() if key in settings}


def applied_to_all(settings: Mapping[str, str]) -> dict[str, str | None]:
    """The changes that give every series of the file the span and preparation of the one on screen."""
    if MEMBER not in settings and settings.get(OWNER, ALONE).endswith(ALONE):
        return {}
    common = owners(settings).get(_ALL, {})
    keys = [key for key in _of_series({**common, **settings}) if key not in _TEXTS and ASIDE not in key]
    return {f"{OWN}{_ALL}-{key}": settings.get(key) for key in keys if settings.get(key) != common.get(key)}


def texts_of_file(settings: Mapping[str, str], keys: Collection[str]) -> dict[str, str]:
    """With those of the title, units and source that are among `keys` moved to the file."""
    return {OF_FILE * (key in _TEXTS and key in keys) + key: value for key, value in settings.items()}


def kinds(own: Mapping[str, str]) -> list[str]:
    """What a series has of its own, in words."""
    words = {data.SHOCKS.key: "shocks", data.START.key: "span", data.END.key: "span"} | {
        key: key for key in _TEXTS
    }
    return list(
        dict.fromkeys(
            "filters" if _question(key) else words.get(key.partition(ASIDE)[0], "preparation") for key in own
        )
    )


def bears_on_results(key: str) -> bool:
    """Whether a setting may change a series' estimates or turns, and not just what is on screen."""
    return scope_of(key) != "view" and declaration(key) is not BOOKKEEPING


def _question(key: str) -> str:
    """For a setting of a filter's card."""
    return key[:5] if re.fullmatch(CARDS.key, key) else ""


def can_own(key: str) -> bool:
    """Whether one series of a file may have this setting for itself."""
    found = None if key.startswith(OWN) else declaration(key)
    return found is not None and (found.scope == "series" or found.ownable)


def is_of_series(key: str) -> bool:
    """Whether it is a series' setting in its usual place."""
    return not key.startswith(OWN) and scope_of(key) == "series"


def _of_series(settings: Mapping[str, str]) -> dict[str, str]:
    return {key: value for key, value in settings.items() if is_of_series(key)}


def _ownable(settings: Mapping[str, str]) -> dict[str, str]:
    return {key: value for key, value in settings.items() if can_own(key)}


def under(owner: str, settings: Mapping[str, str]) -> dict[str, str]:
    return {f"{OWN}{owner}-{key}": value for key, value in settings.items()}


def without(settings: Mapping[str, str], owner: str) -> dict[str, str]:
    return {key: value for key, value in settings.items() if not key.startswith(f"{OWN}{owner}-")}
