"""The settings that say which data is filtered, and how it is prepared."""

from __future__ import annotations

from typing import Any

from trendlab.settings.kinds import Choice, Modes, Number, Setting, Switch, Text

UPLOAD, SIGNAL = "upload:", "signal"

QUESTION = Choice(
    "question",
    "Question",
    "trend",
    "The trend is the series without its noise. The cycle is its swing round the long-run trend.",
    replaces=("next",),
    sets_aside=("benchmark", "baseline", "rule"),
    options={"trend": "Short-term trend", "cycle": "Business cycle"},
    scope="study",
)
START = Text(
    "start",
    "From",
    "",
    "Leave out earlier data. Write 2005, 2005-03 or 2005-Q2.",
    placeholder="start",
    scope="series",
)
END = Text(
    "end",
    "To",
    "",
    "Leave out later data. Write 2019, 2019-12 or 2019-Q4.",
    placeholder="end",
    scope="series",
)
LOG = Switch(
    "log",
    "Logs (multiplicative)",
    False,
    "Filter the logs, so equal percentage changes count alike. A cycle is then in per cent.",
    scope="series",
)
NORMALISE = Switch(
    "normalise",
    "Normalise round 100",
    False,
    "Give the cycle, with mean 100 and mean absolute deviation 1 in each vintage.",
    scope="study",
    ownable=True,
)
OUTLIERS = Switch(
    "outliers",
    "Correct outliers",
    False,
    "Pull freak values back, using only what each vintage knew.",
    scope="series",
)
ADJUST = Modes(
    "adjust",
    "Adjust for seasons",
    "",
    "Each vintage from its own data, as it could have been at the time; or once, with the hindsight of the "
    "whole sample.",
    options={"": "No", "each": "Each vintage", "true": "Once"},
    helps={
        "each": "Adjust each vintage for seasons, from its own data.",
        "true": "Adjust for seasons once, with the hindsight of the whole sample.",
    },
    scope="series",
)
TRADING_DAYS = Switch(
    "trading-days",
    "Adjust for working days",
    False,
    "Remove the effects of weekdays, the period's length and Easter, where they are significant.",
    scope="series",
)
HOLIDAYS = Text(
    "holidays",
    "Public holidays",
    "",
    "Adjust for working days and for these holidays: a country or region, such as DE or DE-BY, or your own "
    "dates, such as 2024-02-09..2024-02-17. Commands and functions also take a file of dates.",
    placeholder="DE, DE-BY or dates",
    metavar="PLACE|DATES|FILE",
    item_flag="--holidays",
    scope="series",
)
TO = Choice(
    "to",
    "Lower frequency",
    "",
    "Turn the series into months, quarters, half-years or years. Only complete ones count.",
    replaces=("next", "q"),
    options={"": "As given", "M": "Monthly", "Q": "Quarterly", "H": "Half-yearly", "A": "Annual"},
    menu=True,
    brings={"": {"how": None}},
    scope="series",
)
HOW = Choice(
    "how",
    "Each period is the",
    "mean",
    "How a longer period is made up: the mean for rates and indexes, the sum for flows, the last for stocks.",
    replaces=("next",),
    options={"mean": "Mean", "sum": "Sum", "last": "Last"},
    scope="series",
)
GROWTH = Choice(
    "growth",
    "Level or growth",
    "",
    "Filter the growth in per cent on the period before, on a year before, or on the period before at an "
    "annual rate; or the change in the series' own units.",
    replaces=("next",),
    sets_aside=("log", "title", "units"),
    options={
        "": "Level",
        "period": "Growth, one period",
        "year": "Growth, one year",
        "annualised": "Growth, annualised",
        "change": "Change, one period",
    },
    menu=True,
    scope="series",
)
PUBLISHED = Choice(
    "published",
    "Past data",
    "yes",
    "Replay each release as it came out; rescaled, if the base year of an index changed; or today's figures.",
    options={"yes": "As published", "rebased": "Rebased", "no": "Latest"},
    scope="series",
)
SHOCKS = Text(
    "shocks",
    "Known shocks",
    "",
    "Such as outlier:2020-03..2020-06, shift:2020-04, temporary:2020-04 (which fades) or "
    "ramp:2008-09..2009-03; several may be given. A marked shock bends neither the trend before it nor the "
    "seasonal factors.",
    placeholder="outlier:2020-03..2020-06",
    metavar="KIND:DATES",
    item_flag="--shock",
    scope="series",
)
ADJUSTMENT = Switch(
    "adjustment", "Show the adjustment", False, "The factors, the effects, the tests and the likely shocks."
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
    scope="study",
)


#: Flags of each command that filters, and keywords of each function.
PREPARATION: tuple[Setting[Any], ...] = (
    *(LOG, NORMALISE, OUTLIERS, ADJUST, TRADING_DAYS, HOLIDAYS),
    *(TO, HOW, GROWTH, SHOCKS, PUBLISHED),
)
