"""The settings for what is set beside the series: reference dates, and a second series."""

from __future__ import annotations

from typing import Any

from trendlab.settings.kinds import Choice, Number, Switch, Text

NBER = "nber"
REFERENCE = Text(
    "reference",
    "Reference dates",
    "",
    "Peaks and troughs to set the turns against: nber, a file of date,turn, or spans such as "
    "1990-07..1991-03.",
    metavar="DATES",
    scope="study",
)
#: Its key is also what `benchmark` holds when the second series is the benchmark.
AGAINST = Text(
    "against",
    "Second series",
    "",
    "Another series: a file, a saved workspace or example:NAME.",
    metavar="SOURCE",
    scope="study",
)
AGAINST_SERIES = Text(
    "against-series",
    "",
    "",
    "Which series of --against, by name; without that, another series of SOURCE.",
    metavar="NAME",
    scope="study",
)
AGAINST_READING = Text(
    "against-reading",
    "",
    "",
    "How to read the file of --against, such as 'sheet=Data dates=A5:A values=C5:C'.",
    metavar="OPTIONS",
    scope="study",
)
AGAINST_IS = Choice(
    "against-is",
    "The second series is",
    "",
    "A cycle or gap is taken as it is. As a benchmark, a trend gives the gap from it; unless told, Trendlab "
    "goes by the size of the figures.",
    options={"": "Judged by its size", "trend": "A trend", "cycle": "A cycle already"},
    menu=True,
    scope="study",
)
INVERT = Switch(
    "invert", "Invert the first", False, "For a series that rises when the other falls.", scope="study"
)
MAX_LEAD = Number(
    "max-lead",
    "Longest lead",
    float("nan"),
    "How many periods are searched, either way. By default two years, and at least four periods.",
    bounds=(1, 1000),
    slider=(2, 60),
    whole=True,
    scope="study",
)
PROVISIONAL = Switch(
    "provisional",
    "With provisional dates",
    False,
    "Also judge the latest years, whose final estimates may still move.",
    scope="study",
)

#: The flags that name a second series.
SECOND = (AGAINST, AGAINST_SERIES, AGAINST_READING, AGAINST_IS)


def with_second_as_benchmark(keywords: dict[str, Any]) -> dict[str, Any]:
    """A comparison that names a second series and no benchmark means the one for the other."""
    named = any(keywords.get(each.keyword) is not None for each in (AGAINST, AGAINST_SERIES))
    return keywords | {"benchmark": AGAINST.key} if named and not keywords.get("benchmark") else keywords
