"""A study's odds, computed once and recalled."""

from __future__ import annotations

import contextlib

import numpy as np

from filters.analysis.odds.futures import fewest_observations
from filters.analysis.odds.odds import COLUMNS, Odds, judged_method, odds
from filters.analysis.odds.odds_record import OddsRecord
from filters.errors import TrendlabError
from filters.method import Method
from filters.series import Floats
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import PastAnalysis
from trendlab.study.cache import Pending
from trendlab.study.evaluation import Evaluation

_FIELDS = (*COLUMNS, "peak_at", "trough_at")
# Beyond this many vintages, the odds may stop short of the number asked for.
_MOST_SHARED = 1000


def odds_of(study: Analysis, method: Method, last: int | None = None) -> Odds | Pending:
    """By the study's rule, for its `last` vintages. Filters with one final line share one result."""
    evaluation = Evaluation(study, study.series, study.methods)
    rule, last = evaluation.rule, last or study.last
    final, notes = judged_method(method, study.series, study.preparation, evaluation.benchmark_method())

    def stored(owner: Analysis, size: int) -> Floats | Pending:
        """A row a vintage, up to the one of this length. A past date shares these with its neighbours."""
        history, whole = owner.prepared.history, size == len(owner.series)

        def compute() -> bytes:
            found = odds(history if whole else history.until(size), final, study.preparation, rule, last)
            return np.array([found[name] for name in _FIELDS], np.float64).tobytes()

        slow = last != 1 and (final.slow or study.series.frequency == "D")
        result = owner.computed(("odds", final.spec, rule.spec, last, size), compute, slow)
        return result if isinstance(result, Pending) else np.frombuffer(result).reshape(len(_FIELDS), -1).T

    rows: list[Floats] | Pending | None = None
    count = last or final.usual_vintages(study.series)
    if isinstance(study, PastAnalysis) and 1 < count <= _MOST_SHARED:
        present = study.present
        shortest = max(final.minimum(study.series), fewest_observations(study.series))
        with contextlib.suppress(TrendlabError):
            rows = study.from_blocks(lambda size, _: stored(present, size), count, shortest)
    if rows is None:
        own = stored(study, len(study.series))
        rows = own if isinstance(own, Pending) else [own]
    if isinstance(rows, Pending):
        return rows
    rising, peak, trough, above, *dates = np.concatenate(rows).T
    peak_at, trough_at = np.array(dates, np.intp)
    return Odds(study.series, rising, peak, trough, above, peak_at, trough_at, final, rule, notes)


def record_of(study: Analysis, method: Method) -> OddsRecord | Pending:
    found = odds_of(study, method)
    if isinstance(found, Pending):
        return found
    final = study.replayed(found.method, 1)
    return final if isinstance(final, Pending) else OddsRecord(found, final)
