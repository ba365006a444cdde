from itertools import pairwise

import numpy as np
import pytest

from filters import pipeline
from filters.analysis.scoring.publishability import publishability
from filters.analysis.turns.dropped_turns import dropped_turns
from filters.analysis.turns.lags import delay_deciles, lag_table
from filters.analysis.turns.turn_history import TurnHistory, turn_history
from filters.analysis.turns.turning import find_turns, parse_rule, turn_matrix
from filters.errors import TrendlabError
from filters.series import Series
from filters.spec import parse
from tests.filters.made_vintages import replayed, written
from tests.samples import wavy
from tests.shared import reference
from trendlab.data.examples import load_example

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
    return without_passed_ends(y, kept)


def without_passed_ends(y, kept):
    while kept and np.nanmax(kept[-1][1] * y[kept[-1][0] :]) > kept[-1][1] * y[kept[-1][0]]:
        kept.pop()
    while kept and np.nanmax(kept[0][1] * y[: kept[0][0]]) > kept[0][1] * y[kept[0][0]]:
        kept.pop(0)
    return dict(kept)


def plain_bbq(y):
    kept = [
        (t, kind)
        for t in range(2, len(y) - 2)
        for kind in (1, -1)
        if kind * y[t] == (kind * y[t - 2 : t + 3]).max()
    ]

    def lesser(a, b):
        return min(a, b, key=lambda turn: turn[1] * y[turn[0]])

    while True:
        pairs = list(pairwise(kept))
        faults = [lesser(a, b) for a, b in pairs if a[1] == b[1]]
        faults += [b for a, b in pairs if b[1] < 0 and y[b[0]] > y[a[0]]]
        faults += [lesser(a, b) for a, b in zip(kept, kept[2:], strict=False) if b[0] - a[0] < 5]
        faults += [b for a, b in pairs if b[0] - a[0] < 2]
        faults += [b for a, b in pairs if b[1] > 0 and y[b[0]] < y[a[0]]]
        if not faults:
            return without_passed_ends(y, kept)
        kept.remove(faults[0])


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


def test_bbq_gives_the_published_dates():
    table = reference("bbq_iran")
    bbq = parse_rule("bbq", "trend", wavy(frequency="Q"))
    assert bbq.spec == "bbq:window=2,phase=2,cycle=5,tolerance=1"
    expected = table.turn.dropna().map({"peak": 1, "trough": -1}).to_dict()
    assert dated(find_turns(table.cycle.to_numpy(), bbq)) == expected and len(expected) == 17


def test_bbq_on_many_lines_equals_a_plain_loop():
    random = np.random.default_rng(3)
    lines = random.uniform(-1, 1, (150, 90)).cumsum(axis=1) + random.uniform(-1, 1, (150, 90))
    marks = parse_rule("bbq", "trend", wavy(frequency="Q")).mark(lines, np.zeros((1, 1)))
    assert [dated(turns) for turns in marks] == [plain_bbq(line) for line in lines]


@pytest.mark.parametrize(
    ("name", "start", "expected"),
    [
        ("us-gdp", "", ["2019 Q4", "2020 Q2"]),
        ("us-gdp", "2012", ["2019 Q4", "2020 Q2"]),
        ("us-employment", "", ["Nov 2019", "Jun 2020"]),
        ("us-retail-sales", "", ["Jun 2008", "Feb 2009", "Nov 2019", "Apr 2020"]),
    ],
)
def test_a_collapse_too_short_for_the_rule_keeps_both_its_turns(name, start, expected):
    series = load_example(name).series.between(start, "2023")
    turns = find_turns(
        pipeline.estimate(series, parse("henderson")), parse_rule("bry-boschan", "trend", series)
    )
    assert [series.label(turn) for turn in np.flatnonzero(turns)][-len(expected) :] == expected


def rough_lines(seed):
    """Walks with drift, ties, heavy tails and blank ends; every other one has a collapse and a rebound."""
    random = np.random.default_rng(seed)
    lines = (random.standard_t(4, (120, 150)) + random.normal(0, 0.3, (120, 1))).cumsum(axis=1)
    lines[::3] = lines[::3].round()
    bottoms = random.integers(30, 110, len(lines))
    for line, bottom in zip(lines[::2], bottoms[::2], strict=True):
        knots = [bottom - random.integers(1, 4), bottom, bottom + random.integers(1, 9)]
        line -= np.interp(np.arange(150), knots, [0, 400, random.choice([-20, 0, 100])])
    lines[::5, :7] = lines[::7, -9:] = np.nan
    return lines, bottoms


