"""What becomes of the settings when another series, or Many series, comes on screen.

The series that leaves takes its own settings with it, and the one that comes brings its own.
`trendlab.settings.per_series` says where they wait.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from trendlab.settings import per_series as own
from trendlab.settings.data import GROWTH, LOG
from trendlab.settings.presentation import TEXTS
from trendlab.settings.scopes import ASIDE, declaration, scope_of
from trendlab.study.example_settings import example_settings, on_choosing

#: New text for some settings; None removes one.
Changes: TypeAlias = Mapping[str, str | None]
#: The identity under which each example keeps its settings, the same as on its tile.
EXAMPLE_OWNERS = {name: own.identity(each.frequency, each.title) for name, each in EXAMPLES.items()}


def changed(settings: Mapping[str, str], changes: Changes, file_held: bool) -> dict[str, str]:
    """The settings after the user's `changes`. Without a file, Many series shows the examples."""
    series, view = changes.get("series") or _series(settings), changes.get("view", settings.get("view"))
    if series == _series(settings) and (view == own.MANY) == (settings.get("view") == own.MANY):
        return _applied(settings, changes)
    parked, before = _parked(settings, file_held), _series(settings)
    if before in EXAMPLES and settings.get("view") != own.MANY:
        # A blank tells a setting that was turned off from one that was never given.
        off = {key: "" for key in _usual(before) if key not in settings}
        parked |= own.under(EXAMPLE_OWNERS[before], off)
    if series != before:
        # An example that is only as it opens has nothing to remember.
        if own.owners(parked).get(EXAMPLE_OWNERS.get(before, "")) == _usual(before):
            parked = own.without(parked, EXAMPLE_OWNERS[before])
        cards = {key: text for key, text in on_choosing(series, parked).items() if scope_of(key) == "study"}
        parked = _with_usual(_turned_to(_applied(parked, cards), series), file_held)
    shown = _applied(parked, {"view": view})
    return _applied(_pointed(shown, file_held) if view == own.MANY else _resumed(shown, file_held), changes)


def opened(
    settings: Mapping[str, str], series: str, view: str, place: Mapping[str, str], fresh: bool = False
) -> dict[str, str]:
    """With a series of the file on screen, or without a `place` one of the examples that stand in for a file.

    `place` is `{MEMBER: identity}` if filters that are set there are to be its own, and otherwise
    `{OWNER: identity}`. If the file is `fresh`, it takes nothing that was applied to all of another's series.
    """
    parked = _turned_to(_parked(settings, file_held=bool(place)), series)
    if fresh:
        parked = {key: text for key, text in parked.items() if not own.is_of_series(key)}
    parked = own.placed(parked, series, place) if place else parked
    return _resumed(parked | {"view": view}, file_held=bool(place))


def _series(settings: Mapping[str, str]) -> str:
    return settings.get("series", DEFAULT_EXAMPLE)


def _usual_owner(series: str, file_held: bool) -> str:
    """For a series that is not known to be one of the file's."""
    if series in EXAMPLES:
        return EXAMPLE_OWNERS[series] + own.ALONE * file_held
    return own.name_for(series) + own.ALONE


def _parked(settings: Mapping[str, str], file_held: bool) -> dict[str, str]:
    """With the shared settings in the usual places, as Many series needs them."""
    series, now = _series(settings), dict(settings)
    if own.MEMBER in now:
        return own.left(now) | {own.BESIDE: now[own.MEMBER]}
    if own.OWNER in now:
        return own.left(now)
    if now.get("view") != own.MANY and own.RELEASE not in now:
        return own.left(now | {own.OWNER: _usual_owner(series, file_held)})
    # They are shared already, but for the title, units and source, which are the side panel's series'.
    if now.get("view") != own.MANY and own.BESIDE not in now:
        now[own.OWNER_BESIDE] = _usual_owner(series, file_held).removesuffix(own.ALONE)
    owner = next(iter(_place(now, file_held).values())).removesuffix(own.ALONE)
    texts = {each.key: now.pop(each.key) for each in TEXTS if each.key in now}
    return now | own.under(owner, texts)


