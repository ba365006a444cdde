"""The filters and preparation that suit each example. Choosing one writes them into the settings."""

from __future__ import annotations

from collections.abc import Mapping

from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from trendlab.settings.data import ADJUST, HOLIDAYS, LOG, TRADING_DAYS
from trendlab.study.workspace import OPENING, SLOTS

_CARDS = [f"{question}{slot}" for question in ("trend", "cycle") for slot in SLOTS]
# In logs, the cycle of a growing series is in per cent.
_GROWING = {LOG.key: "true"}
_OWN: dict[str, dict[str, str]] = {
    "us-industrial-production": _GROWING,
    "us-retail-sales": _GROWING,
    "us-employment": _GROWING,
    "us-construction-jobs": _GROWING,
    "us-drinks-sales": _GROWING | {HOLIDAYS.key: "US", TRADING_DAYS.key: "true"},
    "us-gdp": _GROWING,
    "brazil-gdp": _GROWING,
    "us-petrol": _GROWING,
    # Climate is the weather of thirty years.
    "global-temperature": {
        "trend1": "hp:cutoff=30",
        "trend2": "henderson:length=47",
        "trend3": "moving-average:length=18",
    },
}


def example_settings(name: str) -> dict[str, str]:
    """All that the example opens on. Any other series gets the usual filters."""
    seasons = {ADJUST.key: "each"} if name in EXAMPLES and not EXAMPLES[name].adjusted else {}
    return OPENING | {"series": name} | _OWN.get(name, {}) | seasons


def on_choosing(name: str, settings: Mapping[str, str]) -> dict[str, str | None]:
    """The changes to `settings`; None removes one. Filters that the user has set up are kept."""
    wanted, before = example_settings(name), example_settings(settings.get("series", DEFAULT_EXAMPLE))
    keys = [LOG.key, ADJUST.key, TRADING_DAYS.key, HOLIDAYS.key] if name in EXAMPLES else []
    for question in ("trend", "cycle"):
        cards = [key for key in _CARDS if key.startswith(question)]
        if any(all(settings.get(key) == given.get(key) for key in cards) for given in (before, OPENING)):
            keys += [key for key in cards if settings.get(key) != wanted.get(key)]
    return {key: wanted.get(key) for key in keys}
