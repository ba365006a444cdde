"""One filter at many values of a parameter, scored on the same dates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from filters.analysis.scoring.scoreboard import Scoreboard, Scoring, scoreboard, scoring_target
from filters.analysis.scoring.tally import Target, could_be_chance, figures, tally
from filters.analysis.turns.turn_history import turn_history
from filters.analysis.turns.turning import Rule, parse_rule, turn_matrix
from filters.core.vintages import Vintages
from filters.series import Bools, Floats


def settled_dates(vintages: Vintages) -> Bools:
    """The dates at which a filter has both a first and a final estimate."""
    dates = np.arange(len(vintages.series))
    return (dates >= vintages.first_end) & (dates < len(dates) - vintages.settling)


def sweep_board(
    filters: Sequence[Vintages], labels: Sequence[str], scoring: Scoring, benchmark: Vintages | Floats | None
) -> Scoreboard:
    """The scoreboard of `filters`. Without a benchmark, each is judged against its own final line."""
    if benchmark is not None:
        return scoreboard(filters, labels, scoring, benchmark)
    scoring.check(len(filters))
    first = filters[0]
    rule = parse_rule(scoring.rule, first.question, first.series)
    target = scoring_target(filters, labels, first, rule, scoring)
    periods = target.periods & np.all([np.isfinite(each.latest) for each in filters], axis=0)
    target = replace(target, periods=periods, turn_periods=target.turn_periods & periods)
    tallies = np.array([_tallied(each, rule, target, own=True) for each in filters])
    reaches = np.array([max(each.settling, filters[scoring.baseline].settling) for each in filters])
    chance = could_be_chance(tallies, scoring.baseline, reaches, scoring.resamples, scoring.seed)
    return Scoreboard(tuple(labels), figures(tallies.sum(axis=-1)), chance, scoring.baseline, rule, target)


def scored_beside(board: Scoreboard, vintages: Vintages, own: bool) -> Floats:
    """Another filter's measures on a board's dates, against its benchmark or its `own` final line."""
    return figures(_tallied(vintages, board.rule, board.target, own).sum(axis=-1))


def _tallied(vintages: Vintages, rule: Rule, target: Target, own: bool) -> Floats:
    if own:
        target = replace(target, line=vintages.latest, turns=turn_matrix(vintages.newest, rule)[0])
    return tally(turn_history(vintages, rule), target)[..., target.periods]
