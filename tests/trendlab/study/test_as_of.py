"""At a past date, every chart and table is that of the series cut there."""

import numpy as np
import pandas as pd
import pytest

import trendlab
from filters.methods import registry
from tests.app.studies import Page, study, workspace
from trendlab.settings.data import END
from trendlab.study.as_of import as_of
from trendlab.study.odds import odds_of
from trendlab.tables import table_named, tables_of
from trendlab.views import chart_named, plots_of
from trendlab.views.position import Position

ALONE = {"trend1": "henderson", "trend2": "", "trend3": ""}
# These search over filters or replicate papers, which takes long; the cut that they get is the same.
SEARCHES = ("advice", "sweep", "paper")
CASES = {
    "plain": ("us-housing-starts", {"start": "2001", "vintages": "40"}, ["2009-08", "2025-02"]),
    "cycle": ("us-gdp", {"question": "cycle", "log": "true", "cycle2": "", "cycle3": ""}, ["2008-10"]),
    "published": ("brazil-gdp", {"vintages": "12", **ALONE}, ["2015-01", "2020-04"]),
    "each": ("us-drinks-sales", {"adjust": "each", "start": "2008", **ALONE}, ["2015-06"]),
    "once": ("us-drinks-sales", {"adjust": "true", "start": "2008", "vintages": "30", **ALONE}, ["2015-06"]),
    "quarters": ("us-housing-starts", {"to": "Q", "growth": "year", "start": "1995", **ALONE}, ["2009-09"]),
    "in a gap": ("us-unemployment", {"start": "2015", "vintages": "30", **ALONE}, ["2025-10"]),
}


def assert_alike(one, other, where):
    if isinstance(one, dict):
        assert one.keys() == other.keys(), where
        for key in one:
            assert_alike(one[key], other[key], f"{where}.{key}")
    elif isinstance(one, np.ndarray) and one.dtype.kind == "f":
        np.testing.assert_allclose(one, other, rtol=1e-7, atol=1e-7, err_msg=where)
    elif isinstance(one, list | tuple | np.ndarray):
        assert len(one) == len(other), where
        for each, theirs in zip(one, other, strict=True):
            assert_alike(each, theirs, where)
    else:
        assert one == (pytest.approx(other, abs=1e-7, nan_ok=True) if isinstance(one, float) else other), (
            where
        )


def outcome(make, *arguments):
    try:
        return make(*arguments)
    except trendlab.TrendlabError as error:
        return error.text


def assert_as_cut(whole, date, plots, tables=()):
    cut = type(whole)(whole.changed({END.key: date}).workspace)
    for name in plots:
        then, expected = (
            outcome(chart_named, whole, name, {"asof": date}),
            outcome(chart_named, cut, name, {}),
        )
        assert_alike(*(getattr(each, "__dict__", each) for each in (then, expected)), f"{name} at {date}")
    for name in tables:
        then, expected = (
            outcome(table_named, whole, name, {"asof": date}),
            outcome(table_named, cut, name, {}),
        )
        if isinstance(expected, str):
            assert then == expected
        else:
            pd.testing.assert_frame_equal(then.frame, expected.frame, obj=name)
            assert (then.finding, then.notes) == (expected.finding, expected.notes)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_chart_and_table_is_that_of_the_cut_series(case):
    name, settings, dates = CASES[case]
    whole = study(name, **settings)
    plots, tables = (
        [each for each in names if not each.startswith(SEARCHES)]
        for names in (plots_of(whole), tables_of(whole))
    )
    for date in dates:
        assert_as_cut(whole, date, plots, tables)


@pytest.mark.slow
@pytest.mark.parametrize("name", registry())
def test_every_method_gives_the_vintages_of_the_cut_series(name):
    question = "trend" if "trend" in registry()[name].answers else "cycle"
    cards = {f"{question}{slot}": name * (slot == 1) for slot in (1, 2, 3)}
    whole = study(
        "us-industrial-production", start="1998", end="2009-12", vintages="5", question=question, **cards
    )
    # One date within the present's replay, and one across two earlier blocks.
    for date in ("2009-10", "2008-12"):
        (then,), (cut,) = as_of(whole.changed({"asof": date})).runs, whole.changed({"end": date}).runs
        assert (then.label, then.vintages.settling) == (cut.label, cut.vintages.settling)
        np.testing.assert_allclose(then.vintages.rows, cut.vintages.rows, rtol=1e-7, atol=1e-7)
    assert_as_cut(whole, "2008-12", ["first-final", "trumpet", "turn-rows", "turns", "vintages", "gain"])


