"""Tables about a study's data and its rule, for Python and the command line alike."""

from __future__ import annotations

import pandas as pd

from filters.analysis import frames
from trendlab.engine.judging import rule_of
from trendlab.engine.results import Results


def prepared_series(results: Results) -> pd.Series[float]:
    """The data as charts show it, with what a later call needs to read it the same way."""
    subject = results.study.subject
    series, dataset = subject.series, subject.dataset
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
