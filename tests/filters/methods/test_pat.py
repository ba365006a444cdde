import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import filters
from filters.algorithms.phase_average import centred_average, moving_trend, phase_trend
from filters.errors import TrendlabError
from filters.methods.pat import Pat
from filters.prepare.noise import cyclical_dominance
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

TIME = np.arange(240)
CYCLE = 5 * np.sin(2 * np.pi * TIME / 48)
PLANTED = Series.regular(100 + 0.5 * TIME + CYCLE)


def pat(series, **values):
    return Pat.build(values).resolved(series)


def test_the_first_trend_is_a_centred_average_carried_on_at_its_outer_slope():
    # Averages of three: 1, 2, 5, 9.
    trend = moving_trend(np.array([0.0, 0, 3, 3, 9, 15]), window=3, run=2)
    assert trend == pytest.approx([-1, 1, 2, 5, 9, 12.5])


def test_phase_trend_on_a_case_worked_out_by_hand():
    values = np.array([0.0, 2, 4, 2, 0, 4, 8, 4, 0])
    # Phases average 2, 2, 4, 4, so the triplets give 8/3 at period 3 and 10/3 at period 5.
    # Before period 3 the data lie 2 below 8/3 in all, over distances that sum to 6; after 5, 2 above.
    expected = 8 / 3 + (np.arange(9) - 3) / 3
    assert phase_trend(values, np.array([0, 2, 4, 6, 8])) == pytest.approx(expected)
    values[8] = 6
    # The last phase now averages 5.5, its triplet 23/6, and the end lies 6.5 above that.
    assert phase_trend(values, np.array([0, 2, 4, 6, 8]))[5:] == pytest.approx(
        23 / 6 + np.arange(4) * 6.5 / 6
    )


def test_mcd_smoothing_is_centred():
    values = np.array([0.0, 0, 12, 0, 6])
    assert centred_average(values, 1) == pytest.approx(values)
    assert centred_average(values, 2) == pytest.approx([0, 3, 6, 4.5, 4])
    assert centred_average(values, 3) == pytest.approx([0, 4, 4, 6, 3])


def test_pat_smooths_over_the_months_for_cyclical_dominance():
    noisy = PLANTED.with_values(PLANTED.values + np.random.default_rng(0).normal(0, 2, 240))
    span = cyclical_dominance(noisy)
    assert span > 1
    expected = centred_average(pat(noisy, mcd=1).estimate(noisy), span)
    np.testing.assert_allclose(pat(noisy).estimate(noisy), expected)


def test_pat_finds_a_planted_cycle_and_its_turns():
    positions, kinds = pat(PLANTED).turning_points(PLANTED)
    assert np.abs(positions - np.arange(12, 240, 24)).max() <= 1
    assert kinds.tolist() == [1, -1] * 5
    assert np.abs(pat(PLANTED).estimate(PLANTED) - CYCLE)[48:192].max() < 0.1


def test_an_extreme_value_makes_no_turn_and_barely_moves_the_trend():
    spiked = PLANTED.with_values(PLANTED.values + 25 * (TIME == 120))
    moved = pat(spiked, mcd=1).estimate(spiked) - pat(PLANTED, mcd=1).estimate(PLANTED)
    assert len(pat(spiked).turning_points(spiked)[0]) == 10
    # Uncorrected, the spike would lift each of its three triplets by 25 / 72.
    assert np.abs(np.delete(moved, 120)).max() < 25 / 72 / 2


@pytest.mark.parametrize(("frequency", "size"), [("M", 240), ("Q", 120), ("A", 80), ("W", 700)])
def test_listing_the_automatic_turns_gives_the_automatic_result(frequency, size):
    series = wavy(size, frequency=frequency, start="1950-01-01")
    automatic = pat(series)
    positions, kinds = automatic.turning_points(series)
    dates = series.dates[positions].astype(str).tolist()
    fewer = pat(series, turns=" ".join([dates[0], *dates[2:]]))
    assert fewer.turning_points(series)[0].tolist() == np.delete(positions, 1).tolist()
    assert not np.allclose(fewer.estimate(series), automatic.estimate(series))
    restored = parse(pat(series, turns=" ".join(dates)).spec).resolved(series)
    np.testing.assert_allclose(restored.estimate(series), automatic.estimate(series))
    assert restored.turning_points(series)[1].tolist() == kinds.tolist()


def test_a_vintage_uses_a_manual_turn_only_five_months_after_it():
    earlier = "2001-01 2003-01 2005-01 2007-01"
    without, known = (
        filters.replay(PLANTED.to_pandas(), f"pat:turns={turns}") for turns in (earlier, f"{earlier};2009-01")
    )
    pd.testing.assert_frame_equal(without.loc[:, :"2009-05-01"], known.loc[:, :"2009-05-01"])
    assert (without["2009-06-01"] - known["2009-06-01"]).abs().max() > 0.1


@given(st.lists(st.integers(-3, 103), max_size=12), st.sampled_from([0, 6]))
def test_any_list_of_dates_works(months, forecast):
    series = wavy(100)
    dates = ";".join(str(np.datetime64("2000-01") + month) for month in months)
    method = pat(series, turns=dates, forecast=forecast, order="(0 1 0)")
    positions, kinds = method.turning_points(series)
    usable = {month for month in months if 0 <= month < 95}
    assert positions.tolist() == sorted(usable)
    assert len(kinds) == len(usable)
    assert np.isfinite(method.estimate(series)).all()
    assert any("Not used" in note.text for note in method.notes(series)) == (usable != set(months))


def test_without_turns_the_trend_is_the_moving_average():
    method = pat(PLANTED, turns="none", mcd=1)
    expected = PLANTED.to_pandas() - PLANTED.to_pandas().rolling(75, center=True).mean()
    np.testing.assert_allclose(method.estimate(PLANTED)[37:-37], expected.dropna(), atol=1e-9)
    assert "moving average itself" in method.remarks(PLANTED)[1]


@pytest.mark.parametrize("turns", ["soon", "1980-13", "auto 1980-01"])
def test_a_word_that_is_no_date_is_named(turns):
    with pytest.raises(TrendlabError, match=f"'{turns.split()[0]}' is not a date"):
        parse(f"pat:turns={turns}")
