"""HP, CF, BK and ARIMA against statsmodels."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import arma_generate_sample
from statsmodels.tsa.filters.api import bkfilter, cffilter, hpfilter

from filters import pipeline
from filters.prepare.arima import fit_arima
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

seeds = st.integers(0, 10_000)


def assert_close(spec, series, expected):
    found = pipeline.estimate(series, parse(spec))
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-8 * np.abs(series.values).max())


@given(seeds, st.integers(4, 700), st.sampled_from([0.5, 6.25, 1600, 14400, 129600, 400000]))
def test_hp(seed, size, penalty):
    series = wavy(size, seed)
    cycle, trend = hpfilter(series.values, penalty)
    assert_close(f"hp:lambda={penalty}", series, trend)
    assert_close(f"hp:lambda={penalty},output=cycle", series, cycle)


def test_double_hp_with_the_oecd_penalties():
    series = wavy(600)
    detrended, _ = hpfilter(series.values, 133107.938)
    assert_close("double-hp", series, hpfilter(detrended, 13.9282032)[1])


@given(seeds, st.sampled_from([5, 90, 1100]), st.floats(2, 20), st.floats(21, 150), st.booleans())
def test_cf(seed, size, low, high, drift):
    series = wavy(size, seed)
    assert_close(
        f"cf:low={low},high={high},drift={drift}", series, cffilter(series.values, low, high, drift)[0]
    )


@given(seeds, st.floats(2, 20), st.floats(21, 150), st.integers(1, 40))
def test_bk_keeps_its_dates_and_leaves_the_ends_blank(seed, low, high, lags):
    series = wavy(120, seed, "Q")
    expected = np.pad(bkfilter(series.values, low, high, lags), lags, constant_values=np.nan)
    assert_close(f"bk:low={low},high={high},lags={lags}", series, expected)


@pytest.mark.parametrize(
    ("order", "seasonal", "trend"),
    [
        ((0, 1, 1), (0, 0, 0), "t"),
        ((2, 1, 1), (0, 0, 0), "t"),
        ((0, 2, 1), (0, 0, 1), "n"),
        ((2, 0, 0), (0, 0, 0), "c"),
    ],
)
def test_arima_forecasts_agree_at_the_same_coefficients(order, seasonal, trend):
    series = wavy(1000, 1)
    model = fit_arima(series, f"{order}{seasonal}")
    peer = ARIMA(series.values, order=order, seasonal_order=(*seasonal, 12 * any(seasonal)), trend=trend)
    coefficients = [model.mean] * (trend != "n") + [*-model.ar[1:], *model.ma[1 : order[2] + 1]]
    coefficients += [model.ma[12]] if seasonal[2] else []
    expected = peer.filter([*coefficients, 1.0]).forecast(12)
    np.testing.assert_allclose(model.forecast(series.values, 12), expected, atol=1e-3)


def simulated(ar, ma, size=800):
    draw = np.random.default_rng(7).standard_normal
    return Series.regular(arma_generate_sample(ar, ma, size, distrvs=draw).cumsum(), "1950-01-01")


def test_arima_coefficients_are_near_maximum_likelihood():
    series = simulated([1, -0.6], [1, 0.3])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _, ar, ma, _ = ARIMA(series.values, order=(1, 1, 1), trend="t").fit().params
    model = fit_arima(series, "(1 1 1)")
    assert (-model.ar[1], model.ma[1]) == pytest.approx((ar, ma), abs=0.01)


@pytest.mark.parametrize(
    ("ar", "ma", "order"),
    [
        ([1], [1, -0.5], "(0 1 1)"),
        ([1, -0.7], [1], "(1 1 0)"),
        ([1], [1], "(0 1 0)"),
        ([1, -1], [1, -0.5], "(0 2 1)"),
    ],
)
def test_automatic_order_finds_the_generating_model(ar, ma, order):
    assert str(fit_arima(simulated(ar, ma)).order) == order


def test_automatic_order_sees_seasonality():
    series = wavy(120)
    series = series.with_values(series.values + 8 * np.tile(np.arange(12) % 5, 10))
    assert str(fit_arima(series).order) == "(0 1 1)(0 1 1)"
