"""The direction of filters that give up the level, wherever it is read."""

import numpy as np
import pytest

import trendlab
from filters import pipeline
from filters.analysis.long_replay import replay_ends
from filters.analysis.scoring.candidates import SharedReplay
from filters.analysis.turns.direction import real_time_directions, wrong_direction
from filters.core.history import History
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

SHORT = "terms=25,length=8,series=bounded"
KOF = f"dfa:preset=kof,{SHORT}"


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["kof", "difference", "turning-point"])
@pytest.mark.parametrize("revised", [False, True])
def test_both_first_estimates_come_from_the_vintages_own_fit_and_figures(preset, revised):
    series = wavy(100)
    history, method = History(series, 70), parse(f"dfa:preset={preset},{SHORT}").resolved(series)
    if revised:
        history = history.with_rows(
            history.rows + np.random.default_rng(0).normal(size=(31, 100)) * history.known
        )
    expected = [np.sign(method.weights(0, each).values @ np.diff(each.values)[-8:]) for each in history]
    np.testing.assert_array_equal(real_time_directions(pipeline.replay(history, method))[69:], expected)


def test_with_forecasts_it_is_the_change_in_first_estimates_between_refits():
    series = wavy(100)
    vintages = pipeline.replay(series, parse(f"{KOF},forecast=2,order=(1 1 0)"), last=30)
    between = (series.index.month != 12) & (np.arange(100) > vintages.first_end)
    changes = np.sign(np.diff(vintages.first, prepend=np.nan))
    np.testing.assert_array_equal(real_time_directions(vintages)[between], changes[between])


def test_a_marked_shift_counts_in_the_direction():
    series = wavy(100)
    for size in (-50, 50):
        shifted = series.with_values(series.values + size * (np.arange(100) >= 90))
        vintages = pipeline.replay(shifted, parse(KOF), Preparation(shocks=("shift:2007-07",)), 20)
        assert real_time_directions(vintages)[90] == np.sign(size)


def test_the_level_filter_keeps_the_slope_of_its_line():
    vintages = pipeline.replay(wavy(100), parse(f"dfa:{SHORT}"), last=30)
    np.testing.assert_array_equal(
        real_time_directions(vintages)[70:], np.sign(np.diff(vintages.tails(2))[:, 0])
    )


def test_every_kind_of_replay_has_the_same_directions():
    series = wavy(100)
    method = parse(KOF).resolved(series)
    whole = pipeline.replay(series, method, last=30)
    expected = real_time_directions(whole)
    np.testing.assert_array_equal(
        real_time_directions(replay_ends(series, method, last=30, whole=10)), expected
    )
    shared = SharedReplay(History(series, 71), Preparation(), [method], 40)(method)
    np.testing.assert_array_equal(real_time_directions(shared), expected[40:])
    np.testing.assert_array_equal(real_time_directions(whole.as_of(83)), expected[:84])
    then = pipeline.replay(series.head(84), method, last=14)
    np.testing.assert_array_equal(real_time_directions(then), expected[:84])


def test_the_kof_filter_does_not_depend_on_where_zero_lies():
    series = wavy(100)
    high, low = (pipeline.estimate(series.with_values(series.values - by), parse(KOF)) for by in (0, 104))
    np.testing.assert_allclose(high - low, 104, atol=1e-5)


@pytest.mark.slow
def test_the_scoreboard_and_the_false_signals_use_it_and_say_so():
    series = wavy(150)
    study = trendlab.Study(series.to_pandas(), [KOF], score_from="2006", score_to="2010")
    dates = (series.index.year >= 2006) & (series.index.year <= 2010)
    benchmark = pipeline.estimate(series, parse("henderson"))
    said = real_time_directions(pipeline.replay(series, parse(KOF)))
    for name in ("scoreboard", "false-signals"):
        table = study.table(name)
        assert table["wrong_direction"].iloc[0] == pytest.approx(
            wrong_direction(said, benchmark, dates).rates["total"]
        )
        assert "successive-directions" in [note["code"] for note in table.attrs["notes"]]


@pytest.mark.parametrize(("preset", "inverted"), [("turning-point", True), ("kof", False)])
def test_a_filter_that_turns_long_cycles_upside_down_says_so(preset, inverted):
    starts = Series.from_pandas(trendlab.read("example:us-housing-starts")[:"2019"])
    notes = parse(f"dfa:preset={preset}").resolved(starts).notes(starts)
    assert ("inverted" in [note.code for note in notes]) == inverted
