"""Every method, example and awkward series through the views, without a browser."""

import re

import numpy as np
import pytest

from app.runtime.jobs import UNEXPECTED
from filters.methods import registry
from filters.prepare.yearly import sharing_fits
from filters.series import Series
from tests.app.studies import Page, new_jobs, study, workspace
from tests.samples import wavy
from trendlab.data.examples import EXAMPLES, load_example
from trendlab.study.workspace import SLOTS

VIEWS = ["trend", "gain", "revisions", "turns", "compare", "brief"]
ON_DEMAND = {"revision_details": "true", "gain_details": "true"}
NO_CARDS = {f"{question}{slot}": "" for question in ("trend", "cycle") for slot in SLOTS}


def assert_sound(page):
    """Each card has results or a reason, and no text shows a fault of ours."""
    texts = [page.text(name) for name, props in page.parts.items() if "children" in props]
    assert not [text for text in texts if UNEXPECTED[:30] in text or re.search(r"\b(nan|inf)\b", text)]
    if not page.titles:
        assert len(page.text("notices")) > 30


def groups():
    """All the methods, eight at a time. X-13 goes alone: it needs few vintages to stay quick."""
    for question in ("trend", "cycle"):
        names = [name for name, method in registry().items() if question in method.answers and name != "x13"]
        yield from ((question, names[start : start + 8]) for start in range(0, len(names), 8))
    yield "trend", ["x13"]


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.parametrize(("question", "names"), list(groups()), ids=str)
@sharing_fits()
def test_every_method_runs_in_every_view_on_every_example_or_says_why_not(example, question, names):
    cards = NO_CARDS | {f"{question}{slot}": name for slot, name in enumerate(names, 1)}
    span = {"start": "2000"} if EXAMPLES[example].frequency == "M" else {}
    count = "2" if names == ["x13"] else "30" if EXAMPLES[example].frequency == "W" else "110"
    if names == ["x13"]:
        span["replay_from"] = str(load_example(example).series.dates[-1])
        # Its odds take a dozen more runs of the program. The brief draws on them for every example.
        span |= {} if example == "us-drinks-sales" else {"odds_paused": "true"}
    jobs = new_jobs()
    for view in VIEWS:
        settings = {"view": view, "question": question, "vintages": count, "advice_paused": "true"}
        page = Page(workspace(example, **cards, **span, **settings, **ON_DEMAND), jobs)
        assert_sound(page)
        if view == "trend":
            drawn = {trace["name"] for trace in page.charts.get("trend", {"data": []})["data"]}
            for slot in range(1, len(names) + 1):
                refusal = page.text(f"status-{slot}")
                if page.text(f"label-{slot}") not in drawn:
                    assert refusal.endswith(".")
                    assert EXAMPLES[example].frequency != "M" or "X-13" in refusal, refusal


AWKWARD = {
    "three points": Series.regular([1, 3, 2]),
    "just long enough": wavy(13),
    "short": wavy(30),
    "a straight line": Series.regular(np.arange(200)),
    "one step": Series.regular(np.arange(200) > 150),
    "negative": Series.regular(wavy().values - 120),
    "tiny": Series.regular(wavy().values * 1e-14),
    "huge": Series.regular(wavy().values * 1e80),
    "daily": wavy(500, frequency="D"),
    "annual": wavy(25, frequency="A"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("question", ["trend", "cycle"])
def test_awkward_series(name, question):
    jobs = new_jobs()
    for view in VIEWS:
        space = workspace(AWKWARD[name], view=view, question=question, vintages="150", **ON_DEMAND)
        assert_sound(Page(space, jobs))


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"log": "true", "outliers": "true", "shocks": "shift:2020-04", "trend3": "x11"},
        {
            "question": "cycle",
            "normalise": "true",
            "log": "true",
            "cycle3": "pat:turns=2006-01 2009-04 2022-04",
        },
        {"series": "signal", "benchmark": "truth", "turns_benchmark": "truth", "all_measures": "true"},
        {"series": "brazil-gdp", "published": "rebased", "asof": "2015-01-01"},
        {"series": "us-drinks-sales", "adjust": "true", "rule": "bry-boschan", "turns_benchmark": "2"},
        {
            "q": "500",
            "asof": "1900",
            "date": "soon",
            "next": "1 x",
            "years": "-1",
            "baseline": "9",
            "rule_k": "0",
        },
    ],
    ids=str,
)
def test_settings_in_combination(settings):
    jobs = new_jobs()
    for view in VIEWS:
        page = Page(workspace(view=view, advice_paused="true", **settings, **ON_DEMAND), jobs)
        assert_sound(page)
        assert page.titles


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"trend1": "henderson:length=201"}, "needs at least 201 observations; the series has 160"),
        (
            {"trend1": "henderson:length=12"},
            "Length (bandwidth) must be an odd whole number from 5 to 401, or auto, not '12'",
        ),
        ({"trend1": "hendersen"}, "Did you mean henderson?"),
        ({"trend1": "hp:lambda=nan"}, "λ must be a number"),
        ({"trend1": "cf"}, "estimates a cycle, not a trend"),
        (
            {"question": "cycle", "cycle1": "cf:low=50,high=20"},
            "low band limit (50) must be below the high one (20)",
        ),
    ],
)
def test_a_bad_card_names_the_cause_while_the_others_work(settings, cause):
    page = Page(workspace(wavy(), **settings))
    assert cause in page.text("status-1")
    drawn = {trace["name"] for trace in page.charts["trend"]["data"]}
    assert {page.text("label-2"), page.text("label-3")} <= drawn
    assert page.text("label-1") not in drawn


