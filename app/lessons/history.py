"""Reading an estimation history."""

from __future__ import annotations

from app.lessons.lesson import Answer, Lesson, Question, Stage
from trendlab.figures.style import Chart
from trendlab.figures.turn_rows import Grid, rows_chart
from trendlab.settings.kinds import Number
from trendlab.study.analysis import Analysis
from trendlab.study.as_of import as_of
from trendlab.study.turn_rows import Lane, TurnRow
from trendlab.text.words import counted, listed
from trendlab.views.history import History
from trendlab.views.turns import Turns

_PEAK, _MOST = "2007-12", 9
_SPECS = {"rkhs": "rkhs", "henderson": "henderson"}
_OPTIONS = {
    "rkhs": "RKHS stays put first",
    "henderson": "Henderson stays put first",
    "same": "Both stay put in the same month",
}


def setup(later: float) -> dict[str, str]:
    cards = {f"trend{slot}": spec for slot, spec in enumerate(_SPECS.values(), 1)}
    dates = {"asof": f"2008-{int(later):02d}-01", "end": "2009-12", "vintages": "96"}
    return {"view": "turns", "series": "us-industrial-production", **dates, **cards}


def _peak(scene: Analysis, history: History) -> TurnRow | None:
    """The row of the peak, once any filter has shown it."""
    at = scene.series.position(_PEAK)
    return next((row for row in history.rows if abs(row.position - at) <= 1), None)


def _said(lane: Lane, scene: Analysis) -> str:
    return (
        "shows none"
        if lane.lasting < 0
        else f"dates it {scene.series.label(lane.tracks.dates[lane.lasting])}"
    )


def draw(stage: Stage, later: float) -> Chart:
    scene = as_of(stage(later))
    history = History(Turns(scene))
    peak, date = _peak(scene, history), scene.series.label(-1)
    title = f"In {date} neither filter shows the peak yet"
    if peak:
        said = [f"{run.label} {_said(lane, scene)}" for run, lane in zip(scene.runs, peak.lanes, strict=True)]
        title = f"In {date} there is a peak: {listed(said)}"
    # The room that Learn leaves beside its text.
    grid = Grid(len(scene.runs), min(scene.width, 600), rows=4)
    return rows_chart(title, history.rows[-grid.count :], scene.runs, grid, peak, {})


def solve(stage: Stage) -> Answer:
    scene = as_of(stage(_MOST))
    peak = _peak(scene, History(Turns(scene)))
    assert peak is not None
    seen = [int(lane.tracks.first_seen[lane.lasting]) - peak.position for lane in peak.lanes]
    settled = [int(lane.tracks.stable_since[lane.lasting]) - peak.position for lane in peak.lanes]
    right = "same" if len(set(settled)) == 1 else list(_SPECS)[settled.index(min(settled))]
    told = [
        f"{run.label} first saw it after {counted(first, 'month')} and stayed put after {last}"
        for run, first, last in zip(scene.runs, seen, settled, strict=True)
    ]
    explanation = (
        f"{'; '.join(told)}. Seeing a turn and dating it are two races, and one turn settles neither: "
        "read down the rows, and count the crosses too."
    )
    return Answer(right, explanation, _MOST)


LESSON = Lesson(
    "history",
    "History",
    "A history shows when each turn was seen, and when its date held",
    (
        "Each month brings a new vintage of the trend, and each vintage has its own peaks and troughs. An "
        "estimation history follows one turn through them. Here a row is a turn in US industrial production, "
        "and a line is a filter. Read from left to right, as the months pass.",
        "A filled dot is the month in which the filter first saw the turn for good. A number in a dot says "
        "how far off its date was, a cross that the turn was withdrawn, and a thick bar that the date stays "
        "put. The best filter's bar starts furthest to the left.",
    ),
    "Let the months of 2008 arrive one by one, and watch the shaded row. Its date is revised too.",
    Number("lesson-history", "Months after December 2007", 2, bounds=(1, _MOST), whole=True),
    setup,
    draw,
    Question("RKHS saw this peak before Henderson. Whose date for it stays put first?", _OPTIONS, solve),
    (
        (
            "first seen = v_{first} − t",
            "The months from the turn t to the first vintage from which it was never withdrawn.",
        ),
        ("stays put = v_{last} − t", "The months from the turn to the last vintage that changed its date."),
    ),
)
