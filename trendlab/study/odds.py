"""A study's odds, computed once and recalled."""

from __future__ import annotations

import numpy as np

from filters.analysis.odds.odds import COLUMNS, Odds, judged_method, odds
from filters.analysis.odds.odds_record import OddsRecord
from filters.method import Method
from trendlab.study.analysis import Analysis
from trendlab.study.cache import Pending
from trendlab.study.evaluation import Evaluation

_FIELDS = (*COLUMNS, "peak_at", "trough_at")


def odds_of(study: Analysis, method: Method, last: int | None = None) -> Odds | Pending:
    """By the study's rule, for its `last` vintages. Filters with one final line share one result."""
    evaluation = Evaluation(study, study.series, study.methods)
    rule, last = evaluation.rule, last or study.last
    final, notes = judged_method(method, study.series, study.preparation, evaluation.benchmark_method())

    def compute() -> bytes:
        found = odds(study.prepared.data, final, study.preparation, rule, last)
        return np.array([found[name] for name in _FIELDS], np.float64).tobytes()

    slow = last != 1 and (final.slow or study.series.frequency == "D")
    stored = study.computed(("odds", final.spec, rule.spec, last), compute, slow)
    if isinstance(stored, Pending):
        return stored
    rising, peak, trough, above, *dates = np.frombuffer(stored).reshape(len(_FIELDS), -1)
    peak_at, trough_at = np.array(dates, np.intp)
    return Odds(study.series, rising, peak, trough, above, peak_at, trough_at, final, rule, notes)


def record_of(study: Analysis, method: Method) -> OddsRecord | Pending:
    found = odds_of(study, method)
    if isinstance(found, Pending):
        return found
    final = study.replayed(found.method, 1)
    return final if isinstance(final, Pending) else OddsRecord(found, final)
