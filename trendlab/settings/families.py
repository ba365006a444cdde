"""The settings whose controls the pages build, since their options follow the study, or that have none."""

from __future__ import annotations

from trendlab.settings.kinds import Family

CARDS = Family(r"(trend|cycle)\d+(-hidden|-paused)?", scope="study", ownable=True)
#: Which data is on screen, the link's version, and whose settings stand where; see `per_series`.
BOOKKEEPING = Family(r"v|series|member|owner|many-(release|beside|owner)", scope="study")
FILE = Family(r"many-(title|units|source|read-\w+)", scope="study")
SIGNAL = Family(r"signal-[a-z-]+", scope="study")
JUDGING = Family(r"rule-\w+|turns-benchmark|ons-[\w-]+", scope="study")
EXERCISE = Family(r"exercise(-(moves|goal|filter|answer|solution))?", scope="study")

DATES_ON_SCREEN = Family(r"asof|then|date|next|q|replay-(from|to)", of_series=True)
PAGES = Family(r"view|years|choose-turns|changes-seen|lesson(-[\w-]+)?|(odds|advice|many)-paused")
BRIEF = Family(r"briefed|shown")
GAIN = Family("through")
REVISIONS = Family(r"level|measure|revision-details")
TURNS = Family(r"threshold|dropped|odds-(filter|of)|turn-details|phases(-of)?")
COMPARE = Family(r"all-measures|ratios|priority|other-benchmark|gap-range|range-of")
MANY = Family(r"many-(show|search|sort|page|failure-page|measure|frequency|details|correct)")
