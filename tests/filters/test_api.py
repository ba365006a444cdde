"""The public functions, and the pitfalls that similar tools fall into."""

import inspect

import numpy as np
import pandas as pd
import pytest

import filters
from filters import TrendlabError
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

VALUES = wavy(200).values
INDEXES = {
    "month starts": pd.date_range("2000-01-01", periods=200, freq="MS"),
    "month ends": pd.date_range("2000-01-31", periods=200, freq="ME"),
    "quarters": pd.period_range("1960Q1", periods=200, freq="Q"),
    "years": pd.period_range("1800", periods=200, freq="Y"),
    "weeks": pd.period_range("2000-01-03", periods=200, freq="W"),
    "days in Tokyo": pd.date_range("2000-01-01", periods=200, tz="Asia/Tokyo"),
    "working days with a holiday": pd.bdate_range("2000-01-03", periods=201).delete(50),
}
MONTHLY = pd.Series(VALUES, INDEXES["month starts"])


def test_the_public_surface():
    """Released programs rely on these names and their order. Add to them; never change one."""
    signatures = {
        name: " ".join(inspect.signature(getattr(filters, name)).parameters) for name in filters.__all__[1:]
    }
    assert signatures == {
        "advise": "data priority question benchmark rule without_2020 last options",
        "compare": "data specs benchmark baseline rule start end without_2020 last options",
        "estimate": "data spec options",
        "filter_weights": "spec data q options",
        "frequency_response": "spec data q lengths options",
        "replay": "data spec last options",
        "revisions": "data spec last options",
        "trumpet": "data spec level last options",
        "turning_points": "data spec rule last options",
    }


@pytest.mark.parametrize("kind", INDEXES)
def test_results_keep_the_callers_dates(kind):
    series, spec = pd.Series(VALUES, INDEXES[kind]), "henderson:length=13,ic=3.5"
    estimate = filters.estimate(series[::-1], spec)
    assert estimate.index.equals(series.index)
    np.testing.assert_allclose(estimate, filters.estimate(MONTHLY, spec))
    vintages = filters.replay(series, spec, last=5)
    assert vintages.columns.tolist() == series.index[-5:].tolist()
    np.testing.assert_allclose(vintages.iloc[:-4, 0], filters.estimate(series.iloc[:-4], spec))
    assert filters.trumpet(series, spec).index.equals(series.index[-6:])


def test_blank_ends_are_trimmed_and_a_gap_is_named():
    series = MONTHLY.copy()
    series.iloc[[0, -1]] = np.nan
    assert filters.estimate(series, "hp").index.equals(series.index[1:-1])
    series["2005-07-01"] = np.nan
    for gapped in (series, series.dropna()):
        with pytest.raises(TrendlabError, match="gap at Jul 2005"):
            filters.estimate(gapped, "hp")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.Series(VALUES), "needs a date"),
        (VALUES, "needs a date"),
        (MONTHLY.astype(str) + "x", "holds text"),
        (MONTHLY * np.nan, "no values"),
        (MONTHLY.replace(VALUES[3], np.inf), "Apr 2000 is too large"),
        (pd.concat([MONTHLY, MONTHLY[:1]]), "Jan 2000 appears twice"),
        (MONTHLY[::5], "days apart"),
        (MONTHLY[:12], "at least 13 observations"),
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(TrendlabError, match=message):
        filters.estimate(data, "henderson")


@pytest.mark.parametrize(("frequency", "penalty"), [("A", 6.25), ("Q", 1600), ("M", 129600)])
def test_lambda_follows_the_frequency(frequency, penalty):
    assert parse("hp").resolved(wavy(frequency=frequency)).penalty == penalty


def test_hp_halves_a_wave_at_its_cutoff_as_its_gain_says():
    wave = Series.regular(np.sin(2 * np.pi * np.arange(800) / 39.7), "1800-01-01", "Q").to_pandas()
    middle = slice(200, 600)
    assert filters.estimate(wave, "hp")[middle].std() / wave[middle].std() == pytest.approx(0.5, abs=1e-3)
    assert filters.frequency_response("hp", wave, q=None, lengths=[39.7]).gain.item() == pytest.approx(
        0.5, abs=1e-3
    )


def test_a_trailing_average_is_late_by_half_its_span():
    response = filters.frequency_response("moving-average:length=5", MONTHLY, lengths=[12, 48])
    assert response.delay.tolist() == pytest.approx([2, 2])
    assert response.gain[12] == pytest.approx(np.sin(5 * np.pi / 12) / (5 * np.sin(np.pi / 12)))


@pytest.mark.parametrize("spec", ["henderson", "hp", "double-hp", "cf", "henderson:forecast=4,order=(1 2 1)"])
@pytest.mark.parametrize("q", [0, 3])
def test_weights_times_data_give_the_estimate(spec, q):
    weights = filters.filter_weights(spec, MONTHLY, q=q)
    applied = weights.to_numpy() @ VALUES[199 - q + weights.index]
    assert applied == pytest.approx(filters.estimate(MONTHLY, spec).iloc[199 - q], abs=1e-8)


@pytest.mark.parametrize("spec", ["henderson", "rkhs", "hp", "cf", "henderson:forecast=6"])
def test_data_that_follows_the_implied_forecasts_revises_nothing(spec):
    series = wavy(200)
    method = parse(spec).resolved(series)
    extended = series.extended(method.implied_forecasts(series))
    np.testing.assert_allclose(method.smooth(extended)[150:200], method.estimate(series)[150:], atol=1e-7)


def test_logs_and_normalisation():
    np.testing.assert_allclose(
        filters.estimate(MONTHLY, "hp", log=True), np.exp(filters.estimate(np.log(MONTHLY), "hp"))
    )
    np.testing.assert_allclose(
        filters.estimate(MONTHLY, "cf", log=True), 100 * filters.estimate(np.log(MONTHLY), "cf")
    )
    vintages = filters.replay(MONTHLY, "hp", normalise=True, last=30)
    np.testing.assert_allclose(vintages.mean(), 100)
    np.testing.assert_allclose((vintages - 100).abs().mean(), 1)


def test_x11_under_logs_is_additive_even_where_the_logs_are_negative():
    small = MONTHLY / 1000
    expected = np.exp(filters.estimate(np.log(small), "x11:mode=add"))
    np.testing.assert_allclose(filters.estimate(small, "x11", log=True), expected)


def test_compare_against_a_known_line():
    truth = filters.estimate(MONTHLY, "moving-average")
    board = filters.compare(MONTHLY, ["henderson", "moving-average"], benchmark=truth)
    assert board.error["moving-average"] == pytest.approx(0, abs=1e-9)
    assert board.error["henderson"] > 0.1


def test_advice_is_ranked_and_recommends_one_filter():
    table = filters.advise(MONTHLY, priority="error")
    assert table["rank"].tolist() == list(range(1, len(table) + 1))
    assert table.recommended.sum() == 1
    assert table.error_ratio["henderson"] == 1
    assert "Henderson 13" in table.attrs["verdict"]
