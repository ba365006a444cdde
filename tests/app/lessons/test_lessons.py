"""The lessons' pictures and answers, against arithmetic done here."""

import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

from app.lessons import LESSONS
from app.pages import current_view
from app.pages.learn import dashboard_link, draw
from app.web.drawing import encoded
from trendlab.data.examples import load_example
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import OPENING, Workspace

BY_KEY = {lesson.key: lesson for lesson in LESSONS}
# The 13-term Henderson filter and Musgrave's last-point filter, from Ladiray and Quenneville (2001).
HENDERSON = np.array([-325, -468, 0, 1100, 2475, 3600, 4032, 3600, 2475, 1100, 0, -468, -325]) / 16796
MUSGRAVE = np.array([-0.09186, -0.05811, 0.01202, 0.11977, 0.24390, 0.35315, 0.42113])
every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=list(BY_KEY))


def study(settings):
    return Analysis(Workspace(settings=settings))


def panels(key, value=None, **more):
    settings = {"lesson": key, **({} if value is None else {f"lesson-{key}": str(value)}), **more}
    return {panel.id: panel for panel in draw(study(settings))}


def picture(key, value):
    chart = panels(key, value)["picture"].content
    return chart.title, {trace["name"]: trace for trace in chart.figure["data"]}


def answer(key):
    lesson = BY_KEY[key]
    return lesson.question.solve(lesson.stage(study({})))


def test_the_bars_times_the_shaded_months_give_the_dot():
    title, traces = picture("average", 13)
    data = dict(zip(traces["Data"]["x"], traces["Data"]["y"], strict=True))
    total = HENDERSON @ [data[date] for date in traces["Weight"]["x"]]
    assert traces["Weight"]["y"] == pytest.approx(HENDERSON)
    assert traces["Trend for Jan 2021"]["y"] == pytest.approx([total])
    assert f"is {total:.1f}" in title and "24%" in title


def test_an_even_length_goes_up_by_one():
    assert "an average of 15 months" in picture("average", 14)[0]


@pytest.mark.parametrize("length", [4, 6, 9, 12, 30])
def test_the_stated_gain_is_the_height_that_is_drawn(length):
    title, traces = picture("gain", length)
    gain = HENDERSON @ np.cos(2 * np.pi * np.arange(-6, 7) / length)
    assert traces["Wave coming out"]["y"] - 100 == pytest.approx(gain * (traces["Wave going in"]["y"] - 100))
    assert f"keeps {abs(gain):.0%}" in title


def test_the_gain_curve_does_not_give_the_answer_away():
    assert min(picture("gain", None)[1]["Gain"]["x"]) == pytest.approx(12)
    assert min(picture("gain", 6)[1]["Gain"]["x"]) == pytest.approx(6)


@pytest.mark.parametrize(("known", "late"), [(0, 3), (2, 2), (6, 0)])
def test_the_drawn_peak_is_as_late_as_the_title_says(known, late):
    title, traces = picture("delay", known)
    assert traces["Trend at the time"]["y"].argmax() - traces["Data"]["y"].argmax() == late
    assert title.endswith(f"{late} months late" if late else "on time")


def test_a_revision_runs_from_musgrave_to_henderson():
    starts = load_example("us-housing-starts").series.to_pandas()
    first, final = MUSGRAVE @ starts["2005-08":"2006-02"], HENDERSON @ starts["2005-08":"2006-08"]
    assert f"is {first:,.0f}, give or take" in picture("revisions", 0)[0]
    assert "stands at" in picture("revisions", 5)[0]
    title, traces = picture("revisions", 6)
    assert f"is final at {final:,.0f}: {first - final:.0f} from the first" in title
    assert traces["Data"]["x"][-1] == "2006-08-01"
    # "Show me" shows a month that bears the answer out.
    shown = picture("revisions", answer("revisions").shown_at)[0]
    assert 50 <= int(re.search(r"closes (\d+)%", shown)[1]) <= 70


def test_the_marked_ripples_are_the_peaks_of_the_line():
    title, traces = picture("ripples", 13)
    trend = traces["Trend"]["y"]
    # The run rule: two months up, then two down.
    moves = "".join("u" if step > 0 else "d" for step in np.diff(trend))
    tops = trend[[found.start() + 2 for found in re.finditer("uudd", moves)]]
    assert set(traces["True trend"]["y"]) == {100}
    assert traces["Peak"]["y"] == pytest.approx(tops)
    assert f"shows {len(tops)} peaks" in title


