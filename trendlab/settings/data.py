"""The settings that say which data is filtered, and how it is prepared."""

from __future__ import annotations

from typing import Any

from trendlab.settings.kinds import Choice, Number, Setting, Switch, Text

UPLOAD, SIGNAL = "upload:", "signal"
#: Settings that describe one particular series, and go when another is chosen.
SERIES_BOUND = (
    *("start", "end", "adjust", "shocks"),
    *("asof", "date", "next", "q", "score-from", "score-to"),
    *("title", "units", "source", "replay-from", "replay-to", "then"),
)

QUESTION = Choice(
    "question",
    "Question",
    "trend",
    "The trend is the series without its noise. The cycle is its swing round the long-run trend.",
    replaces=("next", "benchmark", "baseline", "rule"),
    options={"trend": "Short-term trend", "cycle": "Business cycle"},
)
START = Text(
    "start", "From", "", "Leave out earlier data. Write 2005, 2005-03 or 2005-Q2.", placeholder="start"
)
END = Text("end", "To", "", "Leave out later data. Write 2019, 2019-12 or 2019-Q4.", placeholder="end")
LOG = Switch(
    "log",
    "Logs (multiplicative)",
    False,
    "Filter the logs, so equal percentage changes count alike. A cycle is then in per cent.",
)
NORMALISE = Switch(
    "normalise",
    "Normalise round 100",
    False,
    "Give the cycle, with mean 100 and mean absolute deviation 1 in each vintage.",
)
OUTLIERS = Switch(
    "outliers", "Correct outliers", False, "Pull freak values back, using only what each vintage knew."
)
ADJUST = Switch(
    "adjust",
    "Adjust for seasons",
    False,
    "Adjusts once, with the whole sample. The X-11 and X-13 filters adjust each vintage instead.",
)
PUBLISHED = Choice(
    "published",
    "Past data",
    "yes",
    "Replay each release as it came out; rescaled, if the base year of an index changed; or today's figures.",
    options={"yes": "As published", "rebased": "Rebased", "no": "Latest"},
)
SHOCKS = Text(
    "shocks",
    "Known shocks",
    "",
    "Such as outlier:2020-03..2020-06 or shift:2020-04; several may be given. "
    "A marked shock does not bend the trend before it.",
    placeholder="outlier:2020-03..2020-06",
    metavar="KIND:DATES",
    item_flag="--shock",
)
VINTAGES = Number(
    "vintages",
    "Vintages replayed",
    float("nan"),
    "How far back history is replayed. By default 300, or more for a filter that is slow to settle.",
    bounds=(1, 20_000),
    slider=(24, 800),
    whole=True,
    alias="last",
)


#: Flags of each command that filters, and keywords of each function.
PREPARATION: tuple[Setting[Any], ...] = (LOG, NORMALISE, OUTLIERS, ADJUST, SHOCKS, PUBLISHED)
