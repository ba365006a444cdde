import numpy as np
import pytest

from filters.analysis.scoring.measures import MEASURES
from filters.analysis.scoring.scoreboard import Scoring, compare, scoreboard
from filters.analysis.scoring.tables import board_table
from filters.analysis.turns.turn_history import turn_history
from filters.errors import TrendlabError
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.filters.made_vintages import replayed, written
from tests.samples import wavy

QUICK = Scoring(resamples=0)


def board_of(series, *specs, **options):
    return compare(series, [parse(spec) for spec in specs], **options)


def test_distances_on_a_case_worked_by_hand():
    revised = written([[10, 9], [10, 10, 22], [10, 10, 20, 30]], settling=1)
    lagging = written([[8, 8], [8, 8, 10], [8, 8, 10, 20]], settling=0)
    board = scoreboard([revised, lagging], ["a", "b"], QUICK, np.array([10, 12, 16, 99.0]))
    # The last date is provisional. Revisions are +1 and −2; errors +3 and −6, then +4 and +6.
    assert board.positions.tolist() == [1, 2]
    expected = {
        "revision": [1.5, 0],
        "revision_mse": [2.5, 0],
        "revision_rmse": [2.5**0.5, 0],
        "revision_bias": [-0.5, 0],
        "revision_mape": [10, 0],
        "revision_mspe": [100, 0],
        "error": [22.5**0.5, 26**0.5],
        "error_mse": [22.5, 26],
        "error_mae": [4.5, 5],
        "error_bias": [-1.5, 5],
        "error_mape": [31.25, (100 / 3 + 37.5) / 2],
        "error_mspe": [(25**2 + 37.5**2) / 2, ((100 / 3) ** 2 + 37.5**2) / 2],
        "wrong_direction": [50, 50],
        "own_wrong_direction": [50, 0],
    }
    assert {key: board[key].tolist() for key in expected} == {
        key: pytest.approx(v) for key, v in expected.items()
    }
    assert board.ratio("error_mse") == pytest.approx([1, 26 / 22.5])
    assert np.isnan(board["delay"]).all() and board.chance is None


def test_the_fair_delay_runs_to_the_first_call_near_the_date_and_skips_missed_turns():
    line = np.interp(np.arange(50), [0, 10, 25, 49], [0, 10, -5, 19])
    lines = [line[:size].copy() for size in range(5, 51)]
    for each in lines:
        each[25:] = -5 - np.arange(len(each[25:]))
    # The vintages that end at 11 to 14 put the peak at 9; the trough at 25 is never shown.
    for each in lines[7:11]:
        each[9] = 11
    board = scoreboard([written(lines, settling=6)], [""], QUICK, line)
    assert (board["fair_delay"][0], board["missed_turns"][0], board["delay"][0]) == (1, 1, (5 + 12) / 2)
    assert list(board_table(board, ["a"]))[-2:] == ["could_be_chance", "fair_delay"]


def test_a_trailing_average_of_a_sine_is_late_by_half_its_length():
    wave = 10 + np.sin(np.arange(205) * np.pi / 20)
    board = board_of(
        Series.regular(wave), "moving-average:length=5", "moving-average:length=11", benchmark=wave
    )
    # Turns at 10, 30 … 190. The shorter is 2 late and needs 2 more; the longer is 5 late: too far.
    assert board.turn_count == 10
    assert (board["delay"].tolist(), board["lasting_delay"].tolist()) == ([4, 12], [4, 12])
    np.testing.assert_array_equal(board["fair_delay"], [4, np.nan])
    assert (board["own_delay"].tolist(), board["own_lasting_delay"].tolist()) == ([2, 2], [2, 2])
    assert (board["missed_turns"].tolist(), board["missed_share"].tolist()) == ([0, 10], [0, 100])
    assert board["false_turns"] == pytest.approx([0, 10 / (193 / 12)])
    assert board["wrong_delays"] == pytest.approx(board["wrong_direction"])
    assert board["wrong_direction"][0] == pytest.approx(100 * 20 / 195)
    for key in ("own_false_turns", "ripples", "wrong_alarms", "wrong_anticipations"):
        assert not board[key].any()


