"""Gaps, adjustment, lower frequencies and growth reach Python, the command line and the dashboard alike."""

import re

import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from filters.prepare import seasonal
from tests.app.studies import Page, new_jobs, study, workspace
from tests.test_interfaces_agree import command
from trendlab.views import chart_named

pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
JOBS = "example:us-construction-jobs"


def drawn(page, name):
    return next(trace for trace in page.charts["trend"]["data"] if trace["name"] == name)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"adjust": "each"}, "--adjust-each"),
        ({"growth": "year"}, "--growth year"),
        (
            {"adjust": "each", "to": "Q", "how": "sum", "growth": "annualised"},
            "--adjust-each --to Q --how sum --growth annualised",
        ),
    ],
)
def test_the_same_first_estimates(capsys, keywords, flags):
    data = trendlab.read(JOBS, start="2005-02")
    expected = filters.replay(data, "henderson", **keywords)
    pd.testing.assert_frame_equal(trendlab.replay(data, "henderson", **keywords), expected)
    table, _ = command(capsys, "run", JOBS, "--start=2005-02", "-f", "henderson", "--first", *flags.split())
    first = [expected.at[date, date] for date in expected.columns]
    np.testing.assert_allclose(table.first_estimate.dropna(), first, rtol=1e-12)
    page = Page(workspace("us-construction-jobs", start="2005-02", asof="2016-10", **keywords))
    line = drawn(page, page.text("label-1"))
    np.testing.assert_allclose(line["y"], expected["2016-10-01"][line["x"]], rtol=1e-10)
    then, _ = command(
        capsys,
        "run",
        JOBS,
        "--start=2005-02",
        f"--end=2016-{12 if 'to' in keywords else 10}",
        "-f",
        "hp",
        *flags.split(),
    )
    shown = drawn(page, "Data")
    np.testing.assert_allclose(shown["y"], then.value[shown["x"]], rtol=1e-10)


def test_units_titles_and_notes_say_what_was_done():
    found = trendlab.Study(JOBS, ["henderson"], adjust="each", to="A", growth="period")
    assert "US construction jobs, adjusted, annual, growth on the year before" in repr(found)
    assert [note.code for note in found.notes] == ["adjusted-each", "lowered", "growth"]
    assert found.notes[1].text.endswith("Left out, as no complete year: Jan 2019 to Sep 2019.")
    assert study("us-gdp", growth="year").units == "Per cent growth on a year before"
    assert study("us-employment", growth="change").units == "Thousands of jobs, change on the month before"
    assert [note.code for note in trendlab.Study("example:us-gdp", ["hp"], how="sum").notes] == ["idle-how"]


@pytest.mark.parametrize("face", [filters, trendlab])
def test_a_lower_frequency_has_labels_of_its_own(face):
    data = trendlab.read("example:us-employment", start="2015-02", end="2019-11")
    quarters = face.estimate(data.to_period("M"), "hp", to="Q").index
    assert (quarters[0], quarters[-1]) == (pd.Period("2015Q2"), pd.Period("2019Q3"))
    ends = data.set_axis(data.index + pd.offsets.MonthEnd())
    assert face.estimate(ends, "hp", to="Q").index[0] == pd.Timestamp("2015-04-01")


@pytest.mark.parametrize("face", [filters, trendlab])
def test_the_missing_month_of_unemployment_is_not_known_in_its_own_vintage(face):
    data = trendlab.read("example:us-unemployment")
    for given, keywords in ((data, {}), (data.drop(pd.Timestamp("2025-10-01")), {"fill": True})):
        table = face.replay(given, "moving-average:length=2", last=12, **keywords)
        assert table.loc["2025-10-01", ["2025-10-01", "2025-11-01"]].tolist() == pytest.approx([4.4, 4.425])


def test_the_trend_rings_a_filled_month_as_each_vintage_knew_it():
    found = study("us-unemployment")
    for date, expected in (("2025-09", []), ("2025-10", [4.4]), ("2025-11", [4.45])):
        traces = {each["name"]: each for each in chart_named(found, "trend", {"asof": date}).figure["data"]}
        assert list(traces.get("Filled gap", {"y": []})["y"]) == pytest.approx(expected)
        assert traces["Data"]["y"][-1] == pytest.approx(4.5 if date > "2025-10" else 4.4)


def test_a_workspace_saved_before_the_missing_month_opens_with_its_own_figures(tmp_path):
    old = trendlab.read("example:us-unemployment", end="2025-09")
    trendlab.Study(old, ["henderson"]).save(path := tmp_path / "old.json")
    path.write_text(re.sub(r'"upload:[^"]*"', '"us-unemployment"', path.read_text("utf-8")), "utf-8")
    np.testing.assert_array_equal(
        trendlab.Study.open(path).estimates["henderson"], filters.estimate(old, "henderson")
    )


def test_a_slider_does_not_adjust_again(monkeypatch):
    calls, jobs, adjust = [], new_jobs(), seasonal.adjusted_each
    monkeypatch.setattr(seasonal, "adjusted_each", lambda history: calls.append(1) or adjust(history))
    for length in (13, 15):
        Page(workspace("us-drinks-sales", adjust="each", trend1=f"henderson:length={length}"), jobs)
    assert len(calls) == 1


@pytest.mark.slow
def test_the_seasonal_notes_remedy_cures_weekly_data():
    (note,) = trendlab.Study("example:us-petrol", ["henderson"]).notes
    assert (note.code, note.remedy.setting, note.remedy.value) == ("seasonal", "adjust", "each")
    page = Page(workspace("us-petrol", adjust="each", view="brief"))
    assert "seasonal swings" not in " ".join(page.titles)


def test_adjusting_once_keeps_the_releases():
    releases = trendlab.read("example:brazil-gdp", published=True, start="2016")
    expected = filters.replay(releases, "henderson", adjust=True, last=5)
    pd.testing.assert_frame_equal(trendlab.replay(releases, "henderson", adjust=True, last=5), expected)


def test_two_ways_to_adjust_are_refused(capsys):
    _, told = command(capsys, "run", JOBS, "-f", "hp", "--adjust", "--adjust-each", status=2)
    assert "not both" in told
    with pytest.raises(trendlab.TrendlabError, match="True, False or 'each'"):
        trendlab.estimate(JOBS, "hp", adjust="always")


def test_the_command_says_why_a_turn_was_dropped(capsys):
    arguments = ["turns", "example:us-gdp", "-f", "henderson", "--rule", "bry-boschan", "--last", "1"]
    kept, dropped = (command(capsys, *arguments, *more)[0] for more in ([], ["--dropped"]))
    assert kept.date.tolist()[-2:] == ["2019-10-01", "2020-04-01"]
    assert list(dropped) == ["date", "kind", "reason", "explanation"]
    assert "short-phase" in set(dropped.reason) and not set(dropped.date) & set(kept.date)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("adjust", [True, "each"])
def test_the_adjusted_series_is_what_the_filters_see(adjust):
    data = trendlab.read(JOBS, start="2015-06").to_period("M")
    found = trendlab.adjusted(data, adjust=adjust)
    assert found.index.equals(data.index) and found.attrs["units"] == "Thousands of jobs"
    np.testing.assert_allclose(filters.estimate(found, "hp"), filters.estimate(data, "hp", adjust=adjust))
    both = trendlab.adjusted(pd.DataFrame({"a": data, "b": 2 * data}), adjust=adjust)
    np.testing.assert_allclose(both.b, 2 * found)