@pytest.mark.parametrize("penalty", [2, 1600, 129600, 1e6])
def test_lambda_scales_each_wave_by_the_textbook_gain(penalty):
    title, traces = picture("cutoff", penalty)
    slow, quick = (1 / (1 + penalty * (2 * np.sin(np.pi / length)) ** 4) for length in (96, 18))
    months = np.arange(264, 457)
    expected = 100 + 5 * slow * np.sin(2 * np.pi * months / 96) + 2 * quick * np.sin(2 * np.pi * months / 18)
    assert traces["Trend"]["y"] == pytest.approx(expected, abs=0.02)
    assert f"{slow:.0%} of the 96-month wave and {quick:.0%} of the 18-month" in title


def test_speed_always_costs_noise():
    _, delay, noise = np.transpose(
        [picture("trade-off", speed)[1]["Share of the worst"]["y"] for speed in range(0, 99, 14)]
    )
    assert (np.diff(delay) < 0).all() and (np.diff(noise) > 0).all()


def test_the_shock_is_seen_with_the_data_of_its_day():
    sales = load_example("us-retail-sales").series.to_pandas()
    then, now = (hpfilter(sales[:end], 1600)[1] for end in ("2020-02", "2020-04"))
    title, traces = picture("shock", 2)
    assert traces["HP λ=1,600"]["y"] == pytest.approx(now["2019-04":].to_numpy())
    assert f"{1 - now['2019-08-01'] / then['2019-08-01']:.1%} lower in HP" in title
    assert "August 2019" in title
    assert f"{1 - now['2019-08-01'] / then['2019-08-01']:.1%} lower in HP" in answer("shock").explanation


@pytest.mark.parametrize(
    ("key", "right"),
    {
        "average": "23 months",
        "gain": "Hardly any",
        "delay": "3 months late",
        "revisions": "Half or a little more",
        "ripples": "They get longer",
        "cutoff": "25,600",
        "trade-off": "Both",
        "shock": "HP",
    }.items(),
)
def test_the_computed_answer_is_the_one_that_the_words_explain(key, right):
    found, control = answer(key), BY_KEY[key].control
    assert BY_KEY[key].question.options[found.right] == right
    assert control.read(f"{found.shown_at:g}") == found.shown_at != control.default


@pytest.mark.slow
@every_lesson
def test_the_answer_waits_for_a_guess(lesson):
    found = answer(lesson.key)
    wrong = next(key for key in lesson.question.options if key != found.right)
    none, junk, missed, hit = (
        encoded(panels(lesson.key, **{lesson.guess_key: guess})["predict"].body)
        for guess in ("", "<b>", wrong, found.right)
    )
    assert none == junk and found.explanation not in none
    assert "Not quite." in missed and "Right." in hit and found.explanation in missed


@pytest.mark.slow
@every_lesson
def test_both_ends_of_the_slider_draw_without_rebuilding_the_page(lesson):
    low, high, usual, junk = (panels(lesson.key, value) for value in (*lesson.control.bounds, None, "1e99"))
    assert [panel.outline() for panel in low.values()] == [panel.outline() for panel in high.values()]
    assert low["picture"].title != high["picture"].title
    assert junk["picture"].title == usual["picture"].title
    assert "–" not in low["picture"].title + high["picture"].title


@every_lesson
def test_the_link_opens_the_same_numbers_and_keeps_the_cycle_filters(lesson):
    own = {
        **OPENING,
        "cycle2-hidden": "1",
        "trend8": "rkhs",
        "log": "true",
        "question": "cycle",
        "end": "1999",
    }
    value = answer(lesson.key).shown_at
    opened = study(dict(parse_qsl(dashboard_link(lesson, value, own)[1:])))
    taught = lesson.stage(study(own))(value)
    assert opened.runs and len(opened.runs) == len(opened.cards)
    for theirs, ours in zip(opened.runs, taught.runs, strict=True):
        np.testing.assert_array_equal(theirs.vintages.rows, ours.vintages.rows)
    assert (opened.settings["cycle2"], opened.settings["cycle2-hidden"]) == ("cf", "1")
    view = current_view(opened.settings)
    assert view.key == opened.settings["view"] and view.draw(opened)


def test_an_unknown_lesson_opens_the_first():
    assert panels("nothing")["idea"].title == LESSONS[0].title
