"""The settings by which filters are judged. `trendlab.study.evaluation` fits them to a series and filters."""

from __future__ import annotations

from typing import Any

from trendlab.settings.kinds import Setting, Switch, Text

RULE = Text(
    "rule",
    "Turns dated by",
    "",
    "How a peak or trough is told from a wiggle.",
    metavar="RULE",
    placeholder="run:k=3,m=1, bry-boschan:window=5,phase=9 or bbq",
    scope="study",
)
BENCHMARK = Text(
    "benchmark",
    "Benchmark",
    "",
    "The filter whose final line is taken as the truth. Unless chosen: Henderson, or double HP for cycles.",
    metavar="SPEC",
    scope="study",
)
BASELINE = Text(
    "baseline", "Baseline", "", "The filter that ratios and tests of chance refer to.", scope="study"
)
SCORE_FROM = Text(
    "score-from",
    "Score from",
    "",
    "Judge no earlier date. The filters still see all the data.",
    placeholder="start",
    metavar="DATE",
    scope="series",
)
SCORE_TO = Text(
    "score-to", "Score to", "", "Judge no later date.", placeholder="end", metavar="DATE", scope="series"
)
WITHOUT_2020 = Switch(
    "without-2020",
    "Without 2020",
    False,
    "Leave out 2020, and the dates that its shock reaches.",
    scope="study",
)

#: Flags of each command that scores, and keywords of a study.
EVALUATION: tuple[Setting[Any], ...] = (BENCHMARK, RULE, SCORE_FROM, SCORE_TO, WITHOUT_2020)

OVER_TIME = Switch(
    "errors-over-time",
    "Date by date",
    False,
    "Draw the first estimates and their errors, and score them at turns.",
)
