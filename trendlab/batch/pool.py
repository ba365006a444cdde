"""What each series adds to the tables that are pooled over a file, taken from its scoreboard's replays."""

from __future__ import annotations

import contextlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from filters import pipeline
from filters.analysis.averages import known_mean, quotient
from filters.analysis.revisions.revisions import AGE_MEASURES, RATED, by_age_and_scorecard
from filters.analysis.scoring.publishability import publishability
from filters.analysis.scoring.scoreboard import USUAL_BENCHMARK, Scoreboard, Scoring
from filters.analysis.turns.direction import wrong_direction
from filters.analysis.turns.lags import lag_columns
from filters.analysis.turns.turn_history import Delays, TurnHistory, turn_history
from filters.analysis.turns.turning import find_turns
from filters.core.history import History
from filters.core.vintages import Ends
from filters.errors import TrendlabError
from filters.prepare.noise import cyclical_dominance, ic_ratio, noise_minimum
from filters.prepare.preparation import Preparation
from filters.series import Floats, Series
from filters.spec import parse

#: Revisions are pooled up to this age.
OLDEST_AGE = 240
#: The columns of `Pool.about`. Dates count days from 1970, and a series' sizes are divided by its `scale`.
ABOUT = ("observations", "start", "end", "ic_ratio", "mcd", "scale")
#: The columns of `Pool.turns`. `own` is 1 for a turn of the filter's own final line, and 0 for the
#: benchmark's. `lag` is a place in `LAG_LABELS`, and `delay` runs until the turn stays put.
TURN = ("filter", "own", "year", "lag", "delay", "missed")
CRITERIA = ("speed", "false_turns", "noise")
IN_UNITS = np.array([measure.unit == "units" for measure in AGE_MEASURES])


@dataclass(frozen=True, eq=False)
class Pool:
    """Of any number of series. A filter that failed on one leaves NaN, and adds nothing to the sums."""

    #: Series × `ABOUT`.
    about: Floats
    #: Series × filters × the scorecard's figures, and last whether the filter was revised.
    cards: Floats
    #: Series × filters × the periods judged, and the delays, anticipations and random alarms among them.
    signals: Floats
    #: Series × filters × `CRITERIA` × the figure, and whether it is met.
    criteria: Floats
    #: A row a turn and filter, with the columns `TURN`, series after series.
    turns: NDArray[np.int16]
    #: How many rows of `turns` each series has.
    turn_rows: NDArray[np.int64]
    #: Ages × filters × `AGE_MEASURES` × the series that have a figure, their sum, and their scaled sum.
    ages: Floats
    #: Ages × filters × the series and the revisions; then the number, the sum and the sum of squares of the
    #: gaps to the baseline's scaled mean absolute revision.
    age_counts: Floats

    @classmethod
    def blank(cls, filters: int, series: int = 1, ages: int = 0) -> Pool:
        return cls(
            np.full((series, len(ABOUT)), np.nan),
            np.full((series, filters, len(RATED) + 1), np.nan),
            np.full((series, filters, 4), np.nan),
            np.full((series, filters, len(CRITERIA), 2), np.nan),
            np.zeros((0, len(TURN)), np.int16),
            np.zeros(series, np.int64),
            np.zeros((ages, filters, len(AGE_MEASURES), 3)),
            np.zeros((ages, filters, 5)),
        )

    @classmethod
    def joined(cls, parts: Sequence[Pool]) -> Pool:
        def whole(name: str) -> Any:
            arrays = [getattr(part, name) for part in parts]
            if name not in ("ages", "age_counts"):
                return np.concatenate(arrays)
            total = np.zeros_like(max(arrays, key=len))
            for each in arrays:
                total[: len(each)] += each
            return total

        return cls(*(whole(each.name) for each in fields(cls)))

    def to_bytes(self) -> bytes:
        """A line of JSON with each array's type and shape, and then the arrays, all kept aligned."""
        arrays = [getattr(self, each.name) for each in fields(self)]
        head = json.dumps([[each.dtype.str, each.shape] for each in arrays]).encode()
        padded = (each.tobytes() + bytes(-each.nbytes % 8) for each in arrays)
        return b"".join([head, b" " * (7 - len(head) % 8), b"\n", *padded])

    @classmethod
    def from_bytes(cls, content: bytes, start: int = 0) -> Pool:
        offset, arrays = content.index(b"\n", start) + 1, []
        for kind, shape in json.loads(content[start:offset]):
            arrays.append(np.frombuffer(content, np.dtype(kind), math.prod(shape), offset).reshape(shape))
            offset += arrays[-1].nbytes + -arrays[-1].nbytes % 8
        return cls(*arrays)


