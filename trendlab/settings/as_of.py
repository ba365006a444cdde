"""The date at which a whole page is read, and whether it shows what came after."""

from __future__ import annotations

from trendlab.settings.kinds import Switch, Text

AS_OF = Text("asof", "As of", "", "The date at which the data ends. By default the latest.", of_series=True)
LATER = Switch(
    "later",
    "Show what happened next",
    False,
    "Lays the final line and the later figures over what was known then.",
)
