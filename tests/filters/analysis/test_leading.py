import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.analysis.leading import cross_correlation
from filters.analysis.turns.pairing import Chronology, paired, partners
from filters.analysis.turns.turn_history import turn_history
from filters.analysis.turns.turning import PEAK, TROUGH, find_turns, parse_rule
from filters.series import Series
from filters.spec import parse

METHOD = parse("double-hp")


def walks(seed, count, size):
    return np.random.default_rng(seed).normal(size=(count, size)).cumsum(axis=1)


def correlated(first, second):
    cycles = (pipeline.estimate(Series.regular(each, frequency="Q"), METHOD) for each in (first, second))
    return cross_correlation(*cycles, most=8, block=12)


def chronology(*turns, span=(0, 1000)):
    """A trough is written as a negative number."""
    return Chronology(np.abs(turns), np.sign(turns).astype(np.int8), span)


def test_each_correlation_is_that_of_the_shifted_pair():
    first, second = walks(1, 2, 90)
    first[40:45] = np.nan
    found = cross_correlation(first, second, most=6, block=12)
    x, y = pd.Series(first), pd.Series(second).where(np.isfinite(first))
    np.testing.assert_allclose(found.values, [x.shift(lead).corr(y) for lead in range(-6, 7)], atol=1e-12)


@pytest.mark.parametrize(
    ("shift", "finding"), [(1, "leads"), (5, "leads"), (-3, "lags"), (0, "together"), (9, "beyond")]
)
def test_a_shift_is_found(shift, finding):
    (walk,) = walks(2, 1, 260)
    found = correlated(walk[20 + shift : 240 + shift], walk[20:240])
    assert (found.best, found.finding) == (min(shift, 8), finding)


def test_a_mirror_image_is_opposite():
    (walk,) = walks(3, 1, 200)
    assert correlated(walk, -walk).finding == "opposite"


@pytest.mark.slow
def test_unrelated_random_walks_are_seldom_said_to_lead():
    findings = [correlated(*walks(seed, 2, 100)).finding for seed in range(200)]
    assert findings.count("leads") <= 20
    assert findings.count("unrelated") >= 180


def test_series_that_move_together_are_seldom_said_to_lead():
    pairs = (walks(seed, 2, 120) for seed in range(30))
    assert [correlated(one, one + 0.6 * other).finding for one, other in pairs].count("together") >= 27


def test_a_turn_answers_for_one_turn_of_its_kind_and_pairs_never_cross():
    assert partners(chronology(10, -20), chronology(8, -12, 13), 9).tolist() == [0, 1, -1]
    assert partners(chronology(10, -14), chronology(-11, 15), 9).tolist().count(-1) == 1
    assert partners(chronology(10, 20), chronology(19), 12, usual=8).tolist() == [0]
    assert partners(chronology(10), chronology(30), 12).tolist() == [-1]


@pytest.fixture(scope="module")
def history():
    series = Series.regular(np.sin(2 * np.pi * (np.arange(200) + 0.2) / 40))
    vintages = pipeline.replay(series, parse("none:output=cycle"), last=160)
    return turn_history(vintages, parse_rule(None, "cycle", series))


def test_missed_and_extra_turns_count_only_where_a_partner_could_be_dated(history):
    assert np.flatnonzero(history.latest).tolist() == list(range(10, 200, 20))
    found = paired(history, chronology(-2, 13, -33, -53, -73, span=(0, 100)), window=6, usual=3)
    assert found.positions.tolist() == [13, 33, 53, 73]
    assert found.kinds.tolist() == [PEAK, TROUGH, TROUGH, TROUGH]
    np.testing.assert_array_equal(found.leads, [3, 3, np.nan, 3])
    # The rule needs five more months, and the first two turns came before the replay.
    np.testing.assert_array_equal(found.real_time_leads, [np.nan, np.nan, np.nan, -2])
    assert found.extra.positions.tolist() == [50, 90]


def test_the_real_time_lead_is_that_of_filtering_the_data_as_it_grew():
    series = Series.regular(walks(4, 1, 110)[0], frequency="Q")
    rule = parse_rule(None, "cycle", series)
    history = turn_history(pipeline.replay(series, METHOD, last=70), rule)
    found = paired(history, Chronology.of(history, offset=4), window=8, usual=4)
    shown = {end: find_turns(pipeline.estimate(series.head(end + 1), METHOD), rule) for end in range(40, 110)}
    assert found.watched.sum() >= 4
    for at, kind, left in zip(found.positions - 4, found.kinds, found.real_time_leads, strict=True):
        if at >= 39:
            end, date = 109, at
            while end > 40:
                near = [
                    day for day in np.flatnonzero(shown[end - 1] == kind) if abs(day - date) <= rule.tolerance
                ]
                if not near:
                    break
                end, date = end - 1, near[0]
            assert left == at + 4 - end