def share_units(preparation: Preparation, question: str) -> bool:
    """Whether every series' estimates are in per cent or normalised, whatever the units of its data."""
    in_percent = preparation.growth not in (None, "change") or (preparation.log and question == "cycle")
    return preparation.normalise or in_percent


def described(series: Series, scaled: bool) -> Floats:
    """A row of `Pool.about`. The scale is a hundredth of the mean absolute change, or 1 if not `scaled`."""
    noise = [np.nan, np.nan]
    if len(series) >= noise_minimum(series):
        noise = [ic_ratio(series), cyclical_dominance(series)]
    scale = known_mean(np.abs(np.diff(series.values))) / 100 if scaled else 1.0
    return np.array([[len(series), *series.dates[[0, -1]].astype(np.int64), *noise, scale]], np.float64)


def pool_of(
    blank: Pool,
    board: Scoreboard,
    counts: Mapping[int, int],
    data: History,
    preparation: Preparation,
    scoring: Scoring,
) -> Pool:
    """One series' part. `counts` has, by the row of each filter on `board`, the vintages it usually gets."""
    rows, target, scale = list(counts), board.target, blank.about[0, ABOUT.index("scale")]
    own = [_newest(each, count) for each, count in zip(board.histories, counts.values(), strict=True)]
    tables, card = by_age_and_scorecard([each.vintages for each in own])
    tables = [table.until(OLDEST_AGE) for table in tables]
    pool = Pool.blank(blank.cards.shape[1], ages=max(len(table.ages) for table in tables))
    pool.cards[0, rows] = np.column_stack([card.figures, card.points.any(axis=1)])
    sizes, turns = np.full(pool.ages.shape[:2], np.nan), []
    for row, scored, history, table in zip(rows, board.histories, own, tables, strict=True):
        vintages, ages = history.vintages, slice(len(table.ages))
        figures = np.column_stack([table[measure.key] for measure in AGE_MEASURES])
        scaled = quotient(figures, np.where(IN_UNITS, scale, 1.0))
        pool.ages[ages, row] = np.nan_to_num(np.stack([np.isfinite(figures), figures, scaled], axis=-1))
        pool.age_counts[ages, row, :2] = np.column_stack([table.counts > 0, table.counts])
        sizes[ages, row] = scaled[:, 0]
        wrong = wrong_direction(scored.directions, target.line, target.periods)
        pool.signals[0, row] = wrong.count, wrong.delays.sum(), wrong.anticipations.sum(), wrong.alarms.sum()
        if vintages.question == "trend":
            pool.criteria[0, row] = _criteria(history, data, preparation)
        allowed = history.settled & scoring.periods(vintages.series, vintages.settling)
        timed = scored.delays(target.turns, target.turn_periods), history.delays(None, allowed)
        turns += [_turn_rows(delays, vintages.series, row, place) for place, delays in enumerate(timed)]
    gaps = sizes - sizes[:, [scoring.baseline]]
    pool.age_counts[..., 2:] = np.nan_to_num(np.stack([np.isfinite(gaps), gaps, gaps**2], axis=-1))
    whole = np.concatenate(turns)
    return replace(pool, about=blank.about, turns=whole, turn_rows=np.array([len(whole)], np.int64))


def _newest(history: TurnHistory, count: int) -> TurnHistory:
    """Only the last `count` vintages. The scoreboard replays every filter for as long as the slowest."""
    vintages = history.vintages
    if count >= len(vintages):
        return history
    if isinstance(vintages, Ends):
        return turn_history(replace(vintages, kept=vintages.kept[-count:]), history.rule)
    return TurnHistory(replace(vintages, rows=vintages.rows[-count:]), history.rule, history.matrix[-count:])


def _turn_rows(delays: Delays, series: Series, row: int, own: int) -> NDArray[np.int16]:
    found = np.empty((len(delays), len(TURN)), np.int16)
    found[:, :2] = row, own
    found[:, 2] = series.dates[delays.positions].astype("datetime64[Y]").astype(np.int64)
    found[:, 3], found[:, 4], found[:, 5] = lag_columns(delays), delays.charged(True), delays.missed
    return found


def _criteria(history: TurnHistory, data: History, preparation: Preparation) -> Floats:
    """As for one series, a filter that never revises itself is judged on the usual Henderson's turns."""
    benchmark, periods = None, history.settled
    if not history.vintages.revises:
        periods = np.zeros_like(periods)
        with contextlib.suppress(TrendlabError):
            usual, size = pipeline.replay(data, parse(USUAL_BENCHMARK["trend"]), preparation, 1), len(periods)
            benchmark = find_turns(usual.latest, history.rule)
            periods = history.settled & (np.arange(size) < size - usual.settling - history.rule.least_delay)
    found = publishability(history, benchmark, periods)
    return np.array([(each.value, np.nan if each.met is None else each.met) for each in found], np.float64)
