"""The odds: against exact chances, without look-ahead, and their record."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from filters.analysis.odds.futures import Outlook
from filters.analysis.odds.odds import COLUMNS, Odds, odds
from filters.analysis.odds.odds_record import TURN_BANDS, OddsRecord, Reliability
from filters.analysis.turns.turning import parse_rule
from filters.core.history import History
from filters.core.vintages import Vintages
from filters.errors import TrendlabError
from filters.methods import registry
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

HENDERSON = parse("henderson")


def table(found):
    return np.column_stack([found[name] for name in COLUMNS])


def walk(size, seed=0):
    return Series.regular(np.random.default_rng(seed).normal(size=size).cumsum(), "1900-01-01")


@pytest.mark.slow
@pytest.mark.parametrize("spec", [*registry(), "henderson:length=auto", "hp:output=cycle"])
def test_a_vintage_has_the_same_odds_whatever_comes_later(spec):
    series, preparation = wavy(146, seed=2), Preparation(log=True, outliers=spec != "x13")
    later = series.with_values(series.values * np.append(np.ones(145), 1.3))
    try:
        both = table(odds(later, parse(spec), preparation, last=2))
    except TrendlabError as error:
        if error.code == "x13":
            pytest.skip(error.text)
        raise
    np.testing.assert_array_equal(both[0], table(odds(series.head(145), parse(spec), preparation, last=1))[0])
    assert ((both[:, :3] > 0) & (both[:, :3] < 1)).all()
    assert np.isnan(both[:, 3]).all() == (parse(spec).question == "trend")


@pytest.mark.parametrize(
    ("spec", "preparation"),
    [
        ("henderson", Preparation(shocks=("outlier:2012-06..2012-08", "shift:2013-01"))),
        ("double-hp", Preparation(normalise=True)),
    ],
)
def test_a_replay_equals_each_vintage_alone(spec, preparation):
    series = wavy(160)
    alone = [table(odds(series.head(size), parse(spec), preparation, last=1))[0] for size in range(147, 161)]
    np.testing.assert_array_equal(table(odds(series, parse(spec), preparation, last=14)), alone)


def test_each_release_is_judged_on_its_own_figures():
    history = History(wavy(120), 117)
    rows = history.rows + np.random.default_rng(0).normal(size=history.rows.shape) * history.known
    changed = rows.copy()
    changed[-1] = changed[-1, ::-1]
    one, other = (table(odds(history.with_rows(each), HENDERSON)) for each in (rows, changed))
    np.testing.assert_array_equal(one[:-1], other[:-1])
    assert one[-1, 0] != other[-1, 0]


def test_figures_that_have_been_revised_much_give_less_certain_odds():
    history = History(wavy(150), 100)
    rows, newest = history.rows, (np.arange(50), history.lengths[:-1] - 1)
    rows[newest] += np.random.default_rng(0).normal(0, 3, 50)
    revised, cycle = history.with_rows(rows), parse("hp:output=cycle")
    sure, unsure = (abs(odds(each, cycle, last=1).rising[0] - 0.5) for each in (history, revised))
    assert unsure < sure / 2
    np.testing.assert_array_equal(
        table(odds(revised, cycle, last=3))[-1], table(odds(revised, cycle, last=1))[0]
    )


def test_the_trend_beneath_a_cycle_has_the_odds_of_that_trend():
    class Beneath(type(parse("hp"))):
        subtracts = property(lambda self: True)
        question = property(lambda self: "trend")

    found, expected = (table(odds(wavy(), each, last=3)) for each in (Beneath(output="cycle"), parse("hp")))
    np.testing.assert_allclose(found, expected, atol=0.005)


def test_on_a_random_walk_the_odds_are_near_the_exact_ones():
    series = walk(900)
    weights = HENDERSON.resolved(series).bank.symmetric.values
    known = np.correlate(np.diff(series.values), weights[:7], "valid")[-200:]
    exact = norm.cdf(known / np.linalg.norm(weights[7:]))
    # The model is estimated, on 360 changes, so the two cannot agree to the digit.
    assert np.abs(odds(series, HENDERSON, last=200).rising - exact).mean() < 0.05


def test_a_method_without_weights_gets_the_odds_of_the_filter_it_applies():
    class Opaque(type(HENDERSON)):
        def smoothing_weights(self, q, series):
            return None

    series = wavy(150)
    found, expected = (table(odds(series, method, last=20)) for method in (Opaque(), HENDERSON))
    np.testing.assert_allclose(found, expected, atol=0.005)


def test_odds_mirror_with_the_series_and_ignore_its_units():
    series = wavy(150)
    one, other = (odds(series.with_values(k * series.values), parse("cf"), last=6) for k in (1, -1e-9))
    np.testing.assert_allclose(one.rising + other.rising, 1, atol=0.005)
    np.testing.assert_allclose(one.above + other.above, 1, atol=0.005)
    np.testing.assert_allclose(one.peak, other.trough, atol=0.005)


def test_the_central_future_follows_the_recursion():
    series = wavy(200)
    outlook = Outlook.fit(series, 30)
    changes = [*np.full(60, outlook.drift), *(np.sin(np.arange(100.0) / 3) / 4 + 1)]
    values = np.cumsum(changes[59:])
    for _ in range(30):
        changes.append(outlook.drift + outlook.slopes @ (np.array(changes[-60:]) - outlook.drift))
    np.testing.assert_allclose(outlook.ahead([values])[0][0], values[-1] + np.cumsum(changes[-30:]))


def test_a_filter_that_is_never_revised_takes_the_benchmarks_odds_and_says_so():
    series, average = wavy(), parse("moving-average")
    found = odds(series, average, last=5)
    np.testing.assert_array_equal(table(found), table(odds(series, HENDERSON, last=5)))
    assert [note.code for note in found.notes] == ["odds-of-benchmark"]
    assert "Henderson 13" in found.notes[0].text
    assert odds(series, average, last=1, benchmark=parse("rkhs")).method.name == "rkhs"
    assert odds(series, average, last=1, benchmark=average).method.name == "henderson"


@pytest.mark.parametrize(
    ("spec", "codes"), [("nldf", ["rough-odds"]), ("henderson", []), ("hamilton", ["rough-turn-odds"])]
)
def test_the_odds_of_non_linear_filters_and_of_a_cycles_turns_are_called_rough(spec, codes):
    assert [note.code for note in odds(wavy(), parse(spec), last=1).notes] == codes


def test_a_declared_shift_is_part_of_the_final_trend():
    series = wavy()
    fallen = series.with_values(series.values - 30 * (np.arange(160) == 159))
    shock = Preparation(shocks=(f"shift:{series.dates[-1]}",))
    assert odds(fallen, HENDERSON, shock, last=1).rising[0] < 0.01


def test_too_short_a_record_is_refused_and_early_vintages_are_left_out():
    with pytest.raises(TrendlabError, match="need 37 observations, and the series has 30") as caught:
        odds(wavy(30), HENDERSON)
    assert caught.value.code == "too-short"
    assert odds(wavy(40), HENDERSON).ends.tolist() == [36, 37, 38, 39]


@pytest.mark.parametrize("frequency", ["A", "Q", "W", "D"])
@pytest.mark.parametrize("spec", ["henderson", "cf"])
def test_every_frequency_has_odds(frequency, spec):
    found = odds(wavy(130, frequency=frequency), parse(spec), last=2)
    assert np.isfinite(table(found)[:, :3]).all()


def test_a_straight_line_is_sure_to_rise():
    found = odds(Series.regular(np.arange(80.0)), HENDERSON, last=1)
    assert found.rising[0] > 0.99 and found.peak[0] < 0.01 and found.peak_at[0] == -1


def test_odds_against_count_as_odds_for_the_opposite():
    stated, outcomes = np.array([0.15, 0.85, 0.85, 0.55, 0.9]), np.array([0, 1, 0, 1, np.nan])
    folded = Reliability.of(stated, outcomes)
    assert folded.counts.tolist() == [1, 0, 0, 3, 0]
    assert (folded.said[3], folded.happened[3]) == pytest.approx((0.85, 2 / 3))
    assert Reliability.of(stated, outcomes, TURN_BANDS).counts.tolist() == [1, 0, 1, 0, 2]


def test_the_record_of_outcomes_and_calls():
    line = np.interp(np.arange(60), [0, 20, 40, 59], [0, 20, 0, 19])
    series, none = Series.regular(line), np.zeros(50)
    peak, at = none.copy(), np.full(50, -1)
    peak[[12, 13, 22]], at[[12, 13, 22]] = (0.6, 0.9, 0.7), (19, 20, 30)
    rule = parse_rule(None, "trend", series)
    stated = Odds(series, none, peak, none, none + np.nan, at, at, HENDERSON, rule)
    record = OddsRecord(stated, Vintages(series, line[None], 6))
    assert stated.ends[record.outcomes("peak") == 1].tolist() == [20, 21, 22, 23, 24, 25]
    assert stated.ends[record.outcomes("rising") == 0].tolist() == list(range(21, 41))
    assert np.isnan(record.outcomes("rising")[-6:]).all() and np.isnan(record.outcomes("above")).all()
    eager, wary = record.calls(0.5), record.calls(0.8)
    assert (eager.turns, eager.missed, eager.delay, eager.false_a_year) == (2, 1, 2, pytest.approx(12 / 42))
    assert (wary.delay, wary.false_a_year) == (3, 0)
    assert np.isnan(replace(record, odds=replace(stated, peak=none)).calls(0.5).delay)
