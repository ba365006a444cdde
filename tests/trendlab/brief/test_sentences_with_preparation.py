"""Sentences that must stay true when features meet: growth, shocks, seasons, blank ends and old releases."""

import re

import numpy as np
import pandas as pd
import pytest

import trendlab
from tests.releases import release
from trendlab import Study

pytestmark = pytest.mark.filterwarnings("ignore::filters.errors.TrendlabWarning")
JOBS = "example:us-employment"


def said(study, name):
    return " ".join(re.sub("<[^>]+>", " ", study.plot(name).layout.title.text).split())


def test_the_briefs_plot_keeps_each_answer_with_its_question():
    text = said(Study("example:us-gdp", ["henderson"], start="2000", end="2015"), "brief")
    assert re.search(r"Did it turn\? [A-Za-z ]+ not back \w+:", text)


def test_a_move_is_set_beside_the_noise_over_the_span_that_is_told():
    noise = np.random.default_rng(1).normal(0, 0.01, 120)
    line = pd.Series(100 + np.arange(120) + noise, pd.date_range("2000", periods=120, freq="MS"))
    text = said(Study(line, ["custom:weights=spencer"]), "brief")
    assert "in the 12 months to May 2009" in text
    assert "The rise was 12 times a typical month" in text


def test_a_line_that_is_never_revised_is_not_said_to_move_later():
    text = said(Study("example:us-gdp", ["one-sided-hp"], end="2026-Q2", last=60), "brief")
    assert "A settled cycle line would probably be above its long-run level" in text


def test_a_rate_is_in_per_cent_whatever_was_written_for_the_level():
    options = {"growth": "year", "title": "Jobs", "start": "2005", "end": "2015"}
    text = said(Study(JOBS, ["henderson"], units="Thousands", **options), "brief")
    assert "(per cent growth on a year before)" in text
    assert "thousands" not in text
    assert text.endswith("The figures are the growth on a year before.")
    assert (
        Study(JOBS, ["henderson"], units="% y/y", **options).plot("trend").layout.yaxis.title.text == "% y/y"
    )


def test_a_change_in_a_percentage_is_in_points():
    study = Study("example:us-unemployment", ["henderson"], growth="change", start="2005", end="2015")
    assert study.plot("trend").layout.yaxis.title.text.startswith("Percentage points")


@pytest.mark.parametrize(
    ("end", "headline"),
    [
        ("2020-04", "A shock: the figures fell"),
        ("2021-04", "In April 2021 the yearly rate was distorted by the shock of a year before"),
    ],
)
def test_a_shock_that_becomes_the_base_of_a_yearly_rate_is_no_new_shock(end, headline):
    assert said(Study(JOBS, ["henderson"], growth="year", start="2010", end=end), "brief").startswith(
        headline
    )


@pytest.mark.parametrize("shocks", [[], ["outlier:2020-03..2020-06"]])
def test_no_title_is_firm_where_the_brief_tells_of_a_shock(shocks):
    study = Study(JOBS, ["henderson"], start="2012", end="2020-04", shocks=shocks)
    assert said(study, "odds").startswith("A shock hides what the trend was doing in Apr 2020")
    assert said(study, "trumpet").startswith("The series ends in a shock")


def test_a_seasonal_peak_is_not_announced_as_a_turn():
    study = Study("example:us-construction-jobs", ["henderson"], start="2012")
    assert said(study, "odds").startswith("Seasonal swings hide")


def test_a_seasonal_second_series_is_cautioned():
    found = trendlab.lead("example:us-housing-starts", "example:us-construction-jobs", start="2005")
    assert [note.text[:18] for note in found.notes if note.code == "seasonal"] == ["The second series:"]


@pytest.mark.parametrize(("how", "remedies"), [("sum", ["mean"]), ("mean", [])])
def test_sums_of_four_and_five_weeks_are_cautioned(how, remedies):
    notes = Study("example:us-petrol", ["henderson"], start="2014", to="M", how=how).notes
    assert [note.remedy.value for note in notes if note.code == "uneven-sums"] == remedies


def test_an_older_release_is_not_said_to_have_revised_data_and_its_odds_are_dated():
    text = said(Study(release(150), ["henderson"]).updated(release(150)[:146], accept=True), "changes")
    last, earlier = (f"{release(150).index[at]:%b %Y}" for at in (149, 145))
    assert "It revised no earlier figure, and ends 4 months earlier." in text
    assert "from revised data" not in text
    assert re.search(rf"% for {last}, and are now [^.]*% for {earlier}\.", text)


def test_gaps_in_logs_are_told_in_per_cent():
    text = said(Study("example:us-gdp", ["hp", "cf"], log=True, start="2000"), "gap-range")
    assert re.search(r"between \S+% and \S+%:", text)


def test_a_range_that_revised_data_broke_is_said_not_to_have_allowed_for_it():
    old, revised, surprising = release(150), release(150), release(150)
    revised.iloc[-3:] *= 1.1
    surprising[old.index[-1] + pd.DateOffset(months=1)] = 1.2 * old.iloc[-1]
    study = Study(old, ["henderson"])
    for new, excused in ((revised, True), (surprising, False)):
        text = said(study.updated(new), "changes")
        assert "outside last time's 90% range" in text
        assert ("did not allow for revised data" in text) == excused


def test_no_direction_is_told_for_a_date_that_is_marked_as_a_shock():
    study = Study(JOBS, ["henderson"], shocks=["shift:2020-04"], end="2020-04", last=12)
    assert said(study, "trend").startswith("Apr 2020 is marked as a shock, so no filter measured a direction")
    assert "the trend was almost certainly rising" in study.plot("trend", asof="2020-01").layout.title.text


def test_last_times_range_is_the_one_seen_though_a_table_brings_older_releases(tmp_path):
    table = pd.concat({f"{each.index[-1]:%Y-%m}": each for each in map(release, range(100, 152))}, axis=1)
    table += np.random.default_rng(2).normal(0, 3, table.shape[1])
    table.iloc[:-1, -1] = table.iloc[:-1, -2]
    old = table.iloc[:, -2].dropna()
    seen = trendlab.trumpet(old, "henderson").iloc[-1]
    Study(old, ["henderson"]).updated(table).save(tmp_path / "new.json")
    limits = re.search(r"range, ([\d.]+) to ([\d.]+)\.", said(Study.open(tmp_path / "new.json"), "changes"))
    assert limits.groups() == tuple(
        f"{seen[side]:.{len(limits[1].partition('.')[2])}f}" for side in ("lower", "upper")
    )
