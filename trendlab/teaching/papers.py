"""The five papers behind Trendlab: each one's claim, filters, measures and printed figures."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from filters.core.vintages import Question
from trendlab.study.workspace import SLOTS

#: The settings that a paper's set-up replaces, beside the filters.
_JUDGED = ("baseline", "benchmark", "turns-benchmark", "rule", "normalise")


@dataclass(frozen=True)
class Figures:
    """One of a paper's measures: where Trendlab has it, and what the paper printed for each filter."""

    title: str
    #: A named table, and one of its columns.
    table: str
    column: str
    #: Blank where the paper gives nothing.
    printed: tuple[str, ...]
    #: Whether each filter's figure is divided by the first filter's.
    as_ratio: bool = False
    #: Added to Trendlab's figure, where the paper counts from another period.
    offset: float = 0
    places: int = 2
    higher_is_better: bool = False


@dataclass(frozen=True)
class Comparison:
    """A part of a claim: that one filter does better than others on a measure. Places count from 0."""

    text: str
    measure: int
    winner: int
    rivals: tuple[int, ...]


@dataclass(frozen=True)
class Paper:
    key: str
    source: str
    claim: str
    #: The series on which the paper's figures rest.
    sample: str
    #: The paper's name for each filter.
    names: tuple[str, ...]
    #: Their specs, for a series with this many periods a year.
    specs: Callable[[int], tuple[str, ...]]
    measures: tuple[Figures, ...]
    comparisons: tuple[Comparison, ...]
    #: How this set-up differs from the paper's.
    caveat: str
    #: The chart that is most like the paper's, and the view that has it.
    plot: str
    view: str
    question: Question = "trend"
    settings: Mapping[str, str] = field(default_factory=dict)

    def changes(self, settings: Mapping[str, str], per_year: int) -> dict[str, str | None]:
        """What turns a study's settings into this paper's set-up; None removes one. The data's stay."""
        cards = tuple(f"{self.question}{slot}" for slot in SLOTS)
        gone = (key for key in settings if key.partition("-")[0] in (*cards, "rule") or key in _JUDGED)
        own = {"question": self.question, "turns-benchmark": "own", **self.settings}
        return {**dict.fromkeys(gone), **own, **dict(zip(cards, self.specs(per_year), strict=False))}

    def applied(self, settings: Mapping[str, str], per_year: int) -> dict[str, str]:
        merged = {**settings, **self.changes(settings, per_year)}
        return {key: value for key, value in merged.items() if value is not None}


def _oecd_filters(per_year: int) -> tuple[str, ...]:
    band = f"low={max(per_year / 2, 2):g},high={8 * per_year}"
    return "pat", f"double-hp:{band}", f"cf:{band}"


