"""Findings that must not claim more than the data shows."""

import numpy as np
import pandas as pd
import pytest

import app
import filters
from tests.app.studies import Page, workspace
from tests.samples import wavy
from trendlab.data.dataset import Dataset
from trendlab.data.stored import StoredSeries
from trendlab.study.workspace import OPENING, Workspace
from trendlab.text.words import article


def compared(**settings):
    return Page(workspace(view="compare", advice_paused="true", **settings))


def test_the_trumpet_does_not_vouch_for_ranges_that_seldom_held():
    assert "should settle within" in Page(workspace(view="revisions")).text("trumpet-title")
    cycles = workspace("us-construction-jobs", view="revisions", question="cycle", cycle2="", cycle3="")
    record = filters.trumpet(app.read("example:us-construction-jobs"), "double-hp").coverage.iloc[-1]
    assert record < 0.8
    assert f"held only {record:.0%} of the time" in Page(cycles).text("trumpet-title")


def test_a_short_record_is_not_taken_for_no_revisions_or_a_flat_trend():
    assert "Too few revisions" in Page(workspace(view="revisions", start="2025")).text("trumpet-title")
    assert "flat" not in Page(workspace(view="brief", start="2025")).text("brief-title")


def test_a_long_trailing_average_is_too_slow_to_publish():
    title = compared(trend2="", trend3="moving-average:length=24").text("publishable-title")
    assert "Henderson 13" in title and "Trailing" not in title


@pytest.mark.slow
def test_no_winner_is_named_on_a_few_months():
    assert compared(vintages="45").text("scoreboard-title").startswith("Too little history")
    assert "did best" in Page(workspace(wavy(800, frequency="D"), view="compare", advice_paused="true")).text(
        "scoreboard-title"
    )
    page = compared()
    assert page.text("scoreboard-title").startswith("Henderson 13 did best")
    assert "head start" in page.text("scoreboard-body")
    assert "head start" not in compared(series="signal").text("scoreboard-body")


@pytest.mark.slow
def test_the_brief_calls_no_turn_on_unadjusted_figures():
    page = Page(workspace("us-construction-jobs", view="brief"))
    assert page.text("brief-sentence-2").startswith("No turn could be called")
    adjusted = Page(workspace("us-construction-jobs", view="brief", adjust="true"))
    assert "time of year" not in adjusted.text("brief-sentence-2")
    assert adjusted.text("brief-subject") == "US construction jobs, adjusted"


@pytest.mark.slow
def test_the_brief_states_the_cycle_length_that_the_filter_halves():
    page = Page(workspace(view="brief", trend1="hp:cutoff=60"))
    assert "ups and downs of less than about 5 years" in page.text("brief-source")


@pytest.mark.parametrize(("factor", "flagged"), [(1.0, False), (1.2, True)])
def test_a_new_base_year_is_pointed_out(factor, flagged):
    series = wavy(80)
    values = series.to_pandas()
    releases = pd.DataFrame({end: values[:end] * (factor if end < 60 else 1) for end in range(40, 81)})
    data = StoredSeries.of(Dataset(series, releases=releases))
    page = Page(Workspace(settings=OPENING | {"series": "upload:test"}, data=data))
    assert ("up to 20% from the latest" in page.text("notices")) == flagged
    assert ("Rescale" in page.text("notices")) == flagged


def test_a_problem_of_every_filter_is_stated_once_with_its_remedy():
    notices = Page(workspace("global-temperature", log="true")).text("notices")
    assert notices.count("positive") == 1 and notices.endswith("Turn logs off")


def test_a_wild_implied_forecast_does_not_flatten_the_data():
    figure = Page(workspace("us-petrol", view="gain", gain_details="true")).charts["implied"]
    low, high = figure["layout"]["yaxis"]["range"]
    assert np.ptp(figure["data"][0]["y"]) > (high - low) / 3
    assert "Henderson 53" in figure["layout"]["annotations"][0]["text"]


def test_articles():
    assert [number for number in (1, 8, 11, 12, 18, 80, 110, 180) if article(number) == "an"] == [
        8,
        11,
        18,
        80,
    ]
