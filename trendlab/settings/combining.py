"""The settings for combining the series of a file, for ranking them by their lead, and for publishing."""

from __future__ import annotations

from trendlab.settings.kinds import Choice, Family, Number, Text

#: Before a series' identity: its weight among those that are ticked.
WEIGHT = "many-weight-"
WEIGHTS = Family(rf"{WEIGHT}\w+", scope="study")
COMBINE = Choice(
    "many-combine",
    "Combine as",
    "composite",
    "A total adds up the series' trends. A composite indicator is the mean of their normalised cycles.",
    options={"composite": "Composite indicator", "sum": "Total"},
)
COMPONENTS = Family(r"components-of|many-against|publication")
CHOOSE_TO = Text(
    "choose-to",
    "Rank on data to",
    "",
    "The last date that the ranking may use, such as 1999. The later years only test it. By default the "
    "first two thirds of the reference's dates.",
    placeholder="two thirds",
    metavar="DATE",
    scope="study",
)
DECIMALS = Number(
    "decimals",
    "Decimals",
    float("nan"),
    "The decimals that are shown, and at which a revision is flagged. By default those of the figures.",
    bounds=(0, 10),
    whole=True,
    scope="series",
)
