"""What a trend filter would have said at the time.

>>> import trendlab
>>> study = trendlab.Study(trendlab.read("example:us-gdp"), ["henderson", "hp"], log=True)
>>> list(study.estimates)
['henderson', 'hp']

The names in `__all__` are public and stay as they are; the submodules are not.
"""

from __future__ import annotations

import importlib
import importlib.util
from pathlib import Path
from typing import TYPE_CHECKING


def _check_numerics() -> None:
    """A script's own folder comes first on Python's path, so a file there can hide the package `filters`."""
    found = importlib.util.find_spec("filters")
    if found and found.origin and not Path(found.origin).with_name("core").joinpath("vintages.py").exists():
        raise ImportError(
            f"{found.origin} hides Trendlab's own package named 'filters'. "
            "Rename it, or run from another folder."
        )


_check_numerics()

from filters.errors import Note, Remedy, TrendlabError, TrendlabWarning  # noqa: E402
from trendlab.release import VERSION as __version__  # noqa: E402, F401

if TYPE_CHECKING:
    from trendlab.api.decomposition import decompose
    from trendlab.api.economics import lead, leads, phases, reliability
    from trendlab.api.functions import (
        adjusted,
        advise,
        compare,
        cutoffs,
        estimate,
        filter_weights,
        frequency_response,
        odds,
        read,
        replay,
        revisions,
        trumpet,
        turn_history,
        turning_points,
    )
    from trendlab.api.study import Study
    from trendlab.api.sweeping import sweep

__all__ = [
    "Note",
    "Remedy",
    "Study",
    "TrendlabError",
    "TrendlabWarning",
    "adjusted",
    "advise",
    "compare",
    "cutoffs",
    "decompose",
    "estimate",
    "filter_weights",
    "frequency_response",
    "lead",
    "leads",
    "odds",
    "phases",
    "read",
    "reliability",
    "replay",
    "revisions",
    "sweep",
    "trumpet",
    "turn_history",
    "turning_points",
]


_HOMES = {
    "Study": "study",
    "decompose": "decomposition",
    "sweep": "sweeping",
    "lead": "economics",
    "leads": "economics",
    "phases": "economics",
    "reliability": "economics",
}


def __getattr__(name: str) -> object:
    """pandas loads on first use, so that `trendlab --help` does not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'trendlab' has no attribute '{name}'")
    return getattr(importlib.import_module(f"trendlab.api.{_HOMES.get(name, 'functions')}"), name)


def __dir__() -> list[str]:
    return __all__
