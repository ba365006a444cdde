"""Where features meet: what one view says must not mislead beside another."""

import pytest

import trendlab
from app.web.export_replies import python_for
from tests.app.studies import Page, study, workspace
from tests.releases import release
from tests.samples import wavy
from tests.test_interfaces_agree import page_of
from trendlab.economics.leading import Leading
from trendlab.study.notes import data_notes

GDP = {"question": "cycle", "log": "true", "start": "1985", "advice_paused": "true"}


def names_left_by(analysis):
    names = {}
    exec(python_for(analysis), names)
    return names


@pytest.mark.parametrize(
    ("settings", "more"),
    [
        ({}, []),
        ({"date": "2005-01"}, ["path"]),
        ({"revision_details": "true"}, ["path", "by-age"]),
        ({"measure": "mean"}, ["path", "by-age"]),
    ],
    ids=str,
)
def test_revisions_shows_three_charts_and_the_rest_on_demand(settings, more):
    page = Page(workspace(wavy(), view="revisions", **settings))
    assert list(page.charts) == ["trumpet", "what-if", "past", *more]


def test_gain_shows_three_charts_and_the_rest_on_demand():
    main = ["gain", "delay", "weights"]
    assert list(Page(workspace(wavy(), view="gain")).charts) == main
    for settings in ({"gain_details": "true"}, {"parts": "two"}):
        charts = Page(workspace(wavy(), view="gain", **settings)).charts
        assert list(charts) == [*main, "implied", "convergence", "split"]


def test_the_brief_says_how_far_back_the_kept_releases_go(tmp_path):
    first = release(100)
    trendlab.Study(first, "henderson").updated(release(101)).save(tmp_path / "work.json")
    page = page_of(tmp_path / "work.json", view="brief")
    assert f"as published then, but only from {first.index[-1]:%b %Y}." in str(page.reply)


@pytest.mark.parametrize(
    ("shocks", "last_known"),
    [
        ("outlier:2020-03..2020-05", "Feb 2020"),
        ("outlier:2020-03..2020-09", "Feb 2020"),
        ("outlier:2020-04,shift:2020-05", "Mar 2020"),
        ("outlier:2020-03..2020-04", None),
    ],
)
def test_a_series_that_ends_in_a_marked_shock_says_that_its_end_is_not_evidence(shocks, last_known):
    notes = data_notes(study("us-retail-sales", end="2020-05", shocks=shocks))
    told = [note.text for note in notes if note.code == "ends-in-shock"]
    assert [f"After {last_known}," in text for text in told] == ([True] if last_known else [])


def test_a_gap_that_comes_late_or_is_never_revised_is_not_named_the_most_reliable():
    page = Page(workspace("us-gdp", view="compare", cycle2="one-sided-hp", **GDP))
    assert page.text("reliability-title").endswith("of quarters for Double HP 4–40")
    assert "BK 4–40 gives no gap at the time. Its first comes 12 quarters" in page.text("reliability-body")


def test_a_latest_estimate_that_is_years_old_has_its_date():
    series = trendlab.read("example:us-gdp")
    then = series.index[-13]
    body = Page(workspace("us-gdp", view="revisions", **GDP)).text("trumpet-body")
    assert body.count("for 20") == 1 and f"for {then.year} Q{then.quarter}" in body


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
def test_the_python_lines_give_the_economists_panels_too():
    alone = GDP | {"cycle2": "", "cycle3": ""}
    analysis = study(
        "us-housing-starts", view="turns", against="us-gdp", phases="true", max_lead="5", **alone
    )
    names = names_left_by(analysis)
    assert list(names["lead"].correlation.index) == list(range(-5, 6))
    assert names["lead"].correlation.max() == pytest.approx(Leading.of(analysis).correlation.values.max())
    assert set(next(iter(names["phases"].values())).phase) == {"rise", "fall"}

    settings = {"view": "compare", "score_from": "2000", **alone}
    share = names_left_by(study("us-gdp", **settings))["reliability"].opposite_signs.iloc[0]
    assert f" {share:.0%} of quarters" in Page(workspace("us-gdp", **settings)).text("reliability-title")