@pytest.mark.slow
@pytest.mark.parametrize(
    "text", ["bry-boschan", "bry-boschan:window=2,phase=3,cycle=6", "bbq", "bbq:window=2"]
)
def test_the_invariants_hold_on_any_line(text):
    (lines, bottoms), chosen = rough_lines(len(text)), rule(text)
    for row, (line, turns) in enumerate(zip(lines, chosen.mark(lines, np.zeros((1, 1))), strict=True)):
        np.testing.assert_array_equal(turns, find_turns(line, chosen))
        dates = np.flatnonzero(turns)
        if row % 2 == 0:
            assert (line[dates[turns[dates] < 0]] <= line[bottoms[row]]).any()
        if not dates.size:
            continue
        assert (np.diff(turns[dates]) != 0).all()
        depths = np.diff(line[dates]) * turns[dates[1:]]
        assert (depths >= 0).all()
        assert dated(turns) == without_passed_ends(line, list(dated(turns).items()))
        deep = depths > 2 * chosen.phase * np.nanmean(np.abs(np.diff(line)))
        assert deep[np.diff(dates) < chosen.phase].all()
        assert (deep[1:] | deep[:-1])[dates[2:] - dates[:-2] < chosen.cycle].all()


@pytest.mark.parametrize("text", ["run", "bry-boschan", "bbq"])
def test_every_candidate_is_a_turn_or_has_a_reason(text):
    chosen = rule(text)
    for line in rough_lines(1)[0][1:40:3]:
        turns, dropped = dated(find_turns(line, chosen)), dropped_turns(line, chosen, MONTHLY)
        told = {item.position: item.kind for item in dropped}
        assert len(told) == len(dropped) and not told.keys() & turns.keys()
        reach = getattr(chosen, "window", 1)
        for t in range(reach, len(line) - reach):
            for kind in (1, -1):
                if (kind * line[t] > kind * np.delete(line[t - reach : t + reach + 1], reach)).all():
                    assert (turns | told)[t] == kind


def test_reasons_name_what_a_candidate_gave_way_to():
    line = np.interp(np.arange(70), [0, 10, 16, 22, 40, 52, 58, 67, 69], [0, 5, 1, 6, -4, 2, 1, 4, 3.5])
    assert [
        (item.position, item.reason, item.text) for item in dropped_turns(line, rule("bry-boschan"), MONTHLY)
    ] == [
        (10, "repeated", "The peak in Nov 2001 is at least as high, and no trough stands between them."),
        (16, "short-phase", "It is 6 months from the peak in Nov 2000; a phase needs 9."),
        (52, "passed", "The line is higher in Mar 2005, and no trough stands between them."),
        (58, "short-phase", "It is 6 months from the peak in May 2004; a phase needs 9."),
        (67, "too-recent", "It needs 5 months after it, and has 2 so far."),
    ]
    assert [item.text for item in dropped_turns(np.array([1, 2, 3, 2, 4, 5.0]), rule(), MONTHLY)] == [
        "The fall after it lasts under 2 months.",
        "The fall before it lasts under 2 months.",
    ]


@pytest.mark.parametrize("text", ["run", "bry-boschan", "bbq"])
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
        (12, 15, 16, "withdrawn"),
        (12, 19, 39, "stands"),
        (19, 21, 22, "moved"),
        (20, 23, 39, "stands"),
        (26, 28, 28, "moved"),
        (27, 29, 30, "withdrawn"),
        (37, 39, 39, "stands"),
    ]


def test_both_delays_leave_out_a_turn_that_is_still_provisional(story):
    delays = story.delays()
    assert (delays.positions.tolist(), delays.first_seen.tolist(), delays.stays_put.tolist()) == (
        [12, 20],
        [7, 1],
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
    assert dated(story.false_turns()) == {27: 1}
    assert dated(story.withdrawals(story.settled)) == {12: 1, 27: 1}
    assert dated(story.false_turns(line_of({25: 1}))) == {12: 1, 20: 1}


def test_survival_counts_turns_shown_at_the_same_age(story):
    record = story.survival()
    # Shown two months after their date: the trough at 19, which moved, and the peak that went from 26 to 27.
    assert (record.position, record.age, record.count, record.stood, record.exactly) == (37, 2, 2, 1, 0)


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