_DAGUM = Paper(
    "dagum",
    "Dagum (2013), Recent advances in time series analysis",
    "End filters from a reproducing kernel (RKHS) revise less than Musgrave's, and show turns sooner",
    "16 US leading, coincident and lagging indicators",
    ("Musgrave", "RKHS, gain", "RKHS, response", "RKHS, phase"),
    lambda per_year: ("henderson", *(f"rkhs:criterion={each}" for each in ("gain", "response", "phase"))),
    (
        Figures(
            "Squared revisions, over Musgrave's",
            "scoreboard",
            "revision_mspe",
            ("1", "0.48", "0.63", "0.92"),
            as_ratio=True,
        ),
        Figures(
            "Lag until a turn is first shown at its date",
            "scoreboard",
            "own_delay",
            ("2.00", "1.27", "1.67", "1.93"),
            offset=-1,
        ),
    ),
    (
        Comparison("The gain criterion revises less than Musgrave's filter", 0, 1, (0,)),
        Comparison("The gain criterion shows turns soonest", 1, 1, (0, 2, 3)),
    ),
    "The paper chooses 9 or 13 terms by each series' I/C ratio; here all filters have the usual length.",
    "first-estimates",
    "compare",
)
_ONS = Paper(
    "ons",
    "The UK Office for National Statistics' study of Dagum's non-linear and cascade filters",
    "Dagum's non-linear filter and its linear versions revise less than Henderson's, and leave fewer ripples",
    "20 UK retail series from 1992 to 2007",
    ("H13", "NLDF", "ALF", "CLF"),
    lambda per_year: ("henderson", "nldf", "cascade:ends=alf", "cascade:ends=clf"),
    (
        Figures(
            "Revisions (MAPE), over H13's",
            "scoreboard",
            "revision_mape",
            ("1", "0.52", "0.52", "0.80"),
            as_ratio=True,
        ),
        Figures("Ripples in the final line", "scoreboard", "ripples", ("7", "4", "5", "5"), places=1),
        Figures(
            "Per cent of turns shown at lag 1",
            "lags",
            "lag_1",
            ("14", "22", "21", "50"),
            places=0,
            higher_is_better=True,
        ),
    ),
    (
        Comparison("NLDF revises less than H13", 0, 1, (0,)),
        Comparison("ALF revises less than H13", 0, 2, (0,)),
        Comparison("CLF revises less than H13", 0, 3, (0,)),
        Comparison("NLDF leaves fewer ripples than H13", 1, 1, (0,)),
        Comparison("CLF shows the most turns at lag 1", 2, 3, (0, 1, 2)),
    ),
    "The paper's H13 is X-12-ARIMA's trend, which also corrects extremes; here it is plain "
    "Henderson. Ripples "
    "are a count, which grows with the span.",
    "first-estimates",
    "compare",
)
_OECD = Paper(
    "oecd",
    "Nilsson and Gyomai (2011), on cycle extraction for the OECD's leading indicators",
    "The double HP filter gives steadier cycles than the phase-average trend or Christiano-Fitzgerald",
    "six indicators from three countries",
    ("PAT", "Double HP", "CF"),
    _oecd_filters,
    (
        Figures(
            "Score out of 30", "scorecard", "total", ("15.3", "27.5", "23.3"), places=1, higher_is_better=True
        ),
        Figures("Mean absolute revision", "scorecard", "mean_absolute", ("most", "least", ""), places=3),
        Figures(
            "Cumulated absolute revision", "scorecard", "cumulated_absolute", ("most", "", "least"), places=3
        ),
    ),
    (
        Comparison("The double HP scores highest", 0, 1, (0, 2)),
        Comparison("The double HP is revised least from one period to the next", 1, 1, (0, 2)),
        Comparison("CF ends nearest to its first estimate", 2, 2, (0, 1)),
    ),
    "The paper's points are its authors' judgement, and ours come from a rule. It also corrects outliers.",
    "by-age",
    "revisions",
    "cycle",
    {"normalise": "true"},
)
_WILDI = Paper(
    "wildi",
    "Wildi (2006), Real-time signal estimation: an application of customized optimization criteria",
    "A filter fitted directly to its target beats ARIMA forecasts, and can be tuned to give fewer "
    "false signals",
    "36 Swiss survey series for the errors, and the KOF barometer, in sample, for the false signals",
    ("DFA, level", "ARIMA", "DFA, differences", "DFA, turning points"),
    lambda per_year: ("dfa", "model-based:target=trapezoid", "dfa:preset=difference", "dfa:preset=kof"),
    (
        Figures(
            "Mean squared error, over the level filter's",
            "scoreboard",
            "revision_mse",
            ("1", "1.31 to 1.46", "", ""),
            as_ratio=True,
        ),
        Figures(
            "Per cent of false signals",
            "scoreboard",
            "own_wrong_direction",
            ("14.9", "", "12.4", "10.6"),
            places=1,
        ),
    ),
    (
        Comparison("The level filter has a smaller error than ARIMA", 0, 0, (1,)),
        Comparison("Fitting to differences gives fewer false signals than fitting to the level", 1, 2, (0,)),
        Comparison("The turning-point filter gives the fewest false signals", 1, 3, (0, 2)),
    ),
    "Here every filter is refitted each year, from only what was known then. The paper's series are surveys, "
    "which have no long-run trend.",
    "errors",
    "compare",
)
_QUARTIER = Paper(
    "quartier-la-tente",
    "Quartier-la-Tente and Ladiray, Asymmetric linear filters for seasonal adjustment",
    "Of the end filters, the linear-constant one (LC) is the soonest to date turns for good, and "
    "RKHS the slowest",
    "900 turns of 2020 in European manufacturing",
    ("ARIMA", "RKHS", "LC", "QL", "CQ", "DAF"),
    lambda per_year: (
        f"henderson:forecast={min(per_year, 12)}",
        "rkhs:criterion=timeliness",
        *(f"local-polynomial:ends={ends}" for ends in ("lc", "ql", "cq", "daf")),
    ),
    (
        Figures(
            "Mean delay until a turn stays put",
            "deciles",
            "mean",
            ("4.4", "6.3", "4.7", "5.0", "5.3", "5.1"),
            places=1,
        ),
    ),
    (
        Comparison("LC is quicker than RKHS", 0, 2, (1,)),
        Comparison("LC is quicker than QL, CQ and DAF", 0, 2, (3, 4, 5)),
    ),
    "The paper runs these filters inside X-11 on unadjusted data; here they run on the series as "
    "it is prepared.",
    "turn-delays",
    "turns",
)
PAPERS = {each.key: each for each in (_DAGUM, _ONS, _OECD, _WILDI, _QUARTIER)}
