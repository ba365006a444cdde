"""Why a top or a bottom of a line is not among its turns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from filters.algorithms.thinning import PEAK, Reason
from filters.analysis.turns.turning import BryBoschan, Rule, RunRule, line_noise
from filters.series import Floats, Ints, Series


@dataclass(frozen=True)
class Dropped:
    position: int
    kind: int
    #: For programs: repeated, short-phase, short-cycle, wrong-side, passed, short-run or too-recent.
    reason: str
    #: One sentence, for people.
    text: str


def dropped_turns(values: Floats, rule: Rule, series: Series, noise: Floats | None = None) -> list[Dropped]:
    """The candidates of one line that `rule` does not show, oldest first. `series` names the periods."""
    line = np.asarray(values, dtype=np.float64)[None, :]
    noise = np.full((1, 1), line_noise(values)) if noise is None else noise
    found = _thinned(line, noise, rule, series) if isinstance(rule, BryBoschan) else ()
    return sorted([*found, *_unproven(line, noise, rule)], key=lambda dropped: dropped.position)


def _thinned(line: Floats, noise: Floats, rule: BryBoschan, series: Series) -> Iterator[Dropped]:
    found = rule.sifted(line, noise)
    for index in np.flatnonzero(found.reason):
        position, kind, cause = (int(part[index]) for part in (found.period, found.kind, found.cause))
        if cause < 0:
            cause = _passing(kind * line[0], position, found.period[found.kept])
        own, other = ("peak", "trough")[::kind]
        further, date, reason = (
            ("higher", "lower")[::kind][0],
            series.label(cause),
            Reason(found.reason[index]),
        )
        apart = rule.periods(abs(cause - position))
        like = found.kind[np.searchsorted(found.period, cause) % len(found.kind)] == kind
        alone = f"and no {other} stands between them"
        text = {
            Reason.REPEATED: f"The {own} in {date} is at least as {further[:-2]}, {alone}.",
            Reason.SHORT_PHASE: f"It is {apart} from the {other} in {date}; a phase needs {rule.phase}.",
            Reason.SHORT_CYCLE: f"It is {apart} from the {own} in {date}; a cycle needs {rule.cycle}."
            if like
            else f"The {other} in {date} would end a cycle of under {rule.periods(rule.cycle)}.",
            Reason.WRONG_SIDE: f"It is no {further} than the {other} in {date}.",
            Reason.PASSED: f"The line is {further} in {date}, {alone}.",
        }[reason]
        yield Dropped(position, kind, reason.name.lower().replace("_", "-"), text)


def _passing(heights: Floats, position: int, turns: Ints) -> int:
    """Where the line first passes a dropped end, on the side away from the `turns` that stay."""
    dates = np.flatnonzero(heights > heights[position])
    if turns.size:
        dates = dates[(dates > position) == (position > turns[0])]
    return int(dates[np.abs(dates - position).argmin()])


def _unproven(line: Floats, noise: Floats, rule: Rule) -> Iterator[Dropped]:
    """Tops and bottoms that have too short a run beside them, or too few later estimates so far."""
    known = np.flatnonzero(np.isfinite(line[0]))
    if not known.size:
        return
    last = int(known[-1])
    # A line that stays level from here on shows every turn that only waits for later estimates.
    level = np.append(line[0, : last + 1], np.full(rule.least_delay, line[0, last]))[None, :]
    if noise.size > 1:
        noise = np.pad(noise[:, : last + 1], ((0, 0), (0, rule.least_delay)), "edge")
    marks = rule.candidates(level, noise)[0]
    for position in np.flatnonzero(marks[:last]).tolist():
        if last - position < rule.least_delay:
            text = f"It needs {rule.periods(rule.least_delay)} after it, and has {last - position} so far."
            yield Dropped(position, int(marks[position]), "too-recent", text)
    if not isinstance(rule, RunRule):
        return
    tops, led_up = rule.with_runs(2, 0).mark(level, noise)[0], rule.with_runs(rule.k, 0).mark(level, noise)[0]
    for position in np.flatnonzero((tops != 0) & (marks == 0)).tolist():
        before, after = ("rise", "fall") if tops[position] == PEAK else ("fall", "rise")
        if led_up[position]:
            text = f"The {after} after it lasts under {rule.periods(rule.m + 1)}."
        else:
            text = f"The {before} before it lasts under {rule.periods(rule.k - 1)}."
        yield Dropped(position, int(tops[position]), "short-run", text)
