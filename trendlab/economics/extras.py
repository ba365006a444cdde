"""Tables about a study's data and its rule, for Python and the command line alike."""

from __future__ import annotations

import pandas as pd

from filters.analysis import frames
from filters.errors import Note
from trendlab.economics.gaps import Gaps, Spread
from trendlab.study.analysis import finished
from trendlab.study.evaluation import rule_of
from trendlab.study.reference_dates import phase_table
from trendlab.study.results import Results


def prepared_series(results: Results) -> pd.Series[float]:
    """The data as charts show it, with what a later call needs to read it the same way."""
    prepared = results.study.prepared
    series, dataset = prepared.series, prepared.dataset
    data = pd.Series(series.values, results.index, name=series.name or None, copy=True)
    about = {
        "units": dataset.units,
        "source": dataset.source,
    }
    data.attrs = (
        series.to_pandas().attrs | about | {"filled": list(series.filled), "frequency": series.frequency}
    )
    return data


def dropped_turns(results: Results) -> pd.DataFrame:
    return frames.dropped_frame(results.vintages(), rule_of(results.study), results.index)


def phases(results: Results) -> pd.DataFrame:
    study, rule = results.study, rule_of(results.study)
    results.tell(Note("scope", rule.description))
    return phase_table(finished(study.replayed(results.method, 1)), rule, results.index)


def gap_reliability(results: Results) -> pd.DataFrame:
    """A row a filter."""
    gaps = Gaps(results.replayed())
    table = gaps.table()
    results.tell(*gaps.notes)
    if spread := Spread.of(gaps.study):
        results.tell(Note("scope", f"{spread.finding}. {spread.record}".strip()))
    return table