def test_turn_counts_are_those_of_the_history():
    vintages = replayed(Series.regular(np.random.default_rng(2).normal(size=300)))
    board = scoreboard([vintages], ["a"], QUICK)
    history = turn_history(vintages, board.rule)
    assert board["ripples"][0] == (history.ripples() & history.settled).sum() > 0
    assert board["own_false_turns"][0] * history.settled.sum() / 12 == pytest.approx(
        history.withdrawals(history.settled).sum()
    )
    assert np.isnan(board["revision_mape"][0])


@pytest.mark.parametrize("seed", range(5))
def test_a_lagging_filter_that_is_never_revised_does_not_come_out_on_top(seed):
    trailing = [f"moving-average:length={length}" for length in (3, 6, 12, 36)]
    board = board_of(wavy(400, seed), *trailing, "henderson", scoring=QUICK)
    assert not board["revision"][:4].any() and board.ranks[-1] == 1
    cycles = board_of(wavy(400, seed), "bk", "cf", "hp", scoring=QUICK)
    assert cycles["revision"][0] == 0 and cycles.ranks[0] > cycles.ranks[1]


def test_the_baseline_changes_ratios_but_not_ranks():
    boards = [board_of(wavy(), "henderson", "rkhs", "fst", scoring=Scoring(baseline=row)) for row in (0, 2)]
    assert boards[1].ratio("error")[2] == boards[1].overall[2] == 1
    assert boards[0].ranks.tolist() == boards[1].ranks.tolist()
    assert list(boards[0].to_pandas()) == ["rank", "overall", *(measure.key for measure in MEASURES)]


def test_the_period_can_leave_out_2020_and_the_dates_that_lean_on_it():
    series = wavy(300)
    shocked = series.with_values(series.values - 50 * (series.index.year == 2020))
    scoring = Scoring(start="2010", end="2022", without_2020=True, resamples=0)
    calm, wild = (board_of(each, "henderson", scoring=scoring) for each in (series, shocked))
    assert calm.positions.tolist() == [*range(120, 234), *range(258, 276)]
    assert wild["error"] == pytest.approx(calm["error"])


def test_a_plain_gap_is_not_chance_and_a_twin_always_is():
    board = board_of(wavy(400), "henderson", "henderson", "moving-average:length=12")
    assert board.chance[1].all() and not board.chance[0].any() and not board.by_chance("error")[2]
    np.testing.assert_array_equal(
        board.chance, board_of(wavy(400), "henderson", "henderson", "moving-average:length=12").chance
    )


def test_equally_good_filters_are_seldom_told_apart():
    random, told_apart = np.random.default_rng(0), 0
    for _ in range(100):
        errors = [np.convolve(random.normal(size=163), np.ones(4), "valid") for _ in range(2)]
        pair = [written([line[:size] for size in range(1, 161)], settling=4) for line in errors]
        told_apart += not scoreboard(pair, "ab", Scoring(resamples=100), np.zeros(160)).by_chance("error")[1]
    assert 1 <= told_apart <= 12


@pytest.mark.parametrize(("frequency", "size"), [("Q", 120), ("A", 40), ("W", 300), ("D", 400), ("M", 20)])
def test_every_frequency_and_a_short_series_can_be_scored(frequency, size):
    board = board_of(
        wavy(size, frequency=frequency), "henderson", "moving-average", preparation=Preparation(log=True)
    )
    assert (board["error"] > 0).all() and np.isfinite(board.overall).all()


def test_huge_values_do_not_overflow():
    series = wavy()
    small, huge = (
        board_of(series.with_values(series.values * size), "henderson", "rkhs") for size in (1, 1e97)
    )
    np.testing.assert_allclose(huge.overall, small.overall)
    np.testing.assert_array_equal(huge.chance, small.chance)


@pytest.mark.parametrize(
    ("specs", "options", "cause"),
    [
        ([], {}, "no filter"),
        (["henderson", "cf"], {}, "not a cycle"),
        (["hp"], {"last": 20}, "to settle"),
        (["henderson"], {"scoring": Scoring(start="2030")}, "widen the period"),
        (["henderson"], {"scoring": Scoring(baseline=1)}, "baseline"),
        (["henderson"], {"scoring": Scoring(resamples=10**9)}, "resamples"),
        (["henderson"], {"benchmark": np.zeros(3)}, "one value for each"),
        (["henderson"], {"benchmark": parse("henderson:length=201")}, "benchmark cannot"),
    ],
)
def test_what_cannot_be_scored_is_refused(specs, options, cause):
    with pytest.raises(TrendlabError, match=cause):
        board_of(wavy(), *specs, **options)
