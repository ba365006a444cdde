"""The odds, the ranges' warning and the fair delay, as each face gives them."""

import io

import numpy as np
import pandas as pd
import pytest

import trendlab
from app.cli import main
from filters import pipeline
from filters.analysis import long_replay
from tests.app.studies import Page, study, workspace
from tests.samples import wavy
from trendlab.study.analysis import Analysis
from trendlab.study.ranges import ranges_of
from trendlab.views.odds import OddsView

ALONE = {"trend2": "", "trend3": ""}


def test_python_the_command_and_the_chart_give_the_same_odds(capsys):
    table = trendlab.odds("example:us-housing-starts", "henderson", last=24)
    assert list(table) == ["rising", "peak", "trough", "above"] and table.index.name == "vintage"
    assert table.index[-1] == trendlab.read("example:us-housing-starts").index[-1] and len(table) == 24
    with pytest.raises(SystemExit, match="0"):
        main(["odds", "example:us-housing-starts", "-f", "henderson", "--last", "24"])
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="vintage", parse_dates=True)
    np.testing.assert_allclose(printed, table)
    figure = trendlab.Study("example:us-housing-starts", ["henderson"]).plot("odds", odds_of="rising")
    np.testing.assert_allclose(figure.data[-1].y[-24:], 100 * table.rising)


def test_the_benchmark_stands_in_for_a_filter_that_is_never_revised_on_every_face():
    series = wavy(100)
    with pytest.warns(trendlab.TrendlabWarning, match="never revised"):
        table = trendlab.odds(series.to_pandas(), "moving-average", last=3, benchmark="rkhs")
    np.testing.assert_array_equal(table, trendlab.odds(series.to_pandas(), "rkhs", last=3))
    assert "Henderson 13" in Page(workspace(series, view="turns", odds_filter="3")).text("odds-body")


def test_too_short_a_record_says_so():
    with pytest.raises(trendlab.TrendlabError, match="too early to give odds"):
        trendlab.odds(wavy(30).to_pandas(), "henderson")
    assert "too early to give odds" in Page(workspace(wavy(30), view="turns")).text("odds-body")
    young = Page(workspace(wavy(40), view="turns", odds_details="true"))
    assert young.text("odds-record-title").startswith("Too few")
    assert young.text("calls-title") == "No past call is old enough to be judged"


@pytest.mark.slow
def test_a_lower_threshold_buys_speed_with_false_alarms():
    record = OddsView(study()).record
    eager, wary = record.calls(0.5), record.calls(0.9)
    assert eager.delay < wary.delay and eager.false_a_year > wary.false_a_year
    title = Page(workspace(view="turns", threshold="50")).text("calls-title")
    assert (
        f"50% first saw turns after {eager.delay:.1f} months" in title
        and f"{eager.false_a_year:.2f}" in title
    )


@pytest.mark.parametrize(
    ("values", "shown", "words"),
    [
        (np.arange(100.0), "rising", "was almost certainly rising: the odds are over 99%"),
        (-np.arange(100.0), "rising", "was almost certainly falling: the odds are over 99%"),
        (np.arange(100.0), "turn", "almost certainly did not turn"),
        (
            -((np.arange(100.0) - 95) ** 2),
            "turn",
            "still too small to count as a turn: odds of over 99% for a peak",
        ),
    ],
)
def test_the_title_follows_the_odds(values, shown, words):
    assert words in OddsView(study(wavy(100).with_values(values), odds_of=shown, **ALONE)).chart().title


@pytest.mark.slow
def test_the_rest_of_the_view_comes_on_demand_or_with_a_link_that_sets_it():
    assert list(Page(workspace(wavy(), view="turns")).charts) == ["history", "odds"]
    for settings in ({"odds_details": "true"}, {"threshold": "50"}):
        assert {"calls", "odds-record"} < set(Page(workspace(wavy(), view="turns", **settings)).charts)
    for settings in ({"turn_details": "true"}, {"rule": "bbq"}):
        assert "delays" in Page(workspace(wavy(), view="turns", **settings)).charts


def test_sentences_hold_for_one_filter_and_for_ties():
    twins = {"trend2": "henderson", "trend3": "", "turn_details": "true", "advice_paused": "true"}
    turns, compared = (Page(workspace(wavy(200), view=view, **twins)) for view in ("turns", "compare"))
    assert "was as quick" in turns.text("delays-title") and "equally often" in turns.text("direction-title")
    assert "did equally well" in compared.text("scoreboard-title")
    alone = Page(workspace(wavy(200), view="compare", advice_paused="true", **ALONE))
    assert "saw turns after" in alone.text("scoreboard-title") and "missed none of" in alone.titles[0]
    assert "≈" not in alone.text("scoreboard-body")


def test_the_title_on_first_estimates_covers_the_dates_of_its_chart():
    cards = {"cycle1": "hp", "cycle2": "cf", "cycle3": "hamilton"}
    titles = Page(workspace("us-gdp", question="cycle", log="true", **cards)).titles
    title = next(each for each in titles if each.startswith("First estimates"))
    assert "for 2001 Q2 to 2019" in title and title.index("Hamilton") < title.index(" and ")


def test_the_time_to_see_a_turn_leaves_out_the_missed_ones():
    table = trendlab.compare("example:us-gdp", ["hp:output=cycle", "cf"], log=True)
    assert table.fair_delay.max() < 8 < table.delay.max() and list(table)[-1] == "fair_delay"


def test_a_poor_record_of_ranges_is_a_warning():
    with pytest.warns(trendlab.TrendlabWarning) as caught:
        table = trendlab.trumpet("example:us-construction-jobs", "double-hp")
    assert "poor-ranges" in [note["code"] for note in table.attrs["notes"]]
    assert any(f"held only {table.coverage.iloc[-1]:.0%}" in str(each.message) for each in caught)


def test_a_replay_too_long_to_keep_gives_the_same_range_and_scores(monkeypatch):
    series, spec = wavy(500), "hp:cutoff=100"

    def results():
        scene = study(series, trend1=spec, **ALONE)
        band, record = ranges_of(scene, scene.methods[1], 0.9)
        return [*band.upper, *record.hits, trendlab.compare(series.to_pandas(), [spec]).error.iloc[0]]

    whole = results()
    for owner in (pipeline, trendlab.study.evaluation):
        monkeypatch.setattr(owner, "MOST_CELLS", 30_000)
    monkeypatch.setattr(Analysis, "most_cells", 30_000)
    monkeypatch.setattr(long_replay, "_STRETCH_CELLS", 30_000)
    np.testing.assert_allclose(results(), whole)
