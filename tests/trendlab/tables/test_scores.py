"""The scoreboard, and its agreement with the advice and with the tables of turns."""

import numpy as np
import pytest

import trendlab
from filters import pipeline
from filters.analysis.revisions.revisions import scorecard
from filters.spec import parse
from tests.app import studies
from trendlab.data.examples import load_example
from trendlab.tables import table_named

pytestmark = pytest.mark.slow
SHARED = ["error", "fair_delay", "lasting_delay", "false_turns", "missed_turns"]
SPECS = ["henderson", "henderson:forecast=1,forecaster=ridge"]
PRODUCTION = "example:us-industrial-production"


def held_out(advice):
    first, last = advice.attrs["verdict"].split("held-out scores on ")[1].split(".")[0].split(" to ")
    return {"score_from": first, "score_to": last}


@pytest.mark.parametrize(
    ("source", "options"),
    [(PRODUCTION, {}), (PRODUCTION, {"score_from": "1995", "score_to": "2018"})],
)
def test_the_advices_dates_give_its_figures_in_the_scoreboard_and_the_same_advice(source, options):
    advice = trendlab.Study(source, SPECS, **options).table("advice")
    study = trendlab.Study(source, SPECS, **held_out(advice))
    np.testing.assert_allclose(study.table("scoreboard")[SHARED], advice.loc[SPECS, SHARED].astype(float))
    assert study.table("advice").equals(advice) and advice["recommended"].sum() == 1


@pytest.mark.parametrize(
    "settings",
    [
        {"series": "signal"},
        {"series": "us-unemployment", "against": "us-capacity-utilisation", "benchmark": "against"},
    ],
)
def test_the_advice_is_scored_against_the_benchmark_on_screen(settings):
    settings = settings | {"trend1": "henderson:length=13", "trend2": "", "trend3": ""}
    advice = table_named(studies.study(**settings), "advice")
    board = table_named(studies.study(**settings, **held_out(advice.frame)), "scoreboard").frame
    np.testing.assert_allclose(board[SHARED].iloc[0], advice.frame.loc["henderson", SHARED].astype(float))
    assert ["recommended" in row[0].detail for row in advice.rows] == [True] + [False] * (
        len(advice.rows) - 1
    )
    assert [row[0].text for row in advice.rows if row[-1] == "In use"] == ["Henderson 13"]


def test_the_tables_of_turns_give_the_scoreboards_figures():
    study = trendlab.Study(
        "example:us-housing-starts", ["henderson", "rkhs", "moving-average"], score_to="2019"
    )
    board = study.table("scoreboard")
    assert board.equals(study.compare())
    np.testing.assert_allclose(study.table("deciles")["mean"], board["lasting_delay"])
    np.testing.assert_allclose(study.table("lags")["missed"], board["missed_share"])
    np.testing.assert_allclose(study.table("false-signals")["wrong_direction"][:3], board["wrong_direction"])
    np.testing.assert_allclose(study.table("measures").loc["error"], board["error"])
    assert study.table("criteria").index.equals(study.table("latest-turns").index)


def test_both_delays_and_the_withdrawals_are_those_of_the_turn_history():
    study = trendlab.Study(PRODUCTION, ["henderson"], score_from="2005-01", score_to="2019-12")
    tracks, board = study.table("turn-history"), study.table("scoreboard").iloc[0]
    tracks = tracks[tracks["date"].between("2005-01-01", "2019-12-01")]
    standing = tracks[tracks["withdrawn"].isna()]
    for column, key in (("first_seen", "fair_delay"), ("stable_since", "lasting_delay")):
        months = ((standing[column] - standing["date"]).dt.days / 30.44).round()
        assert months.mean() == pytest.approx(board[key])
    assert (len(tracks) - len(standing)) / 15 == pytest.approx(board["own_false_turns"])


def test_a_filled_month_does_not_earn_the_trailing_average_a_rating():
    series = load_example("us-unemployment").series
    card = scorecard(
        [pipeline.replay(series, parse(spec), last=300) for spec in ("henderson", "moving-average")]
    )
    assert series.filled and card.totals[0] > 0 and card.totals[1] == 0
