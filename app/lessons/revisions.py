"""Revisions and the trumpet."""

from __future__ import annotations

import numpy as np

from app.lessons.lesson import Answer, Lesson, Question, Stage, nearest
from app.lessons.pictures import FILTER, Plot, data_line, dots, picture
from filters.analysis.revisions.trumpet import trumpet
from trendlab.figures.style import INK, Chart, band, date_axis, iso, line, tint, value_axis
from trendlab.settings.kinds import Number
from trendlab.text.words import counted, fixed, percent

_FOLLOWED = np.datetime64("2006-02")
_BEFORE, _MOST = 12, 9
_OPTIONS = {"0.17": "About a sixth", "0.6": "Half or a little more", "1": "All of it"}


def setup(later: float) -> dict[str, str]:
    dates = {"end": str(_FOLLOWED + np.timedelta64(int(later), "M")), "date": str(_FOLLOWED)}
    return {"view": "revisions", "series": "us-housing-starts", **dates, "trend1": "henderson"}


def draw(stage: Stage, later: float) -> Chart:
    scene, then = stage(later), stage(0).runs[0].vintages
    series, vintages, followed = scene.series, scene.runs[0].vintages, len(then.series) - 1
    now, promised = trumpet(vintages), trumpet(then)
    start, loose = followed - _BEFORE, int(now.positions[0])
    dates, trend, month = iso(series.dates), vintages.latest, series.label(followed)
    first, margin = promised.estimate[-1], promised.upper[-1] - promised.estimate[-1]
    lower, upper = band("90% range", dates[loose:], now.lower, now.upper, tint(scene.runs[0].slot))
    whisker = {"type": "constant", "value": margin, "color": INK, "thickness": 1.4}
    traces = [
        lower,
        {**upper, "showlegend": True, "name": "Trumpet"},
        data_line(dates[start:], series.values[start:]),
        line("Trend", dates[start:loose], trend[start:loose], FILTER, 2.8),
        line("Provisional", dates[loose - 1 :], trend[loose - 1 :], FILTER, 2.8, "dash", showlegend=False),
        dots("First estimate, with its range", [dates[followed]], [first], INK, error_y=whisker),
        dots("Estimate now", [dates[followed]], [trend[followed]], showlegend=False),
    ]
    title = f"The first estimate for {month} is {fixed(first, 0)}, give or take {fixed(margin, 0)}"
    if later:
        verb = "is final at" if followed < loose else "stands at"
        title = (
            f"{counted(later, 'month')} on, the estimate for {month} {verb} {fixed(trend[followed], 0)}: "
            f"{fixed(abs(trend[followed] - first), 0)} from the first, "
            f"{'inside' if abs(trend[followed] - first) <= margin else 'outside'} the range given then"
        )
    if later == 1:
        final = stage(_MOST).runs[0].vintages.latest[followed]
        closed = percent(1 - abs(trend[followed] - final) / abs(first - final))
        title = f"{title.partition(':')[0]}, which closes {closed} of the gap to the final one"
    span = [dates[start], str(_FOLLOWED + np.timedelta64(_MOST + 1, "M"))]
    main = Plot(traces, date_axis(series, range=span), value_axis(scene.units, range=[1400, 2400]))
    return picture(title, scene, main)


def solve(stage: Stage) -> Answer:
    vintages = stage(0).runs[0].vintages
    scored = np.isfinite(vintages.first - vintages.final)
    before, after = (np.abs(vintages.at_age(age) - vintages.final)[scored].mean() for age in (0, 1))
    closed = float(1 - after / before)
    explanation = (
        f"Over the {scored.sum()} months before this, the first estimate was {fixed(before, 0)} thousand "
        f"homes from the final one on average, and the second {fixed(after, 0)} thousand. So one more month "
        f"closed {percent(closed)} of the gap. That is why the trumpet narrows so fast."
    )
    return Answer(nearest(closed, _OPTIONS), explanation, 1)


LESSON = Lesson(
    "revisions",
    "Revisions",
    "The end of a trend is provisional",
    (
        "Each new figure joins the average for the months just before it, so their trend changes. That is a "
        "revision. Nobody made a mistake: more is known.",
        "Past revisions tell us how far today's estimates may still move. The trumpet is the band that "
        "should hold the final estimate nine times in ten. It is widest at the newest month. The "
        "picture shows US housing starts at the top of a boom.",
    ),
    "Drag to let the months arrive, and follow the blue dot.",
    Number("lesson-revisions", "Months after February 2006", 0, bounds=(0, _MOST), whole=True),
    setup,
    draw,
    Question(
        "This filter takes six months to reach its final estimate. How much of the gap does the first of "
        "those months usually close?",
        _OPTIONS,
        solve,
    ),
    (
        (
            "R_{t} = T_{t|t+6} − T_{t|t}",
            (
                "The whole revision for month t: its trend with six more months of data, less its first "
                "estimate."
            ),
        ),
        (
            "T_{t|t} ± c · s_{t}",
            "The trumpet at the newest month. s measures how jumpy the data has lately been, and c is the "
            "size of R / s that nine in ten past months stayed within.",
        ),
    ),
)
