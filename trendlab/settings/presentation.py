"""The words that go with a series wherever it is shown. An empty one stands for the series' own."""

from __future__ import annotations

from trendlab.settings.kinds import Switch, Text

TITLE = Text("title", "Title", "", "In place of the series' name.")
UNITS = Text("units", "Units", "", "The units of the figures.")
SOURCE = Text("source", "Source", "", "Who published the figures.")
ANNEX = Switch("annex", "Technical annex in the download", False, "Add the technical annex to an HTML brief.")

TEXTS = (TITLE, UNITS, SOURCE)
