"""Cut-offs on cards, building one's own weights, and exercises, as the page is told of them."""

import json
from urllib.parse import parse_qsl

import numpy as np
import pytest

from app.lessons.exercises import EXERCISES
from app.web.drawing import encoded
from app.web.tool_replies import tool_reply
from filters.errors import TrendlabError
from filters.spec import parse
from tests.app.studies import Page, new_jobs, workspace
from trendlab.study.analysis import Analysis
from trendlab.study.cutoffs import matched_to, unlike_notes
from trendlab.study.workspace import Workspace
from trendlab.teaching.exercise import Exercise
from trendlab.teaching.goals import parse_goal

UNLIKE = {"trend1": "henderson", "trend2": "hp:lambda=1600", "trend3": "cascade", "vintages": "20"}


def tool(kind, settings, **details):
    asked = {"kind": kind, "workspace": workspace(**settings).model_dump(), **details}
    return json.loads(encoded(tool_reply(asked, new_jobs())))


def solved(settings):
    checked = Exercise.of(settings).checked(Analysis(Workspace(settings=settings)))
    return all(condition.met(value) for condition, value in checked)


def test_one_click_matches_the_others_and_names_those_that_cannot_follow():
    page = Page(workspace(**UNLIKE))
    assert page.text("status-1") == "Cut-off: 8.06 monthsMatch the others"
    # HP has a box for it.
    assert page.text("status-2") == "Match the others"
    reply = tool("match", UNLIKE, slot=1)
    assert reply["changes"] == {"trend2": "hp:cutoff=8.06"}
    assert reply["said"] == "Matched to a cut-off of 8.06 months. Cascade CLF cannot be set to it."
    assert Page(workspace(**UNLIKE | reply["changes"])).text("status-1") == "Cut-off: 8.06 months"
    assert "no cut-off" in tool("match", UNLIKE | {"trend1": "x11"}, slot=1)["problem"]


def test_the_warning_ends_with_its_remedy():
    study = Analysis(workspace(**UNLIKE))
    (note,) = unlike_notes(study)
    assert "Henderson 13 at 8.06 months and HP λ=1,600 at 39.7 months" in note.text
    assert not unlike_notes(matched_to(study, note.remedy.value))
    for target in (1, "nan", "none"):
        with pytest.raises(TrendlabError, match="cut-off"):
            matched_to(study, target)


def test_cycles_are_matched_as_cycles():
    settings = {"question": "cycle", "cycle1": "cf:low=18,high=96", "cycle2": "hp", "cycle3": "bk"}
    assert tool("match", settings, slot=1)["changes"] == {
        "cycle2": "hp:cutoff=96",
        "cycle3": "bk:low=18,high=96",
    }


def test_weights_start_from_a_filter_on_screen_and_take_another_after_them():
    settings = UNLIKE | {"trend4": "custom:ends=cn"}

    def built(kind, source):
        settings.update(tool(kind, settings, slot=4, source=source)["changes"])
        return parse(settings["trend4"])

    musgrave = [-0.09186, -0.05811, 0.01202, 0.11977, 0.24390, 0.35315, 0.42113]
    np.testing.assert_allclose(built("start", "1-last").final.values, musgrave, atol=1e-5)
    found = built("then", "3x3").final
    np.testing.assert_allclose(found.values, np.convolve(musgrave, [1, 2, 3, 2, 1]) / 9, atol=1e-5)
    assert found.last == 2
    assert built("start", "2x12").spec == "custom:weights=2x12,ends=cn"
    assert built("then", "1").final.lags.tolist() == list(range(-12, 13))
    assert "problem" in tool("start", settings, slot=4, source="7")


@pytest.mark.parametrize(
    "spec", ["custom", "custom:weights=difference", "custom:weights=(2),scale=false", "custom:weights=(1 2"]
)
@pytest.mark.parametrize("question", ["trend", "cycle"])
def test_the_gain_view_offers_handles_for_any_weights_that_work(spec, question):
    page = Page(workspace(view="gain", question=question, vintages="20", **{f"{question}4": spec}))
    editable = page.charts["weights"]["layout"].get("meta", {}).get("editable")
    if spec.endswith("2"):
        assert editable is None and "do not pair up" in page.text("status-4")
        return
    (each,) = editable
    again = parse(each["spec"].replace("()", f"({' '.join(map(str, each['numbers']))})")).final
    np.testing.assert_allclose(again.values, parse(spec).final.values)
    assert again.first == each["first"] == parse(spec).final.first


@pytest.mark.parametrize("shipped", EXERCISES, ids=lambda each: each.title)
def test_a_shipped_exercise_starts_unsolved_and_its_answer_solves_it(shipped):
    card = shipped.exercise.moves.partition(".")[0]
    assert not solved(shipped.settings)
    assert solved(shipped.settings | {card: shipped.exercise.solution})
    page = Page(Workspace(settings=shipped.settings))
    assert list(page.reply["controls"])[-1] == shipped.exercise.moves
    assert not {"series", "log", f"{card}.forecast"} & set(page.reply["controls"])


@pytest.mark.parametrize(
    ("number", "spec", "values"),
    [
        (0, "moving-average:centred=true,length={}", [11, 13, 24]),
        (2, "henderson:length={}", [21, 25]),
        (4, "local-polynomial:ends={}", ["lc", "cq", "daf", "cn"]),
    ],
)
def test_the_answers_that_are_said_to_fail_do(number, spec, values):
    assert not any(solved(EXERCISES[number].settings | {"trend1": spec.format(each)}) for each in values)


def test_a_figure_never_seems_to_lie_on_the_wrong_side_of_its_limit():
    gain, delay = parse_goal("gain(36)>=90% delay(36)<1")
    assert gain.shown(0.89996, "month") == "89.996%"
    assert not delay.met(1 - 1e-13) and not delay.met(float("nan"))


@pytest.mark.parametrize(
    "goal", ["gain>=1", "gain(1)>0", "cutoff(3)>1", "speed(3)<1", "gain(36)>=", "noise<1 " * 5]
)
def test_a_goal_that_cannot_be_read_is_refused_to_the_lecturer_and_told_to_the_student(goal):
    problem = tool("exercise", {}, exercise={"question": "Why?", "goal": goal})["problem"]
    page = Page(workspace(exercise="Why?", exercise_goal=goal, vintages="20"))
    assert page.text("exercise-goal") == problem
    assert page.charts


def test_the_link_holds_the_study_and_the_exercise_and_no_guess():
    given = {"question": "A & B?", "moves": "trend1.length", "goal": "cutoff>5"}
    reply = tool("exercise", {"log": "true", "lesson_gain_guess": "all"}, exercise=given)
    settings = dict(parse_qsl(reply["query"][1:]))
    assert Exercise.of(settings) == Exercise(**given, start="trend1=henderson")
    assert settings["log"] == "true" and "lesson-gain-guess" not in settings
    assert "met already" in reply["said"]
    assert "needs a question" in tool("exercise", {}, exercise={"question": " "})["problem"]


def test_growth_on_a_year_before_is_shown_to_be_a_late_filter():
    alone = {"trend1": "none", "trend2": "", "trend3": "", "vintages": "20"}
    page = Page(workspace("us-employment", **alone, growth="year", view="gain", through="period"))
    assert "5.5 months late" in page.text("delay-title")
