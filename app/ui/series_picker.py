"""The choice of series, which the side panel and the brief both offer."""

from __future__ import annotations

from collections.abc import Mapping

from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from trendlab.figures.style import shortened
from trendlab.settings.data import SIGNAL
from trendlab.settings.kinds import Choice
from trendlab.settings.presentation import TITLE
from trendlab.study.analysis import Analysis

_LONGEST_NAME = 70


def series_picker(study: Analysis, uploads: Mapping[str, str]) -> Choice:
    """`uploads` names the series that this browser holds."""
    current = study.settings.get("series", DEFAULT_EXAMPLE)
    options = {
        **{key: shortened(name or "Uploaded series", _LONGEST_NAME) for key, name in uploads.items()},
        **{key: example.title for key, example in EXAMPLES.items()},
        SIGNAL: "Signal generator (true trend known)",
    }
    if study[TITLE]:
        options[current] = shortened(study[TITLE], _LONGEST_NAME)
    options.setdefault(current, "Series not available")
    return Choice("series", "Series", current, options=options, menu=True)