@pytest.mark.slow
def test_the_odds_are_those_of_then():
    whole = study(start="2001", vintages="12", **ALONE)
    for date in ("2026-03", "2009-08", "2004-06"):
        then, cut = (
            odds_of(each, each.runs[0].method)
            for each in (as_of(whole.changed({"asof": date})), whole.changed({"end": date}))
        )
        for name in ("rising", "peak", "trough", "peak_at"):
            np.testing.assert_array_equal(then[name], cut[name])


def test_a_step_replays_nothing_that_the_last_date_did(monkeypatch):
    whole = study(**ALONE)
    assert as_of(whole.changed({"asof": "2009-08"})).runs
    monkeypatch.setattr("filters.pipeline.replay", lambda *_: pytest.fail("replayed"))
    assert as_of(whole.changed({"asof": "2009-07"})).runs


def test_an_updated_series_shows_the_release_of_then():
    old = trendlab.read("example:us-housing-starts", start="2010", end="2019-12")
    new = trendlab.read("example:us-housing-starts", start="2010", end="2020-03")
    new.iloc[-6:-3] += 40
    then = trendlab.Study(old, "henderson").updated(new).table("ranges", asof="2019-12")
    assert then["estimate"].item() == pytest.approx(trendlab.Study(old, "henderson").estimates.iloc[-1, 0])


@pytest.mark.parametrize("date", ["1900", "soon"])
def test_a_date_that_cannot_be_shown_is_refused_in_python_and_told_on_the_page(date):
    with pytest.raises(trendlab.TrendlabError):
        table_named(study(**ALONE), "ranges", {"asof": date})
    assert f"No vintage ends at '{date}'" in Page(workspace(asof=date, **ALONE)).text("notices")


def test_the_screen_s_date_reaches_no_other_chart_by_itself():
    dated, plain = (chart_named(study(**ALONE, **more), "trumpet", {}) for more in ({"asof": "2009-08"}, {}))
    assert dated.title == plain.title


@pytest.mark.slow
@pytest.mark.parametrize("view", ["trend", "revisions", "turns"])
def test_a_page_has_the_charts_titles_and_cautions_of_then(view):
    shared = {"view": view, "start": "2010", "vintages": "60", **ALONE}
    then, cut = (Page(workspace("us-employment", **shared, **{key: "2020-04"})) for key in ("asof", "end"))
    assert_alike(then.charts, cut.charts, view)
    assert then.titles == cut.titles and then.text("notices") == cut.text("notices") != ""
    assert then.text("as-of-date") == "Apr 2020"


def test_what_happened_next_is_today_s_line_and_says_whether_the_trumpet_held():
    whole = study(**ALONE)
    final = pd.Series(whole.runs[0].vintages.latest, whole.series.dates.astype(str))
    verdicts = set()
    for date in ("2009-08", "2020-02"):
        chart = chart_named(whole, "trumpet", {"asof": date, "later": True})
        traces = {each["name"]: each for each in chart.figure["data"] if each["x"][0]}
        line = traces["Henderson 13, final"]
        np.testing.assert_allclose(line["y"], final[line["x"]])
        assert traces["Later figures"]["x"][-1] > f"{date}-01"
        lower, upper = (traces[f"Henderson 13, {side}"]["y"][-1] for side in ("lower", "upper"))
        verdicts.add(held := lower <= final[f"{date}-01"] <= upper)
        assert ("fell inside" if held else "fell outside") in chart.title
    assert verdicts == {True, False}
    plain = chart_named(whole, "trend", {"asof": "2009-08"})
    assert max(each["x"][-1] for each in plain.figure["data"]) == "2009-08-01"


@pytest.mark.slow
def test_the_trend_s_title_words_the_verdict():
    whole, said = study(start="1995", **ALONE), set()
    for year in range(2006, 2020):
        direction = Position.of(whole.changed({"end": f"{year}-09"})).direction
        assert direction in chart_named(whole, "trend", {"asof": f"{year}-09"}).title
        said.add(direction)
    assert "too early to tell" in said and len(said) > 2
