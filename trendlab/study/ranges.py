"""A study's likely ranges, with their record."""

from __future__ import annotations

import numpy as np

from filters.analysis.long_replay import replay_ends
from filters.analysis.revisions.trumpet import Coverage, Trumpet, check_level, coverage, trumpet
from filters.core.vintages import Vintages
from filters.method import Method
from trendlab.study.analysis import Analysis, finished


def outgrows(study: Analysis, method: Method) -> bool:
    """Whether more vintages are wanted of `method` than the study can hold whole."""
    wanted = min(study.last or method.usual_vintages(study.series), len(study.series))
    return study.vintage_count(method) < wanted


def ranges_of(study: Analysis, method: Method, level: float) -> tuple[Trumpet, Coverage]:
    """Of a replay too long to keep, only the answer is kept."""
    check_level(level)

    def read(vintages: Vintages) -> tuple[Trumpet, Coverage]:
        return trumpet(vintages, level, study.prepared.published), coverage(
            vintages, level, study.prepared.published
        )

    def compute() -> bytes:
        band, record = read(replay_ends(study.prepared.data, method, study.preparation, study.last))
        columns = (
            band.positions,
            band.estimate,
            band.lower,
            band.upper,
            record.ages,
            record.hits,
            record.counts,
        )
        return np.concatenate([[band.count], *columns], dtype=np.float64).tobytes()

    if not outgrows(study, method):
        return read(finished(study.replayed(method), "The range"))
    stored = study.computed(("ranges", method.spec, level, study.last), compute, slow=True)
    numbers = np.frombuffer(finished(stored, "The range"))
    positions, estimate, lower, upper, *record = numbers[1:].reshape(7, -1)
    band = Trumpet(positions.astype(np.intp), estimate, lower, upper, level, int(numbers[0]))
    return band, Coverage(*np.array(record, np.intp))
