"""The settings for combining the series of a file, for ranking them by their lead, and for publishing."""

from __future__ import annotations

from trendlab.settings.kinds import Choice, Family, Number

#: Before a series' identity: its weight among those that are ticked.
WEIGHT = "many-weight-"
WEIGHTS = Family(rf"{WEIGHT}\w+")
COMBINE = Choice(
    "many-combine",
    "Combine as",
    "composite",
    "A total adds up the series' trends. A composite indicator is the mean of their normalised cycles.",
    options={"composite": "Composite indicator", "sum": "Total"},
)
COMPONENTS = Family(r"components-of|many-against")
DECIMALS = Number(
    "decimals",
    "Decimals",
    float("nan"),
    "The decimals that are shown, and at which a revision is flagged. By default they follow the figures.",
    bounds=(0, 10),
    whole=True,
    scope="study",
)
RANGE_LEVEL = Number(
    "publication-level",
    "Range",
    0.9,
    "The share of final estimates that the range should hold.",
    bounds=(0.5, 0.99),
    step=0.01,
    alias="level",
    scope="study",
)
