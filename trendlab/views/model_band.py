"""How far might the true trend lie from the estimate, by a filter's own model?"""

from __future__ import annotations

from trendlab.figures.model_band import model_band_chart
from trendlab.figures.style import Chart, empty
from trendlab.study.analysis import Analysis
from trendlab.study.model_bands import bands_of, has_model, model_runs
from trendlab.study.notes import QUIET, method_notes
from trendlab.views.common import Plot, for_each, remarked
from trendlab.views.revisions import LEVEL


def difference(study: Analysis) -> str:
    """How the model's band differs from the trumpet."""
    return (
        f"The model's band is doubt about the true {study.question}, which is never observed, so it does not "
        "close. The trumpet is doubt about later revisions, so it closes as an estimate becomes final. The "
        "model's band takes the model and its fitted variances as right."
    )


def chart(study: Analysis) -> Chart:
    """Both bands of each filter that has a model, with any caution about its fit."""
    level = float(study[LEVEL])
    found, refusals = for_each(model_runs(study), lambda run: bands_of(study, run, level))
    if not found:
        return remarked(empty("The model's band is not ready yet"), refusals)
    cautions = [
        f"{run.label}: {note.text}"
        for run, _ in found
        for note in method_notes(study, run.method)
        if note.code not in QUIET
    ]
    drawn = model_band_chart([bands for _, bands in found], level, study.units, study.columns)
    return remarked(drawn, [difference(study), *cautions, *refusals])


RANK = 31
PLOTS = {"model-band": Plot(chart, lambda study: [LEVEL], applies=has_model)}