def _place(parked: Mapping[str, str], file_held: bool) -> dict[str, str]:
    """Whose settings the side panel's series takes: `{MEMBER: identity}` or `{OWNER: identity}`."""
    series = _series(parked)
    if own.BESIDE in parked:
        return {own.MEMBER: parked[own.BESIDE]}
    if own.OWNER_BESIDE in parked and series not in EXAMPLES:
        return {own.OWNER: parked[own.OWNER_BESIDE]}
    return own.place_of(parked, series) or {own.OWNER: _usual_owner(series, file_held)}


def _pointed(parked: Mapping[str, str], file_held: bool) -> dict[str, str]:
    """With the side panel's series' place spelled out, since an update gives that series another key."""
    if _series(parked) in EXAMPLES and own.BESIDE not in parked:
        return {key: text for key, text in parked.items() if key != own.OWNER_BESIDE}
    ((kind, owner),) = _place(parked, file_held).items()
    return {**parked, own.BESIDE if kind == own.MEMBER else own.OWNER_BESIDE: owner}


def _turned_to(parked: Mapping[str, str], series: str) -> dict[str, str]:
    """Notes whose settings the last series had, and drops the dates on screen, which were its dates."""
    before, place = _series(parked), _place(parked, file_held=True)
    if place != {own.OWNER: _usual_owner(before, file_held=True)}:
        parked = own.placed(parked, before, place)
    kept = {
        key: text
        for key, text in parked.items()
        if key not in (own.BESIDE, own.OWNER_BESIDE)
        and not (series != before and (found := declaration(key)) and found.of_series)
    }
    return kept | {"series": series}


def _usual(series: str) -> dict[str, str]:
    """The preparation that an example opens on."""
    return {key: text for key, text in example_settings(series).items() if own.is_of_series(key)}


def _with_usual(parked: dict[str, str], file_held: bool) -> dict[str, str]:
    """An example that has no settings of its own is given those that suit it."""
    series = _series(parked)
    if series not in EXAMPLES or EXAMPLE_OWNERS[series] in own.owners(parked):
        return parked
    # Growth rates may be negative, and then have no logs.
    growing = not file_held and parked.get(GROWTH.key)
    usual = {key: text for key, text in _usual(series).items() if not (growing and key == LOG.key)}
    return parked | own.under(EXAMPLE_OWNERS[series], usual)


def _resumed(parked: Mapping[str, str], file_held: bool) -> dict[str, str]:
    """With the side panel's series' own settings in the usual places."""
    place = _place(parked, file_held)
    parked = {key: text for key, text in parked.items() if key not in (own.BESIDE, own.OWNER_BESIDE)}
    if own.MEMBER in place:
        return own.entered(parked, place[own.MEMBER])
    now = own.lent(parked, place[own.OWNER])
    # The address stays short where there is no doubt whose the settings are.
    plain = not file_held and own.RELEASE not in now and not any(map(own.is_of_series, parked))
    if plain and place[own.OWNER] == _usual_owner(_series(now), file_held):
        del now[own.OWNER]
    return now


def _applied(settings: Mapping[str, str], changes: Changes) -> dict[str, str]:
    """Settings that suited only the old value of a changed one wait until that value comes back."""
    now = dict(settings)
    for key, text in changes.items():
        setting = declaration(key)
        if setting is None or setting.key != key or not setting.sets_aside:
            continue
        old, new = (f"{ASIDE}{key}-{setting.read(each) or 'none'}" for each in (now.get(key), text))
        for other in setting.sets_aside if old != new else ():
            if other in now:
                now[other + old] = now.pop(other)
            if other + new in now:
                now[other] = now.pop(other + new)
    return {key: text for key, text in {**now, **changes}.items() if text is not None}
