"""The headline and the sentences. All are in the past tense, as the ONS asks of commentary on a trend."""

from __future__ import annotations

import numpy as np

from filters.analysis.turn_history import Survival
from filters.analysis.turning import PEAK
from filters.prepare.noise import noise_minimum
from filters.series import Series
from trendlab.brief.facts import LEVEL, Facts, decimals, published_decimals, usual_step
from trendlab.brief.next_figure import NextFigure
from trendlab.text.words import fixed, preposition, sentence, spelled

# The standard library's names follow the server's language.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
#: The heading of each sentence.
LEADS = ("What happened?", "Did it turn?", "How firm was that?", "What would have changed it?")
_VERBS = {1: "rose", -1: "fell"}
_WAYS = {1: "up", -1: "down"}


def period(series: Series, position: int) -> str:
    """A period in full, such as "March 2020". It may be the one after the series' end."""
    date = series.future_dates(1)[0] if position == len(series) else series.dates[position]
    label = series.calendar.label(date)
    month = _MONTHS[int(str(date)[5:7]) - 1]
    return label.replace(month[:3], month)


def headline(facts: Facts) -> str:
    noun, when = _noun(facts), _in(facts.series, facts.last)
    if len(facts.line) > 1 and (facts.flat or not facts.direction):
        return f"{sentence(noun)} was {'broadly ' * bool(facts.direction)}flat {when}"
    if facts.doubt == "season":
        return f"{sentence(when)} {noun} was hidden by seasonal swings"
    if facts.doubt:
        return _too_early(noun, when)
    if facts.turned and facts.run <= max(facts.recent // 2, facts.history.rule.least_delay + 1):
        return f"{sentence(noun)} had turned {_WAYS[facts.direction]} by {period(facts.series, facts.last)}"
    return f"{sentence(noun)} was {'rising' if facts.direction > 0 else 'falling'} {when}"


def sentences(facts: Facts, following: NextFigure | None) -> list[str]:
    """What it did, whether it turned, how far it might move and, if known, what would change that."""
    told = [_movement(facts), _turn(facts), _firmness(facts)]
    return [*told, _change(facts, following)] if following else told


def without_filter(series: Series) -> tuple[str, list[str]]:
    """The headline and what can be said from the figures alone."""
    values, unit, last = series.values, series.unit, period(series, -1)
    value = _as_given(values[-1])
    if len(series) > 1 and not np.ptp(values):
        return f"The figures were flat up to {last}", [
            f"The figure was {value} in every {unit} from {period(series, 0)} to {last}.",
            "There was no turn, and no estimate to revise.",
            f"Any other figure for {period(series, len(series))} would have been the first change.",
        ]
    change = ""
    if len(series) > 1:
        way, before = _WAYS.get(int(np.sign(values[-1] - values[-2]))), _in(series, -2)
        change = f", {way} from {_as_given(values[-2])} {before}" if way else f", the same as {before}"
    short = len(series) < 2 * noise_minimum(series)
    return _too_early("the trend", _in(series, -1)) if short else f"No trend was estimated for {last}", [
        f"The figure for {last} was {value}{change}.",
        f"No trend was estimated from the {_span(len(series), series)} of figures available.",
        f"The latest {unit} alone was too little to show a turn.",
    ]


def _too_early(noun: str, when: str) -> str:
    return f"{sentence(when)} it was too early to tell where {noun} was heading"


def _noun(facts: Facts) -> str:
    return f"the {facts.vintages.question}"


def _in(series: Series, position: int) -> str:
    return f"{preposition(series.frequency)} {period(series, position)}"


def _span(count: int, series: Series) -> str:
    return f"{spelled(count)} {series.unit}{'s' * (count != 1)}"


def _rounded(value: float, places: int) -> str:
    value = round(float(value), places)
    if value and not 1e-6 < abs(value) < 1e15:
        digits = max(places - decimals(abs(value)) + 2, 1)
        return f"{value:.{digits}g}".replace("-", "−")
    return fixed(value, max(places, 0))


def _as_given(value: float) -> str:
    """An observation, to seven digits at most."""
    text = _rounded(value, max(decimals(abs(value)) + 5, 0))
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def _places(facts: Facts) -> int:
    values = facts.series.values if facts.vintages.question == "trend" else facts.line
    step = usual_step(values, facts.recent)
    places = decimals(step) if step > facts.noise else 1
    return int(min(places, published_decimals(values) + 1))


def _pair(facts: Facts, first: float, second: float) -> tuple[str, str]:
    """Two numbers, with more digits than usual if it takes those to tell them apart."""
    places, gap = _places(facts), abs(first - second)
    places = max(places, decimals(gap) - 1) if gap > facts.noise else places
    return _rounded(first, places), _rounded(second, places)


def _movement(facts: Facts) -> str:
    series, line, noun = facts.series, facts.line, sentence(_noun(facts))
    date, run = period(series, facts.last), min(facts.run, facts.recent)
    latest = _rounded(line[-1], _places(facts))
    if len(line) < 2:
        return f"{noun} stood at {latest} {_in(series, facts.last)}, the only {series.unit} with an estimate."
    when = _in(series, facts.last) if run == 1 else f"in the {_span(run, series)} to {date}"
    if not facts.direction:
        return f"{noun} was unchanged at {latest} {when}."
    if facts.flat:
        recent = line[-facts.recent - 1 :]
        low, high = _pair(facts, recent.min(), recent.max())
        return f"{noun} stayed between {low} and {high} in the {_span(facts.recent, series)} to {date}."
    start, end = _pair(facts, line[-1 - run], line[-1])
    moved = f"{noun} {_VERBS[facts.direction]} from {start} to {end} {when}"
    centre, band = facts.vintages.centre, facts.band
    gap = line[-1] - centre
    if facts.vintages.question == "trend" or abs(gap) <= facts.noise:
        return f"{moved}."
    if band is not None and band.lower[-1] < centre < band.upper[-1]:
        return f"{moved}, when it could have been either side of its long-run level."
    return f"{moved}, when it stood {'above' if gap > 0 else 'below'} its long-run level."


def _turn(facts: Facts) -> str:
    series, turn, way = facts.series, facts.turn, _WAYS.get(facts.direction)
    if facts.doubt == "season":
        return "No turn could be called: the figures were not adjusted for the time of year."
    doubt = facts.doubt if way else ""
    # A filter that never revises itself never withdraws a turn, so its record says nothing.
    record = f" {_record(turn)}" if turn and facts.revised else ""
    reason = {
        "short": f": {_span(facts.run, series)} of movement was too little to go on",
        "small": ": later figures could still have undone so small a move",
    }.get(doubt, "")
    named = turn and f"a {'peak' if turn.kind == PEAK else 'low point'} {_in(series, turn.position)}"
    if turn and facts.turned:
        if facts.flat:
            return f"It showed {named}, but the move was too small to call a turn."
        if doubt:
            return f"It showed {named}, but it was too early to tell{reason}.{record}"
        return f"It turned {way} after {named}.{record}"
    if doubt and facts.run < len(facts.line) - 1 and not (turn and turn.kind == -facts.direction):
        return f"It was too early to tell whether it had turned {way}{reason}."
    if doubt:
        return (
            f"It was too early to tell whether the {'rise' if way == 'up' else 'fall'} would stand{reason}."
        )
    return (
        f"There was no new turn: the last clear one was {named}." if turn else "It had shown no clear turn."
    )


def _record(turn: Survival) -> str:
    if not turn.count:
        return "No earlier turn had been seen at this stage to judge it by."
    if turn.count == 1:
        return f"The one earlier turn seen at this stage had {'held' if turn.stood else 'not held'}."
    held = {0: "none", turn.count: "both" if turn.count == 2 else "all"}.get(turn.stood, turn.stood)
    return f"Of {turn.count} earlier turns seen at this stage, {held} had held."


def _firmness(facts: Facts) -> str:
    series, band = facts.series, facts.band
    estimate = f"the estimate for {period(series, facts.last)}"
    if not facts.revised:
        proviso = "Unless the figures were revised, new ones" if facts.published else "New figures"
        told = f"{proviso} were not expected to move {estimate}"
        told += "." if facts.vintages.blank_end else ", but it could be slow to show a change."
    elif band is None:
        told = f"It was too early to tell how far {estimate} might move: the record was too short."
    else:
        low, high = _pair(facts, band.lower[-1], band.upper[-1])
        place = f"at about {low}" if low == high else f"between {low} and {high}"
        told = f"{sentence(estimate)} was expected to settle {place}, but "
        if facts.shock is not None:
            told += f"the exceptional change {_in(series, facts.shock)} made past form a weak guide."
        elif facts.poor_coverage is not None:
            told += f"only {facts.poor_coverage:.0%} of such ranges had proved right."
        else:
            told = f"On past form, {estimate} had a {LEVEL:.0%} chance of settling {place}."
    if blank := facts.vintages.blank_end:
        latest = series.unit if blank == 1 else _span(blank, series)
        told += f" There was no estimate yet for the latest {latest}."
    return told


def _change(facts: Facts, following: NextFigure) -> str:
    series, noun, way = facts.series, _noun(facts), _WAYS[following.direction]
    # The last figure is quoted whole, as it was published.
    whole = max(following.places, 0) if abs(series.values[-1]) < 1e15 else following.places
    value, last = _rounded(following.value, following.places), _rounded(series.values[-1], whole)
    date = f"for {period(series, len(series))} (the last was {last})"
    if following.found:
        beyond = {1: " or more", -1: " or less"}.get(following.side, "")
        return f"A figure of {value}{beyond} {date} would have pointed {noun} {way}."
    extreme = "high" if following.side > 0 else "low"
    return f"Even a figure as {extreme} as {value} {date} would have left {noun} pointing {way}."
