"""Spring 2020: one shock, several filters."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage
from app.lessons.pictures import Plot, caption, data_line, picture, upright
from trendlab.data.examples import SHOCK_EXAMPLE
from trendlab.figures.style import Chart, colour, date_axis, iso, line, run_line, value_axis
from trendlab.settings.kinds import Number
from trendlab.study.analysis import Analysis
from trendlab.text.words import listed, percent

_LAST_CALM = np.datetime64("2020-02")
_BEFORE, _MOST, _APRIL, _AUGUST = 10, 10, 2, -6
_SPECS = {"henderson": "henderson", "hp": "hp:lambda=1600", "average": "moving-average"}
_OPTIONS = {"henderson": "Henderson", "hp": "HP", "average": "The trailing average"}
_NAMES = ("Henderson", "HP", "the trailing average")


def _month(later: float) -> str:
    return str(_LAST_CALM + np.timedelta64(int(later), "M"))


def setup(later: float) -> dict[str, str]:
    cards = {f"trend{slot}": spec for slot, spec in enumerate(_SPECS.values(), 1)}
    shown = {"end": _month(_MOST), "asof": f"{_month(later)}-01", "years": "2"}
    return {"view": "trend", "series": SHOCK_EXAMPLE, **shown, **cards}


def _rewritten(scene: Analysis, month: int, later: int) -> list[float]:
    """By what share each filter has changed what it said in February about `month` (0 is February)."""
    calm = scene.series.position(_month(0))
    said = ([run.vintages.as_of(calm + ago).latest[calm + month] for ago in (0, later)] for run in scene.runs)
    return [round(float(now / then - 1), 9) for then, now in said]


def _changes(shares: list[float]) -> str:
    moves = [
        f"{percent(abs(share), 1)} {'higher' if share > 0 else 'lower'}" if share else "unchanged"
        for share in shares
    ]
    return listed([f"{move} in {name}" for move, name in zip(moves, _NAMES, strict=True)])


def draw(stage: Stage, later: float) -> Chart:
    scene = stage(later)
    series, calm = scene.series, scene.series.position(_month(0))
    start, end = calm - _BEFORE, calm + int(later)
    dates, values = iso(series.dates[start : end + 1]), series.values[start:]
    traces = [data_line(dates, values[: len(dates)])]
    traces += [run_line(run, dates, run.vintages.as_of(end).latest[start:], 0) for run in scene.runs]
    before = [run.vintages.as_of(calm).latest[start:] for run in scene.runs]
    for run, said in zip(scene.runs, before, strict=True):
        name = f"{run.label}, in February"
        traces.append(line(name, dates[: len(said)], said, colour(run.slot), 1.2, "dot", showlegend=False))
    firsts = [said[-1] for said in before]
    title = f"In Feb 2020 the three trends agree to within {percent(max(firsts) / min(firsts) - 1, 1)}"
    if later:
        shares = _rewritten(scene, _AUGUST, int(later))
        title = f"By {series.label(end)}, the trend for August 2019 is {_changes(shares)}"
    time = date_axis(series, range=[dates[0], f"{_month(_MOST)}-15"])
    main = Plot(traces, time, value_axis(scene.units, range=[0.97 * values.min(), 1.05 * values.max()]))
    marked = {"Aug 2019": dates[_BEFORE + _AUGUST], "Feb 2020": dates[_BEFORE]}
    captions = [caption(name, date, xanchor="right") for name, date in marked.items()]
    marks = {"shapes": list(map(upright, marked.values())), "annotations": captions}
    return picture(title, scene, main, None, **marks)


def solve(stage: Stage) -> Answer:
    shares = _rewritten(stage(_APRIL), _AUGUST, _APRIL)
    explanation = (
        f"August is {_changes(shares)}. Henderson reaches back only six months. A stiff line cannot bend to "
        "meet the fall, so all of it tilts. To protect the past, mark the date under Known shocks in the "
        "dashboard."
    )
    return Answer(list(_OPTIONS)[int(np.abs(shares).argmax())], explanation, _APRIL)


LESSON = Lesson(
    "shock",
    "Spring 2020",
    "One shock, three different stories",
    (
        "In spring 2020 US shops closed. Retail sales collapsed, then came back within months. A filter "
        "cannot know that such a fall is an outlier: it only averages.",
        "The Henderson filter bends easily, and Hodrick-Prescott (HP) is stiff. The trailing average takes "
        "the last three months and never looks ahead. In calm times they hardly differ.",
    ),
    "Drag through 2020. The dotted lines stay where each trend stood in February.",
    Number("lesson-shock", "Months after February 2020", 0, bounds=(0, _MOST), whole=True),
    setup,
    draw,
    Question(
        "April's terrible figure arrives. Which filter most changes its trend for August 2019, long before?",
        _OPTIONS,
        solve,
    ),
    (
        (
            "change in T_{t} = w_{k} × shock",
            "A shock k months after month t moves that month's trend by the weight that the filter gives it. "
            "A trailing average gives later months no weight.",
        ),
    ),
)
