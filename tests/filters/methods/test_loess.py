"""Against statsmodels' lowess and plain weighted least squares."""

import numpy as np
import pytest
from statsmodels.nonparametric.smoothers_lowess import lowess

from filters import pipeline
from filters.analysis.odds.odds import ROUGH, odds
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy


@pytest.mark.parametrize("length", [5, 6, 7, 13, 24, 89])
@pytest.mark.parametrize("robust", [False, True])
def test_every_vintage_equals_lowess(length, robust):
    values = wavy(92, seed=length).values
    values[[40, 88]] += 9
    rows = pipeline.replay(
        Series.regular(values), parse(f"loess:length={length},robust={robust}"), last=3
    ).rows
    for row, size in zip(rows, (90, 91, 92), strict=True):
        theirs = lowess(
            values[:size], np.arange(size), frac=length / size, it=3 * robust, return_sorted=False
        )
        np.testing.assert_allclose(row[:size], theirs, rtol=0, atol=1e-7)


@pytest.mark.parametrize("degree", [0, 2])
def test_other_degrees_equal_weighted_least_squares(degree):
    series, time = wavy(40), np.arange(40)
    expected = []
    for period in time:
        distance = np.abs(time - period)
        kernel = np.clip(1 - (distance / np.sort(distance)[11]) ** 3, 0, 1) ** 3
        expected.append(np.polyfit(time - period, series.values, degree, w=np.sqrt(kernel))[-1])
    np.testing.assert_allclose(pipeline.estimate(series, parse(f"loess:length=12,degree={degree}")), expected)


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize("length", [5, 21])
def test_the_robust_fit_survives_exact_data(degree, length):
    values = np.where(np.arange(60) == 30, 50.0, 7.0)
    trend = pipeline.estimate(
        Series.regular(values), parse(f"loess:length={length},degree={degree},robust=true")
    )
    assert trend.min() > -10 and trend.max() < 50.001
    np.testing.assert_allclose(trend[:8], 7)


def test_the_robust_form_has_no_weights_and_says_that_its_odds_are_rough():
    method = parse("loess:robust=true").resolved(wavy())
    assert method.weights(0, wavy()) is None
    assert [note.code for note in odds(wavy(), method, last=1).notes] == [ROUGH]
