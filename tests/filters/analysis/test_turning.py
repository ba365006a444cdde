import numpy as np
import pytest

from filters.analysis.lags import delay_deciles, lag_table
from filters.analysis.publishability import publishability
from filters.analysis.turn_history import TurnHistory, turn_history
from filters.analysis.turning import find_turns, parse_rule, turn_matrix
from filters.errors import TrendlabError
from filters.series import Series
from tests.filters.made_vintages import replayed, written
from tests.samples import wavy

MONTHLY = wavy()


def rule(text=None, question="trend"):
    return parse_rule(text, question, MONTHLY)


def dated(turns):
    return {int(position): int(turns[position]) for position in np.flatnonzero(turns)}


def papers_run_rule(y, k, m):
    """The inequality as printed, which dates the period after the extremum."""
    found = {}
    for t in range(k, len(y) - m):
        for kind in (1, -1):
            z = kind * y
            rises = all(z[i] <= z[i + 1] for i in range(t - k, t - 1))
            if rises and z[t - 1] > z[t] and all(z[i] >= z[i + 1] for i in range(t, t + m)):
                found[t - 1] = kind
    return found


def plain_bry_boschan(y, window, phase, cycle):
    kept = []
    for t in range(window, len(y) - window):
        for kind in (1, -1):
            z = kind * y
            if not (z[t] >= z[t - window : t].max() and z[t] > z[t + 1 : t + window + 1].max()):
                continue
            if not kept:
                kept.append((t, kind))
            elif kept[-1][1] == kind:
                kept[-1] = (t, kind) if z[t] >= z[kept[-1][0]] else kept[-1]
            elif (
                t - kept[-1][0] >= phase
                and z[t] > z[kept[-1][0]]
                and (len(kept) < 2 or t - kept[-2][0] >= cycle)
            ):
                kept.append((t, kind))
            elif len(kept) > 1 and z[t] >= z[kept[-2][0]]:
                kept[-2:] = [(t, kind)]
    return dict(kept)


def test_the_run_rule_dates_the_extremum_and_needs_two_later_values():
    line = np.array([1, 2, 3, 2, 1, 0, 1, 2.0])
    assert dated(find_turns(line, rule())) == {2: 1, 5: -1}
    assert dated(find_turns(line[:-1], rule())) == {2: 1}
    assert rule().least_delay == 2


@pytest.mark.parametrize(("k", "m"), [(1, 0), (2, 2), (3, 0), (3, 1), (6, 4)])
def test_the_run_rule_is_the_papers_inequality(k, m):
    steps = np.random.default_rng(k).integers(-2, 3, 600)
    line = np.cumsum(np.convolve(steps, np.ones(5)))
    line[:4] = line[-3:] = np.nan
    expected = papers_run_rule(line, k, m)
    assert len(expected) > 5
    assert dated(find_turns(line, rule(f"run:k={k},m={m}"))) == expected


def test_bry_boschan_finds_a_sine_and_keeps_the_higher_of_two_close_peaks():
    usual = rule(question="cycle")
    assert dated(find_turns(np.sin(np.arange(76) * np.pi / 20), usual)) == {10: 1, 30: -1, 50: 1, 70: -1}
    line = np.interp(np.arange(50), [0, 10, 16, 22, 40, 49], [0, 5, 1, 6, -4, 0])
    assert dated(find_turns(line, usual)) == {22: 1, 40: -1}


@pytest.mark.parametrize(("window", "phase", "cycle"), [(5, 9, 18), (1, 3, 8), (2, 1, 2)])
def test_bry_boschan_on_every_vintage_equals_a_plain_loop_and_obeys_its_limits(window, phase, cycle):
    vintages = replayed(wavy(220), "hp:output=cycle", last=90)
    matrix = turn_matrix(vintages, rule(f"bry-boschan:window={window},phase={phase},cycle={cycle}"))
    for row in range(0, 90, 8):
        assert dated(matrix[row]) == plain_bry_boschan(vintages.rows[row], window, phase, cycle)
        dates = np.flatnonzero(matrix[row])
        assert (np.diff(matrix[row, dates]) != 0).all()
        assert np.diff(dates).min() >= phase and (dates[2:] - dates[:-2]).min() >= cycle


@pytest.mark.parametrize("text", ["run", "bry-boschan"])
def test_rounding_error_and_short_lines_have_no_turns(text):
    assert not find_turns(100 + 1e-14 * np.random.default_rng(0).normal(size=200), rule(text)).any()
    assert not turn_matrix(replayed(Series.regular(np.arange(150) * 0.1 + 7), "cf"), rule(text)).any()
    for line in ([], [1.0], [1.0, 2.0, 1.0], [np.nan] * 30):
        assert not find_turns(np.array(line), rule(text)).any()


@pytest.mark.parametrize(
    ("spec", "log"), [("henderson", False), ("henderson", True), ("double-hp", True), ("bk", False)]
)
def test_a_vintages_turns_do_not_depend_on_later_data(spec, log):
    vintages = replayed(MONTHLY, spec, log=log)
    usual = rule(question=vintages.question)
    then = turn_matrix(replayed(MONTHLY.head(140), spec, log=log), usual)
    assert then.any()
    np.testing.assert_array_equal(turn_matrix(vintages, usual)[: len(then), :140], then)


