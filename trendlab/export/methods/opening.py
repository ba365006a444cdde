"""The note's first page, for a reader who is not technical. Every figure in it is the scoreboard's."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from filters.analysis.scoring.scoreboard import OVERALL_WEIGHTS
from filters.series import Floats
from trendlab.batch.scores import Scores
from trendlab.batch.summary import Spread
from trendlab.settings.evaluation import BASELINE
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation
from trendlab.study.scores import Scores as SeriesScores
from trendlab.tables.scores import can_be_ranked
from trendlab.text.words import amount, counted, fixed, listed, spelled
from trendlab.views.scored_file import ScoredFile

Answers = list[tuple[str, str]]
#: The scoreboard's measures in plain words: what a filter did, with a place for its figure.
_PLAIN = {
    "error": "its newest estimate was typically off by {}",
    "wrong_direction": "it pointed the wrong way {} of the time",
    "fair_delay": "it first showed a turning point {} after the event",
    "lasting_delay": "it took {} to settle on a turning point's date",
    "false_turns": "it showed {} false turning points a year",
    "missed_turns": "it missed {} of the turning points",
    "revision": "its first estimate was later revised by {} on average",
    "ripples": "its final line had {} short-lived ripples",
}
#: Over many series, sizes are ratios to the baseline's.
_RELATIVE = {
    "error": "its newest estimate had a relative error of {}",
    "revision": "its first estimate had a relative revision of {}",
}
_PURPOSE = {
    "trend": "A filter smooths the noise out of a series, to show its underlying trend.",
    "cycle": "A filter separates the business cycle in a series from its long-run trend and its noise.",
}
_METHOD = (
    "Its newest estimate is provisional, so each filter was run again as it could have been at each past "
    "date, and what it said then was set against a benchmark that has the benefit of hindsight."
)


@dataclass(frozen=True)
class _Standing:
    """The filters' figures as they are printed, and as numbers of which lower is better."""

    labels: list[str]
    figures: Mapping[str, Floats]
    texts: Mapping[str, list[str]]
    #: For a measure and a rival's row, whether the gap to the best filter could be chance.
    by_chance: Callable[[str, int], bool]
    phrases: Mapping[str, str]

    def strengths(self, row: int) -> list[str]:
        """The measures on which no filter did better than this one, each beside the best that did worse."""
        rivals = {
            key: worse[0]
            for key in self.phrases
            if (worse := [other for other in self._others(key, row) if self._beats(key, row, other)])
            if not self._beats(key, self._others(key, row)[0], row)
        }
        return self._compared(row, rivals)

    def costs(self, row: int) -> list[str]:
        """The measures on which another filter did better, each beside the best."""
        rivals = {key: others[0] for key in self.phrases if (others := self._others(key, row))}
        return self._compared(row, {key: best for key, best in rivals.items() if self._beats(key, best, row)})

    def record(self, row: int, keys: tuple[str, ...]) -> list[str]:
        return [
            self.phrases[key].format(self.texts[key][row])
            for key in keys
            if np.isfinite(self.figures[key][row])
        ]

    def _others(self, key: str, row: int) -> list[int]:
        """From the best down."""
        values = self.figures[key]
        order = np.argsort(values, kind="stable").tolist() if np.isfinite(values[row]) else []
        return [other for other in order if other != row and np.isfinite(values[other])]

    def _beats(self, key: str, row: int, other: int) -> bool:
        """By enough to show in print."""
        values, texts = self.figures[key], self.texts[key]
        return bool(values[row] < values[other]) and texts[row] != texts[other]

    def _compared(self, row: int, rivals: Mapping[str, int]) -> list[str]:
        """Clear gaps come first."""
        return [
            f"{self.phrases[key].format(self.texts[key][row])}, against {self.texts[key][other]} for "
            f"{self.labels[other]}{' (a gap that could be chance)' * self.by_chance(key, other)}"
            for key, other in sorted(rivals.items(), key=lambda each: self.by_chance(*each))
        ]


def for_series(study: Analysis) -> Answers:
    scores = SeriesScores(Evaluation.of(study))
    board, series = scores.board, study.series
    labels, best = list(board.labels), int(board.ranks.argmin())
    figures = {key: board[key] for key in _PLAIN}
    texts = {key: [_printed(key, each, series.unit, 0) for each in figures[key]] for key in _PLAIN}
    first, last = map(series.label, board.positions[[0, -1]])
    basis = (
        f"The comparison rests on {counted(len(board.positions), series.unit)}, from {first} to {last}, with "
        f"{counted(board.turn_count, 'turning point')}."
    )
    if len(labels) > 1 and not can_be_ranked(series, board):
        which = f"None can be recommended: the record is too short to rank them. {_how(study.question)}"
        return [
            ("Which filter", which),
            ("How sure that is", f"{basis} Use a longer series, or quicker filters."),
        ]
    slot = str(list(scores.evaluation.methods)[best])
    against = SeriesScores(Evaluation.of(study.changed({BASELINE.key: slot}))).board
    # A rival is clearly behind if it is worse beyond chance on some part of the overall score, and better
    # beyond chance on none.
    gaps = np.array(
        [np.sign(against[key] - against[key][best]) * ~against.by_chance(key) for key in OVERALL_WEIGHTS]
    )
    leads = {
        label: -1 if (gaps[:, row] < 0).any() else int((gaps[:, row] > 0).any())
        for row, label in enumerate(labels)
        if row != best
    }
    tied = [labels[row] for row in np.flatnonzero(board.ranks == 1).tolist()]
    which = _which(tied, len(labels), "on the overall score, which blends accuracy with the timing of turns")
    sure = [
        basis,
        *_leads(leads, "part of the score"),
        *(note.text for note in scores.cautions),
    ]
    units = f" Errors and revisions are in the estimates' units ({study.units})." * (study.units != "Value")
    standing = _Standing(labels, figures, texts, lambda key, row: bool(against.by_chance(key)[row]), _PLAIN)
    return _answers(standing, best, f"{which} {_how(study.question)}", "", units, sure)


