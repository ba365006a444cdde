"""What is done to each series, and the doing of it."""

from __future__ import annotations

import logging
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from filters.analysis.scoring.scoreboard import USUAL_SCORING, Scoreboard, Scoring, compare
from filters.analysis.turns.turning import parse_rule
from filters.core.history import History
from filters.core.vintages import Question
from filters.errors import TrendlabError
from filters.method import Method
from filters.pipeline import PLAIN, ready, staged
from filters.prepare.preparation import Preparation
from filters.series import Series, parse_date
from filters.spec import parse
from trendlab.batch.pool import Pool, described, pool_of, share_units
from trendlab.batch.scores import COLUMNS, Scores, board_values
from trendlab.reading import FoundSeries, Reading, ReadOptions
from trendlab.release import VERSION


class Plan(BaseModel):
    """Everything but the data that a series' scores depend on."""

    model_config = ConfigDict(frozen=True)

    specs: tuple[str, ...]
    #: None lets the filters decide, as `compare` does.
    question: Question | None = None
    preparation: Preparation = PLAIN
    scoring: Scoring = USUAL_SCORING
    benchmark: str | None = None
    last: int | None = None
    fill: bool = False
    start: str | None = None
    end: str | None = None
    version: str = VERSION

    def methods(self) -> list[Method]:
        return list(_methods(self.specs, self.question, self.preparation.normalise))

    @property
    def scaled(self) -> bool:
        """Whether the series keep their own units, so that sizes must be scaled to be pooled."""
        return not share_units(self.preparation, self.methods()[0].question)

    def check(self) -> None:
        """Refuse once what would otherwise fail on every series."""
        self.scoring.check(len(self.specs))
        question = self.methods()[0].question
        parse_rule(self.scoring.rule, question, Series.regular([0.0]))
        if self.benchmark:
            parse(self.benchmark).answering(question)
        for date in filter(None, (self.start, self.end, self.scoring.start, self.scoring.end)):
            parse_date(date)
        if self.last is not None and self.last < 1:
            raise TrendlabError(f"The number of vintages must be 1 or more, not {self.last}.", "bad-option")


@lru_cache(maxsize=8)
def _methods(specs: tuple[str, ...], question: Question | None, normalise: bool) -> tuple[Method, ...]:
    methods = list(map(parse, specs))
    cycles = normalise or any(method.question == "cycle" for method in methods)
    return tuple(method.answering(question or ("cycle" if cycles else "trend")) for method in methods)


def score(found: FoundSeries, plan: Plan) -> Scores:
    """One series' scores and its part of the pooled tables. A filter that fails is left out, with why."""
    count = len(plan.specs)
    try:
        history, rest = staged(found.dataset(plan.fill, plan.start, plan.end).history(), plan.preparation)
        pool = replace(Pool.blank(count), about=described(history.series, plan.scaled))
    except Exception as error:
        return Scores.failed(count, _reason(error))
    plan = plan.model_copy(update={"preparation": rest})
    rows, reasons = list(range(count)), [""] * count
    board = _attempt(history, plan, rows)
    if isinstance(board, str):
        alone = [_attempt(history, plan, [row]) for row in rows] if count > 1 else [board]
        reasons = [each if isinstance(each, str) else "" for each in alone]
        rows = [row for row in rows if not reasons[row]]
        board = _attempt(history, plan, rows) if 0 < len(rows) < count else board
    values = np.full((1, count, len(COLUMNS)), np.nan)
    if isinstance(board, str):
        reasons = [reason or board for reason in reasons]
        # Where the benchmark fails, the other filters' reasons only quote its own.
        root = min(reasons, key=len)
        reasons = [root] * count if all(each.endswith(root) for each in reasons) else reasons
        return Scores(values, [reasons], pool)
    try:
        pool = pool_of(pool, board, _vintage_counts(history, plan, rows), history, rest, plan.scoring)
    except Exception as error:
        return Scores(values, [[_reason(error)] * count], pool)
    values[0, rows] = board_values(board, history.series, plan.scoring.baseline in rows)
    return Scores(values, [reasons], pool)


def _vintage_counts(history: History, plan: Plan, rows: list[int]) -> dict[int, int]:
    """How many vintages each of these filters has in a study of this series alone."""
    methods, series = plan.methods(), history.series
    return {
        row: plan.last or ready(methods[row], series, plan.preparation).usual_vintages(series) for row in rows
    }


def _attempt(history: History, plan: Plan, rows: list[int]) -> Scoreboard | str:
    """The scoreboard of some of the filters, or why there is none."""
    baseline = plan.scoring.baseline
    changes: dict[str, Any] = (
        {"baseline": rows.index(baseline)} if baseline in rows else {"baseline": 0, "resamples": 0}
    )
    methods, benchmark = plan.methods(), parse(plan.benchmark) if plan.benchmark else None
    try:
        chosen, scoring = [methods[row] for row in rows], replace(plan.scoring, **changes)
        return compare(history, chosen, plan.preparation, scoring, benchmark, plan.last)
    except Exception as error:
        return _reason(error)


def _reason(error: Exception) -> str:
    if isinstance(error, TrendlabError):
        return str(error)
    logging.getLogger(__name__).debug("Scoring a series failed", exc_info=error)
    return f"Trendlab met an error of its own here ({type(error).__name__}: {str(error)[:200]})."


def packed(found: FoundSeries) -> bytes:
    """A series as it travels to another process, and as it is fingerprinted."""
    return Reading((found,), ReadOptions()).to_bytes()


def score_packed(series: bytes, plan: str) -> bytes:
    """`score` for a worker: plain bytes and JSON both ways."""
    given = Plan.model_validate_json(plan)
    if given.version != VERSION:
        raise TrendlabError(f"A worker has Trendlab {VERSION}, not {given.version}.", "system")
    return score(Reading.from_bytes(series).series[0], given).to_bytes()
