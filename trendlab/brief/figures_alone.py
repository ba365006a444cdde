"""What the brief says when no line can be trusted: it tells what the figures did."""

from __future__ import annotations

import numpy as np

from filters.prepare.noise import noise_minimum
from filters.series import Series
from trendlab.brief.facts import Facts
from trendlab.brief.quantities import Quantities
from trendlab.text.words import sentence

#: A headline, and the sentences under it.
Story = tuple[str, list[str]]


def too_early(noun: str, when: str) -> str:
    return f"{sentence(when)} it was too early to tell where the {noun} was heading"


def without_filter(series: Series, units: str) -> Story:
    say = Quantities(series, units)
    if len(series) > 1 and not np.ptp(series.values):
        return f"The figures were flat up to {say.period(-1)}", [
            f"The figure was {say.figure(-1)}{say.in_units} in every {series.unit} from {say.period(0)} to "
            f"{say.period(-1)}.",
            "There was no turn, and no estimate to revise.",
            "Any other figure would be the first change.",
        ]
    short = len(series) < 2 * noise_minimum(series)
    return too_early("trend", say.during(-1)) if short else f"No trend was estimated for {say.period(-1)}", [
        _against(say, 1),
        f"No trend was estimated from the {say.span(len(series))} of figures available.",
        f"The latest {series.unit} alone was too little to show a turn.",
    ]


def while_waiting(series: Series, units: str) -> Story:
    say = Quantities(series, units)
    return f"The odds for {say.period(-1)} are being worked out", [_against(say, 1)]


def with_seasons(facts: Facts, say: Quantities) -> Story:
    """Only a comparison with the same time last year is fair."""
    series, noun = facts.series, facts.vintages.question
    year = min(series.per_year, facts.end)
    if series.frequency == "D":
        year = facts.end - int(np.searchsorted(series.dates, series.dates[-1] - np.timedelta64(364, "D")))
    return f"{sentence(say.during(-1))} the {noun} was hidden by seasonal swings", [
        _against(say, year),
        "No turn could be called: the figures were not adjusted for the time of year.",
        f"They rose and fell with the seasons, so their latest moves said little about the {noun}.",
        f"Adjusting them for the time of year would show the {noun}.",
    ]


def in_shock(facts: Facts, say: Quantities) -> Story:
    values, noun, shock = facts.series.values, facts.vintages.question, facts.shock
    first = min(start for start in (shock and shock.first, facts.marked_from) if start)
    before, away = values[first - 1], values[first:] - values[first - 1]
    far = first + int(np.abs(away).argmax())
    start, furthest = say.figure(first - 1), say.figure(far)
    verb = "rose" if values[far] > before else "fell"
    moved = f"{verb} {say.size(values[far] - before, before)} {say.up_to(far, far - first + 1)}"
    told = f"The figures {verb} from {start} {say.during(first - 1)} to {furthest}{say.in_units}"
    told += f" {say.during(far)}."
    if far == facts.end:
        headline = f"A shock: the figures {moved}"
    else:
        side = "above" if away[-1] > 0 else "below"
        level = f"{say.size(away[-1], before)} {side}" if away[-1] else "back at"
        headline = f"{sentence(say.during(-1))} the figures were {level} their level before the shock"
        told += f" By {say.period(-1)} they stood at {say.figure(-1)}."
    if facts.echo:
        headline = f"{sentence(say.during(-1))} the yearly rate was distorted by the shock of a year before"
        told += " They were measured against a year before, when a shock had struck."
    if not np.any(away):
        headline = f"{say.period(-1)} was marked as a shock, so the {noun} was not measured"
        told = _against(say, 1)
    turn = f"It was too early to tell: no smooth {noun} could place such a shock until later figures came."
    if shock is None:
        return headline, [
            told,
            turn,
            "The shock was marked, so the line was carried through it, not measured.",
            "More figures from after the shock would show where things had settled.",
        ]
    steps = np.abs(np.diff(values[max(first - 3 * facts.recent, 0) : first]))
    largest = np.abs(np.diff(values[first - 1 :])).max()
    scale = "far beyond the usual"
    if steps.any():
        scale = f"about {float(f'{largest / steps.mean():.2g}'):,.0f} times the usual one"
    return headline, [
        told,
        turn,
        f"The largest change in one {facts.series.unit} was {scale}, so past form was no guide to the odds.",
        "Marking the shock would keep it from bending the line before and after it.",
    ]


def _against(say: Quantities, back: int) -> str:
    values = say.series.values
    told = f"The figure for {say.period(-1)} was {say.figure(-1)}{say.in_units}"
    if say.is_filled(-1):
        told = f"{say.period(-1)} had no figure, and was filled in as {say.figure(-1)}{say.in_units}"
    if not 0 < back < len(values):
        return f"{told}."
    earlier, change = -1 - back, values[-1] - values[-1 - back]
    then = say.during(earlier) + " (filled in)" * say.is_filled(earlier)
    if not change:
        return f"{told}, the same as {then}."
    way = f"{'up' if change > 0 else 'down'} {say.size(change, values[earlier])}"
    return f"{told}, {way} from {say.figure(earlier)} {then}."