def for_file(file: ScoredFile, scores: Scores, cautions: list[str]) -> Answers:
    labels, baseline, unit = list(file.labels.values()), file.plan.scoring.baseline, file.sample.unit
    spreads = {key: Spread.of(scores, key, baseline) for key in (*_PLAIN, "overall")}
    overall, rows = spreads.pop("overall"), range(len(labels))
    figures = {key: np.array([each.median(row) for row in rows]) for key, each in spreads.items()}
    texts = {
        key: [
            fixed(value, 2) if spreads[key].as_ratio else _printed(key, value, unit, 1)
            for value in figures[key]
        ]
        for key in _PLAIN
    }
    best = overall.order[0]
    tied = [labels[row] for row in rows if np.isclose(overall.wins[row], overall.wins[best])]
    won = f"on {int(overall.best[:, best].sum()):,} of the {overall.contests:,} series"
    which = _which(tied, len(labels), f"{won}, by a score that blends accuracy with the timing of turns")
    leads = {labels[row]: overall.lead(best, row) for row in overall.order[1:]}
    turns = counted(np.nansum(scores["benchmark_turns"][:, best]), "turning point")
    basis = f"The comparison rests on {overall.contests:,} series, with {turns} between them."
    together = ["Series that move together make a lead look surer than it is."] * (1 in leads.values())
    failed = [labels[row] for row in rows if row not in overall.order]
    absent = [f"{listed(failed)} could not be scored on any series."] * bool(failed)
    sure = [basis, *_leads(leads, "the overall score"), *absent, *together, *cautions]
    ratios = f" Relative figures are multiples of those of {labels[baseline]}."
    standing = _Standing(
        labels,
        figures,
        texts,
        lambda key, row: not spreads[key].lead(best, row),
        _PLAIN | _RELATIVE,
    )
    which = f"{which} {_how(file.study.question)}"
    return _answers(standing, best, which, "on the median series ", ratios, sure)


def _answers(standing: _Standing, best: int, which: str, scope: str, units: str, sure: list[str]) -> Answers:
    def said(clauses: list[str]) -> str:
        text = scope + ". ".join(
            each if at == 0 else each[0].upper() + each[1:] for at, each in enumerate(clauses)
        )
        return f"{text[0].upper()}{text[1:]}." if clauses else ""

    if len(standing.labels) == 1:
        why = said(standing.record(best, ("wrong_direction", "fair_delay", "missed_turns")))
        cost = said(standing.record(best, ("false_turns", "lasting_delay")))
    else:
        why = (
            said(standing.strengths(best)[:3]) or "No one measure sets it apart: its rank rests on the blend."
        )
        costs = standing.costs(best)
        cost = said(costs[:4]) + " The scoreboard has the rest." * (len(costs) > 4)
        left = said(standing.record(best, ("lasting_delay", "false_turns")))
        cost = cost or f"No other filter did better on any of the main measures, but none is free. {left}"
    sizes = (standing.phrases[key].partition("{")[0][1:] for key in _RELATIVE)
    sized = any(each in why + cost for each in sizes)
    answers = [("Which filter", which), ("Why", why), ("What it costs", cost + units * sized)]
    return [*(each for each in answers if each[1].strip()), ("How sure that is", " ".join(sure))]


def _which(best: list[str], count: int, how: str) -> str:
    if count == 1:
        return f"Only {best[0]} was tried, so this note describes it and does not choose."
    if len(best) > 1:
        return f"{listed(best)} tied for first place {how}. The figures below are for {best[0]}."
    return f"{best[0]}. Of the {spelled(count)} filters, it came first {how}."


def _how(question: str) -> str:
    return f"{_PURPOSE[question]} {_METHOD}"


def _leads(leads: Mapping[str, int], on: str) -> list[str]:
    """`leads` has 1 for a rival that is clearly behind, −1 for one that is clearly better in some way."""
    sentences = {
        1: f"On {on}, it beat {{}} by more than chance would explain.",
        0: "Its lead over {} could be chance.",
        -1: "{} clearly beat it in some respect, so the choice depends on your needs.",
    }
    groups = {sign: [label for label, lead in leads.items() if lead == sign] for sign in sentences}
    return [sentences[sign].format(listed(names)) for sign, names in groups.items() if names]


def _printed(key: str, value: float, unit: str, places: int) -> str:
    """With the scoreboard's decimals. `places` are those of a count."""
    if key in ("fair_delay", "lasting_delay"):
        return counted(value, unit, 1)
    if key in ("missed_turns", "ripples"):
        return fixed(value, places * bool(value % 1)) if value or key == "ripples" else "none"
    return fixed(value, 2) if key == "false_turns" else amount(value) + "%" * (key == "wrong_direction")