def test_a_constant_and_a_zero_under_logs_are_named_on_the_card():
    assert "constant at 5" in Page(workspace(Series.regular([5] * 40))).text("status-1")
    values = wavy().values.copy()
    values[[14, 30]] = 0
    message = Page(workspace(Series.regular(values), log="true")).text("status-1")
    assert "Mar 2001 is 0" in message
    assert "additive" in message


def test_a_link_to_an_upload_that_is_not_there_keeps_the_filters():
    page = Page(workspace("upload:gone", trend1="rkhs:length=23"))
    assert "links do not carry data" in page.text("notices")
    assert page.parts["trend1.length/value"]["value"] == "23"


def test_lambda_and_its_cutoff_move_together():
    assert Page(workspace(trend1="hp:lambda=1600")).parts["trend1.cutoff/value"]["value"] == "39.7"
    assert Page(workspace(trend1="hp:cutoff=120")).parts["trend1.lambda/value"]["value"] == "133108"


def test_the_card_shows_the_length_that_auto_chose():
    assert "Chose 9 terms" in Page(workspace("us-employment", trend1="henderson:length=auto")).text(
        "status-1"
    )


def test_the_same_method_twice_gets_two_names():
    assert list(study(trend2="henderson").labels.values())[:2] == ["Henderson 13 (1)", "Henderson 13 (2)"]


@pytest.mark.slow
def test_a_past_vintage_is_drawn_as_the_series_cut_there_would_be():
    cards = {"trend3": "dfa:forecast=2"}
    then, cut = (Page(workspace(**cards, **{key: "2009-03"})) for key in ("asof", "end"))
    assert then.text("trend-title") == cut.text("trend-title")
    for ours, theirs in zip(then.charts["trend"]["data"], cut.charts["trend"]["data"], strict=True):
        assert ours["x"] == theirs["x"]
        assert ours["y"] == pytest.approx(theirs["y"], rel=1e-10)


def test_changing_one_filter_replays_one_filter(monkeypatch):
    from filters import pipeline

    jobs, replayed, original = new_jobs(), [], pipeline.replay
    Page(workspace(), jobs)
    monkeypatch.setattr(pipeline, "replay", lambda *given: replayed.append(given[1].name) or original(*given))
    Page(workspace(trend2="hp:lambda=99"), jobs)
    assert replayed == ["hp"]


def test_series_that_differ_in_one_middle_value_do_not_share_a_cache_entry():
    jobs, series = new_jobs(), wavy(2000, start="1850-01-01")
    other = series.with_values(series.values + 50 * (np.arange(2000) == 1000))
    first, second = (
        Page(workspace(each, years="all"), jobs).charts["trend"]["data"][1]["y"] for each in (series, other)
    )
    assert second[1000] - first[1000] == pytest.approx(50 * 0.24, abs=0.01)


def test_an_unadjusted_series_is_flagged_and_adjusting_owns_up_to_its_hindsight():
    assert "Adjust it" in Page(workspace("us-drinks-sales")).text("notices")
    assert "whole sample" in Page(workspace("us-drinks-sales", adjust="true")).text("notices")
    assert Page(workspace()).text("notices") == ""


def test_the_lessons_open_without_the_chosen_series():
    assert Page(workspace("upload:gone", view="learn")).charts
    assert not Page(workspace("upload:gone")).charts
