"""The bands of a study's model-based filters, each with the likely range that it is read beside."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from filters.analysis.revisions.model_band import ModelBand, band_errors, model_band
from filters.analysis.revisions.trumpet import Trumpet
from filters.combination import Combined
from filters.errors import TrendlabError
from filters.methods.kalman import Kalman
from trendlab.study.analysis import Analysis, finished
from trendlab.study.cards import Run
from trendlab.study.ranges import ranges_of

# The band is worked out for at most this many of the latest periods.
_MOST_PERIODS = 1000


@dataclass(frozen=True, eq=False)
class TwoBands:
    """One filter's two kinds of doubt."""

    run: Run
    #: About the true trend or cycle, by the model.
    model: ModelBand
    #: About later revisions, by their record; None while too few are complete.
    revisions: Trumpet | None


def has_model(study: Analysis) -> bool:
    """Whether any filter in use has a model with a band. A total or a composite has no single model."""
    if isinstance(study.preparation, Combined):
        return False
    return any(isinstance(method, Kalman) for method in study.methods.values())


def model_runs(study: Analysis) -> list[Run]:
    """The filters with results that have a model."""
    return [run for run in study.runs if isinstance(run.method, Kalman)]


def bands_of(study: Analysis, run: Run, level: float) -> TwoBands:
    """Over the provisional end, and as many settled periods again as show where the bands part."""
    method, vintages = run.method, run.vintages
    count = min(max(3 * vintages.settling // 2, 2 * study.series.per_year, 16), _MOST_PERIODS)
    stored = study.computed(
        ("model errors", method.spec, count),
        lambda: band_errors(method, study.filter_input, study.preparation, count).tobytes(),
    )
    errors = np.frombuffer(finished(stored, "The model's band"))
    try:
        revisions = ranges_of(study, method, level)[0]
    except TrendlabError:
        revisions = None
    return TwoBands(run, model_band(vintages.latest, errors, level, vintages.proportional), revisions)