def test_defaults_follow_the_question_and_the_frequency():
    assert rule().spec == "run:k=3,m=1,tolerance=3"
    assert rule(question="cycle").spec == "bry-boschan:window=5,phase=9,cycle=18,tolerance=6"
    quarterly = parse_rule(None, "cycle", wavy(frequency="Q"))
    assert (quarterly.window, quarterly.phase, quarterly.cycle) == (2, 3, 6)
    assert "2 quarters later at the earliest" in quarterly.description
    assert rule(rule("Run: m=4, tolerance=0").spec) == rule("run:m=4,tolerance=0") != rule()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("zigzag", "no turning-point rule"),
        ("run:window=5", "no setting"),
        ("run:k=0", "from 1 to"),
        ("run:k=2.5", "whole number"),
        ("run:m=-1", "from 0"),
        ("run:k", "no value"),
        ("run:k=" + "9" * 4900, "from 1"),
    ],
    ids=range(7),
)
def test_bad_rules_are_refused(text, cause):
    with pytest.raises(TrendlabError, match=cause):
        rule(text)


@pytest.fixture
def story():
    """Vintages end at 10 to 39. A peak at 12 wavers, a trough moves from 19 to 20, two peaks vanish."""
    shown = {
        (12, 1): [15, 16, *range(19, 40)],
        (19, -1): [21, 22],
        (20, -1): range(23, 40),
        (26, 1): [28],
        (27, 1): [29, 30],
        (37, 1): [39],
    }
    matrix = np.zeros((30, 40), np.int8)
    for (date, kind), ends in shown.items():
        matrix[np.array(ends) - 10, date] = kind
    return TurnHistory(written([np.arange(size) for size in range(11, 41)], settling=2), rule(), matrix)


def line_of(turns):
    line = np.zeros(40, np.int8)
    line[list(turns)] = list(turns.values())
    return line


def test_runs_and_their_fates(story):
    runs = story.runs()
    assert list(zip(runs.positions, runs.since, runs.until, runs.fates, strict=True)) == [
        (12, 15, 16, "stands"),
        (12, 19, 39, "stands"),
        (19, 21, 22, "moved"),
        (20, 23, 39, "stands"),
        (26, 28, 28, "withdrawn"),
        (27, 29, 30, "withdrawn"),
        (37, 39, 39, "stands"),
    ]


def test_both_delays_leave_out_a_turn_that_is_still_provisional(story):
    delays = story.delays()
    assert (delays.positions.tolist(), delays.first.tolist(), delays.lasting.tolist()) == (
        [12, 20],
        [3, 3],
        [7, 3],
    )


def test_delays_run_from_the_benchmarks_date_and_a_missed_turn_is_charged(story):
    delays = story.delays(line_of({11: 1, 15: 1, 18: -1, 30: -1}))
    assert delays.found_at.tolist() == [12, -1, 20, -1]
    assert delays.charged().tolist() == [4, 12, 5, 12]
    assert delays.charged(lasting=True).tolist() == [8, 12, 5, 12]
    assert lag_table(delays).counts.tolist() == [0, 0, 1, 1, 2]
    assert lag_table(delays, story.delays()).percentages == pytest.approx(np.array([0, 2, 1, 1, 2]) / 0.06)
    deciles = delay_deciles(delays)
    assert (deciles.values[[0, 5, 10]].tolist(), deciles.mean, deciles.missed) == ([5, 10, 12], 9.25, 2)


def test_a_wandering_false_turn_counts_once(story):
    assert dated(story.false_turns()) == {26: 1}
    assert dated(story.false_turns(line_of({25: 1}))) == {12: 1, 19: -1}


def test_survival_counts_turns_shown_at_the_same_age(story):
    record = story.survival()
    # Shown two months after their date: the trough at 19, which moved, and the peaks at 26 and 27.
    assert (record.position, record.age, record.count, record.stood, record.exactly) == (37, 2, 3, 1, 0)


def test_a_ripple_is_two_turns_of_a_kind_within_ten_months(story):
    latest = line_of({5: 1, 9: -1, 15: 1, 20: -1, 26: 1})
    assert np.flatnonzero(TurnHistory(story.vintages, story.rule, latest[None]).ripples()).tolist() == [15]


def test_the_ons_criteria(story):
    speed, false, _ = publishability(story)
    assert (speed.value, speed.met) == (2, True)
    assert (false.value, false.met) == (pytest.approx(12 / 26), True)
    assert publishability(story, line_of({30: -1}))[0].met is False
    noisy, smooth = np.random.default_rng(0).normal(size=90), np.sin(np.arange(90) / 9)
    verdicts = [
        publishability(turn_history(replayed(Series.regular(y)), rule()))[2].met for y in (noisy, smooth)
    ]
    assert verdicts == [True, False]


def test_without_turns_there_are_blanks_and_no_verdict():
    history = turn_history(replayed(Series.regular(np.arange(14.0))), rule())
    assert history.survival() is None and not history.runs().positions.size
    assert (
        np.isnan(lag_table(history.delays()).percentages).all() and delay_deciles(history.delays()).count == 0
    )
    assert [criterion.met for criterion in publishability(history)] == [None, None, False]
