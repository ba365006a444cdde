"""What changed: the old line and the new, and a few sentences on the difference."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from filters.analysis.odds.odds import recent_periods
from filters.analysis.turns.turning import line_noise
from trendlab.brief.verdict import Verdict
from trendlab.figures.change import change_figure
from trendlab.figures.style import Chart
from trendlab.releases.change import LEVEL, Change, is_updated, latest
from trendlab.releases.turn_changes import TurnChange
from trendlab.study.analysis import Analysis
from trendlab.text.likelihood import stated
from trendlab.text.words import counted, fixed, listed, sentence
from trendlab.views.common import Plot
from trendlab.views.position import Position

_FEWEST_SHOWN, _MOST_SHOWN = 14, 120
_MOST_TURNS = 3


def changed(study: Analysis) -> Chart:
    """Its remarks are the sentences."""
    change = Change(study)
    title, *sentences = told(change)
    reach = len(change.added) + 2 * latest(study).settling
    first = max(len(study.series) - int(np.clip(reach, _FEWEST_SHOWN, _MOST_SHOWN)), 0)
    return Chart(title, change_figure(change, first, next(iter(study.methods))), 320, tuple(sentences))


def told(change: Change) -> list[str]:
    """The finding, then the sentences."""
    study, at = change.study, change.newest
    if change.unchanged:
        return ["The last update brought no new or revised figure"]
    now = Position.of(study)
    finding = now.headline + f": {now.news}" * bool(now.verdict.reported) + "."
    if at is None:
        return [
            f"The release before has no {study.question} to compare with this one",
            *_odds(change, now),
            finding,
        ]
    before, after, when = change.before[at], change.after[at], study.series.label(at)
    moved = abs(after - before) > line_noise(change.after)
    places = _places(change, at)
    way = f"{'raised' if after > before else 'lowered'} the {study.question} for {when}"
    title = f"{way} by {fixed(abs(round(after, places) - round(before, places)), places)}"
    title = f"The new release {title if moved else f'left the {study.question} for {when} as it was'}"
    sentences = [_figures(change)]
    if moved:
        sentences.append(_split(change, at, places))
    if change.band and change.scale and np.isfinite(change.band[0][at]):
        lower, upper = (each[at] for each in change.band)
        side = "inside" if lower <= after <= upper else "outside"
        title += f", {side} last time's range" * bool(moved)
        limits = f"{fixed(lower, places)} to {fixed(upper, places)}"
        sentences.append(f"That is {side} last time's {LEVEL:.0%} range, {limits}.")
        if side == "outside" and change.revised and change.old and not change.old.prepared.revises:
            sentences[-1] += " That range did not allow for revised data."
    return [title, *sentences, *_odds(change, now), f"{finding} {_turns(change, now)}"]


def _places(change: Change, at: int) -> int:
    """Enough to show two digits of the move, within six digits of the estimate."""
    move, size = (
        abs(change.after[at] - change.before[at]),
        float(np.nanmax(np.abs(change.after[-60:]), initial=0)),
    )
    wanted = 1 - math.floor(math.log10(move or size / 100 or 1))
    most = 6 - math.floor(math.log10(size or 1))
    return max(min(wanted, max(most, wanted - 1) if move > line_noise(change.after) else most), 0)


def _figures(change: Change) -> str:
    series, added = change.study.series, change.added
    span = (" to " if len(added) > 2 else " and ").join(
        dict.fromkeys(series.label(at) for at in (*added[:1], *added[-1:]))
    )
    revised = counted(change.revised, "earlier figure") if change.revised else "no earlier figure"
    ending = f"added {span or f'no {series.unit}'}"
    if change.lost:
        ending = f"ends {counted(change.lost, series.unit)} earlier"
    text = f"It revised {revised}, and {ending}."
    if change.scale not in (None, 1):
        text += f" Its base changed, so the old figures are multiplied by {change.scale:,.4g} here."
    return text


def _split(change: Change, at: int, places: int) -> str:
    """The parts are worked out from the rounded estimates, so that they add up as printed."""
    before, middle, after = (
        round(float(each[at]), places) for each in (change.before, change.middle, change.after)
    )
    study = change.study
    label = study.labels[next(iter(study.methods))]
    text = f"{label} for {study.series.label(at)} went from {fixed(before, places)} to {fixed(after, places)}"
    if np.isnan(middle) or change.lost:
        return f"{text}."
    revised, new = (f"{'+' * (part > 0)}{fixed(part, places)}" for part in (middle - before, after - middle))
    return f"{text}: {revised} from revised data, and {new} from new data."


def _odds(change: Change, now: Position) -> Iterator[str]:
    subject, series = f"The odds that the {change.study.question} was rising", change.study.series
    if now.verdict.withheld:
        yield f"No odds are given now: {now.direction}."
    if now.verdict.odds is None:
        return
    then = Position.of(change.old) if change.old else None
    if then is None or then.verdict.odds is None:
        yield f"{subject} in {series.label(-1)} are {stated(now.odds)}."
    elif not (change.added or change.lost):
        yield f"{subject} in {series.label(-1)} were {stated(then.odds)}, and are now {stated(now.odds)}."
    else:
        old, new = (f"{stated(each.odds)} for {each.study.series.label(-1)}" for each in (then, now))
        yield f"{subject} were {old}, and are now {new}."
    if now.verdict.odds.rough:
        yield "For this filter they are only a rough guide."


def _turns(change: Change, now: Position) -> str:
    """What changed on the line. Whether a turn counts is the verdict's to say."""
    series, verdict = change.study.series, now.verdict
    told_already = verdict.reported and (None, verdict.reported.drawn_at)
    turns = [each for each in change.turns if (each.was, each.now) != told_already]
    if not turns:
        return f"No {'other ' * bool(verdict.reported)}turn appeared, moved or went."
    recent = len(series) - len(change.added) - 4 * recent_periods(series)
    named = [each for each in turns if each.position >= recent][:_MOST_TURNS] or turns[:_MOST_TURNS]
    words = [each.worded(series) + _standing(each, verdict) for each in named]
    text, more = sentence(listed(words)), len(turns) - len(named)
    return f"{text}; {counted(more, 'earlier turn')} changed too." if more else f"{text}."


def _standing(changed: TurnChange, verdict: Verdict) -> str:
    """Why a turn that has just come onto the line is not reported, if it is not."""
    facts, turn = verdict.facts, verdict.turn
    if changed.now is None or verdict.reported or changed.now < facts.last - facts.run:
        return ""
    if verdict.withheld:
        return f" (perhaps only the work of {'a shock' if verdict.withheld == 'shock' else 'the seasons'})"
    if turn and not turn.large:
        return " (still too small to count as a turn)"
    return " (not yet clear enough to report)" if verdict.is_recent else ""


RANK = 15
PLOTS = {"changes": Plot(changed, applies=is_updated)}
