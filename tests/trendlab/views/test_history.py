"""The estimation history, turn by turn."""

import json

import numpy as np
import pytest

import trendlab
from tests.app.studies import Page, study, workspace
from trendlab.views import chart_named
from trendlab.views.history import History
from trendlab.views.turns import Turns

PRODUCTION = "us-industrial-production"
PAIR = {"trend1": "henderson", "trend2": "rkhs", "trend3": ""}


def points(chart, name, turn):
    (trace,) = (each for each in chart.figure["data"] if each["name"] == name)
    return [at for at, each in enumerate(trace["meta"]["Turn"]) if each == turn], trace


def test_the_2007_peak_is_drawn_as_the_vintages_had_it():
    chart = chart_named(study(PRODUCTION, **PAIR), "turn-rows", {})
    assert chart.title.startswith("RKHS 13 response saw the peak of Dec 2007 first, in Feb 2008")
    for label, spec in (("Henderson 13", "henderson"), ("RKHS 13 response", "rkhs")):
        turns = trendlab.turning_points(f"example:{PRODUCTION}", spec, end="2009-12", last=30)
        peaks = turns[(turns.kind == "peak") & turns.date.between("2007-09", "2008-03")]
        ages, off = (12 * (each.dt.year - 2007) + each.dt.month - 12 for each in (peaks.vintage, peaks.date))
        (at,), seen = points(chart, f"{label}, first seen", "peak of Dec 2007")
        assert seen["x"][at] == ages.iloc[0]
        assert int(seen["text"][at].replace("−", "-").strip() or 0) == off.iloc[0]
        (at, _), bar = points(chart, f"{label}, stays put", "peak of Dec 2007")
        assert bar["x"][at] == ages[off != 0].max() + 1
    assert json.loads(bar["customdata"][at]) == {"turn": "2007-12-01", "asof": "2008-06-01"}


def test_the_rows_agree_with_the_delays_and_hold_every_track_once():
    turns = Turns(study())
    rows = History(turns).rows
    for number, (run, delays) in enumerate(turns.delays):
        seen = {row.position: row.lanes[number].first_seen for row in rows if row.confirmed}
        np.testing.assert_array_equal(
            [np.nan if seen[at] is None else seen[at] - at for at in delays.positions], delays.first_seen
        )
        drawn = [track for row in rows for track in row.lanes[number].drawn]
        dates = turns.histories[number][1].tracks.dates
        assert len(drawn) == len(set(drawn))
        assert set(drawn) >= set(np.flatnonzero(dates > run.vintages.first_end + turns.rule.tolerance))


def test_the_largest_turns_hold_the_boom_and_the_bust_and_fit_the_screen():
    history = History(Turns(study(**PAIR)))
    shown = [history.turns.study.series.label(row.position) for row in history.shown]
    assert {"Nov 2005", "Mar 2009", "Feb 2022"} <= set(shown) and history.chart().height <= 620


def test_a_clicked_turn_shows_the_vintages_round_it():
    page = Page(workspace(PRODUCTION, view="turns", turn="2007-12-01", asof="2008-06-01", **PAIR))
    assert list(page.charts) == ["history", "turn-vintages", "odds"]
    trace = next(
        each for each in page.charts["turn-vintages"]["data"] if each["name"] == "Henderson 13, vintages"
    )
    expected = trendlab.replay(f"example:{PRODUCTION}", "henderson", end="2008-06", last=7)
    drawn = [each for each in zip(trace["meta"]["Vintage"], trace["x"], trace["y"], strict=True) if each[2]]
    assert len({vintage for vintage, _, _ in drawn}) == 7
    assert [y for _, _, y in drawn] == pytest.approx([expected.loc[x, vintage] for vintage, x, _ in drawn])


@pytest.mark.parametrize(
    "more",
    [
        {"turn": "soon"},
        {"turn": "1900"},
        {"turn": "2050"},
        {"turn": "2007-12", "asof": "2007-06", "later": "true"},
        {"asof": "1959-01", "turn": "1959-06"},
        {"vintages": "1", "turn": "2026-07"},
        {"history_turns": "all", "turns_benchmark": "own", "asof": "2008-06", "later": "true"},
        {"question": "cycle", "cycle1": "bk", "cycle2": "", "cycle3": "", "turn": "2007-12"},
        {"history_form": "triangle", "turn": "2020-05"},
    ],
    ids=str,
)
def test_odd_dates_and_settings_still_draw(more):
    page = Page(workspace(PRODUCTION, view="turns", odds_paused="true", **(PAIR | more)))
    assert "history" in page.charts and all(page.titles)
