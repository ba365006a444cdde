"""The verdict as the title of the chart of the odds."""

from __future__ import annotations

from trendlab.brief.verdict import Verdict, VintageOdds
from trendlab.text.likelihood import PROBABLE, leaning, likelihood, stated
from trendlab.text.words import counted, preposition
from trendlab.views.position import Position

_HIDDEN = {"shock": "A shock hides", "seasons": "Seasonal swings hide"}
_NAMES = {1: "trough", -1: "peak"}


def odds_title(position: Position, shown: str) -> str:
    """`shown` is what the chart has the odds of: "turn", "rising" or "above"."""
    verdict, question, series = position.verdict, position.study.question, position.study.series
    date = series.label(-1)
    if verdict.withheld:
        doing = f"what the {question} was doing {preposition(series.frequency)} {date}"
        return f"{_HIDDEN[verdict.withheld]} {doing}, so the latest odds are no guide"
    if (odds := verdict.odds) is None:
        return f"No odds can be given for {date}"
    if shown == "turn":
        return _of_turn(verdict, odds, question)
    if shown == "above":
        if not (side := leaning(odds.above)):
            close = f"the odds are {stated(odds.above)}"
            return f"It is too early to tell whether the series was above trend at {date}: {close}"
        share, where = max(odds.above, 1 - odds.above), "above" if side > 0 else "below"
        return f"At {date} the series was {likelihood(share)} {where} trend: the odds are {stated(share)}"
    if verdict.kind == "unknown":
        close = f"the odds are {stated(odds.rising)}"
        return f"It is too early to tell whether the {question} was rising at {date}: {close}"
    if verdict.direction:
        share = max(odds.rising, 1 - odds.rising)
        return f"At {date} the {question} was {position.direction}: the odds are {stated(share)}"
    state = "in " * (verdict.kind == "ripple") + position.direction
    return f"At {date} the {question} was {state}: the odds of rising are {stated(odds.rising)}"


def _of_turn(verdict: Verdict, odds: VintageOdds, question: str) -> str:
    facts, series, odds_of = (
        verdict.facts,
        verdict.facts.series,
        "rough odds of" if odds.rough_turns else "odds of",
    )
    if turn := verdict.reported:
        dated = f"a {turn.name} in or near {series.label(turn.at)}"
        return f"The {question} {likelihood(turn.odds)} had {dated}: {odds_of} {stated(turn.odds)}"
    way = -1 if odds.recent[-1] >= odds.recent[1] else 1
    likelier, other = odds.recent[way], odds.recent[-way]
    span = f"in the {counted(facts.turn_window, series.unit)} to {series.label(-1)}"
    figures = f"{odds_of} {stated(likelier)} for a {_NAMES[way]}, {stated(other)} for a {_NAMES[-way]}"
    if likelier >= PROBABLE:
        turn = verdict.turn if verdict.is_recent else None
        if turn is None or turn.way != way:
            why = "does not show on the line yet"
        else:
            why = (
                "is not yet clear"
                if turn.large and not facts.flat
                else "is still too small to count as a turn"
            )
        return f"A likely {_NAMES[way]} {span} {why}: {figures}"
    if word := likelihood(1 - likelier - other):
        return f"The {question} {word} did not turn {span}: {figures}"
    return f"It is too early to tell whether the {question} turned {span}: {figures}"
