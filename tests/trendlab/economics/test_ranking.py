"""Ranking a file by its leads, and the lead of one series."""

import numpy as np
import pandas as pd
import pytest

import trendlab
from filters.analysis.lead_search import Search
from tests.shared import real_series
from trendlab import Study, TrendlabError
from trendlab.economics.leading import Leading
from trendlab.study.analysis import Analysis
from trendlab.study.switching import changed
from trendlab.study.workspace import OPENING, Workspace

pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
DATES = pd.date_range("1970", periods=480, freq="MS")
STARTS, GDP = "example:us-housing-starts", "example:us-gdp"


def walks(count, seed):
    values = np.random.default_rng(seed).normal(size=(len(DATES) + 24, count)).cumsum(axis=0)
    return pd.DataFrame(values, columns=[f"s{number}" for number in range(count)])


@pytest.fixture(scope="module")
def planted():
    frame = walks(8, 3)
    truth, noise = frame.pop("s0"), 0.2 * frame
    frame["early"], frame["mirrored"] = truth.shift(-9) + noise["s1"], noise["s2"] - truth.shift(-5)
    frame["behind"] = truth.shift(6).bfill() + noise["s3"]
    frame["faded"] = truth.shift(-12).where(frame.index < 320, frame["s4"] - frame["s4"][320] + truth[332])
    return frame[: len(DATES)].set_axis(DATES), truth[: len(DATES)].set_axis(DATES).rename("reference")


def test_planted_leads_are_found_and_one_that_fades_is_not_confirmed(planted):
    found = trendlab.leads(*planted)
    assert set(found.index[found["leads"]]) == set(found.index[:3]) == {"early", "mirrored", "faded"}
    assert found.loc[["early", "mirrored", "faded", "behind"], "lead"].tolist() == [9, 5, 12, -6]
    assert found.loc[["early", "mirrored", "faded"], "inverted"].tolist() == [False, True, False]
    assert set(found.index[found["confirmed"]]) == {"early", "mirrored"}
    assert found.loc["early", "real_time_lead"] <= found.loc["early", "later_lead"] - 5


def test_the_ranking_knows_nothing_of_the_later_years(planted):
    frame, reference = planted
    other, later = frame.copy(), frame.index >= "1995"
    other.loc[later] = frame.loc[later].to_numpy()[::-1]
    columns = ["rank", "lead", "correlation", "inverted", "p_value", "leads"]
    one = trendlab.leads(frame, reference, score_from="1995", last=1)
    two = trendlab.leads(other, reference.where(~later, -reference), score_from="1995", last=1)
    pd.testing.assert_frame_equal(one[columns], two[columns])


def test_a_row_is_what_lead_says_of_that_series(planted):
    frame, reference = planted
    row = trendlab.leads(frame.assign(reference=reference), "reference", score_from="1995").loc["early"]
    earlier = trendlab.lead(frame["early"], reference, end="1994")
    assert (row["lead"], row["correlation"]) == (earlier.lead, pytest.approx(earlier.correlation.max()))
    later = trendlab.lead(frame["early"], reference, score_from="1995")
    assert row["real_time_lead"] == later.turns["real_time_lead"].median()
    assert row["extra"] == len(later.extra_turns)


def test_the_search_gives_plain_correlations():
    x, y = walks(2, 0).to_numpy().T[:, :200]
    found = Search(y).correlations(x, np.ones(200, bool), np.array([-3, 0, 7]))[0]
    expected = [pd.Series(x).shift(lead).corr(pd.Series(y)) for lead in (-3, 0, 7)]
    np.testing.assert_allclose(found, expected)


@pytest.mark.slow
def test_the_best_of_many_unrelated_series_is_seldom_beyond_chance():
    frames = (walks(21, seed)[:240].set_axis(DATES[:240]) for seed in range(20))
    lowest = [trendlab.leads(frame, "s0", last=1)["p_value"].min() for frame in frames]
    assert np.mean(np.array(lowest) <= 0.05) <= 0.15


def test_bad_series_are_left_out_and_a_bad_split_is_refused(planted):
    frame, reference = planted
    found = trendlab.leads(frame[["early", "s1"]].assign(flat=1.0), reference)
    assert sorted(found.index) == ["early", "s1"]
    assert any("flat" in note["text"] for note in found.attrs["notes"])
    with pytest.raises(TrendlabError, match="Start the later years between"):
        trendlab.leads(frame, reference, score_from="1972")


def test_the_default_split_follows_a_file_shorter_than_its_reference(planted):
    frame, reference = planted
    assert trendlab.leads(frame[300:], reference, last=1).loc["early", "lead"] == 9


def test_a_band_in_months_becomes_one_in_quarters():
    found = trendlab.lead(STARTS, GDP, "double-hp:low=18,high=96", log=True)
    quarters = trendlab.lead(STARTS, GDP, "double-hp:low=6,high=32", log=True, to="Q")
    pd.testing.assert_series_equal(found.correlation, quarters.correlation)


def test_swapped_series_keep_their_preparation():
    def on_screen(settings, first, second):
        settings = changed(settings, {"series": first}, False) | {"against": second}
        return settings, Leading.of(Analysis(Workspace(settings=settings)))

    start = OPENING | {"view": "turns", "question": "cycle", "cycle1": "double-hp"}
    settings, one = on_screen(start, "us-gdp", "us-housing-starts")
    _, other = on_screen(settings, "us-housing-starts", "us-gdp")
    np.testing.assert_allclose(one.correlation.values, other.correlation.values[::-1])
    gdp, starts = Study(GDP, "double-hp", log=True), Study(STARTS, "double-hp")
    np.testing.assert_allclose(trendlab.lead(gdp, starts).correlation, one.correlation.values)
    np.testing.assert_allclose(trendlab.lead(starts, gdp).correlation, other.correlation.values)


def test_a_finished_composite_is_cautioned(planted):
    frame, reference = planted
    options = {"combine": "composite", "weights": {"early": 1, "mirrored": -1}}
    finished = trendlab.lead(trendlab.estimate(frame, "double-hp", **options), reference, "none")
    true = trendlab.lead(frame, reference, **options)
    assert ["hindsight" in {note.code for note in each.notes} for each in (finished, true)] == [True, False]
    assert true.turns["real_time_lead"].mean() < finished.turns["real_time_lead"].mean()


def test_late_and_withdrawn_turns_are_counted_apart(planted):
    _, reference = planted
    found = trendlab.lead(reference.shift(15).dropna(), reference)
    assert len(found.late_turns) == found.turns["lead"].count() > 10
    assert "matched 0 of" in repr(found)
    tracks = trendlab.turn_history(reference.shift(15).dropna(), "double-hp")
    assert 0 < len(found.withdrawn_turns) <= tracks["withdrawn"].count()


def test_a_trough_before_its_peak_is_refused():
    dates = pd.DataFrame({"peak": ["1990-07", "2001-11"], "trough": ["1991-03", "2001-03"]})
    with pytest.raises(TrendlabError, match=r"Row 3 .* trough before its peak"):
        Study(GDP, reference=dates)
    upturns = pd.DataFrame({"trough": ["1991-03", "2001-11"], "peak": ["2001-03", "2007-12"]})
    assert Study(GDP, "none", reference=upturns, rule="bbq").table("reference")["matched"].iloc[0] > 0


@pytest.mark.slow
def test_housing_leads_us_production():
    found = trendlab.leads(real_series("fred_md_2026_01"), "INDPRO", log=True, score_from="2000", fill=True)
    assert found.loc["PERMIT", "leads"]
    assert not found.loc["PAYEMS", "leads"]
