"""The words that go with a series wherever it is shown. An empty one stands for the series' own."""

from __future__ import annotations

from trendlab.settings.kinds import Switch, Text

TITLE = Text("title", "Title", "", "In place of the series' name.", scope="series")
UNITS = Text("units", "Units", "", "The units of the figures.", scope="series")
SOURCE = Text("source", "Source", "", "Who published the figures.", scope="series")
ANNEX = Switch(
    "annex",
    "Technical annex in the download",
    False,
    "Add the technical annex to an HTML brief.",
    scope="study",
)

TEXTS = (TITLE, UNITS, SOURCE)
