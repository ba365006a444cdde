import numpy as np
import pytest
from scipy import stats

from filters import pipeline
from filters.core.history import History
from filters.errors import TrendlabError
from filters.prepare.preparation import Preparation
from filters.prepare.seasonal import adjusted, adjustment, seasonality
from filters.series import Series
from filters.spec import parse
from tests.filters.seasons import needs_x13, seasonal
from tests.samples import wavy
from tests.shared import real_series


@pytest.mark.parametrize(("frequency", "season"), [("M", 12), ("Q", 4)])
def test_the_statistic_is_kruskal_and_wallis(frequency, season):
    series = wavy(frequency=frequency)
    series = series.with_values(series.values.round())
    changes = np.diff(series.values)[-10 * season :].reshape(10, season)
    assert seasonality(series).statistic == pytest.approx(stats.kruskal(*changes.T).statistic)
    assert not seasonality(series).seasonal
    found = seasonality(seasonal(frequency=frequency))
    assert found.seasonal and found.adjustable
    assert "not seasonally adjusted" in found.verdict


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("eurostat_ipi_manufacturing_nsa", True),
        ("eurostat_ipi_manufacturing_sca", False),
        ("survey_balances", False),
    ],
)
def test_the_verdict_agrees_with_the_publisher(name, expected):
    verdicts = {seasonality(Series.regular(data.dropna())).seasonal for _, data in real_series(name).items()}
    assert verdicts == {expected}


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (wavy(frequency="A"), "no seasons"),
        (seasonal(40), "too short"),
        (wavy(2, frequency="D"), "too short"),
        (Series.regular(np.ones(100)), "No seasonal pattern"),
        (Series.regular(0.1 * np.arange(100)), "No seasonal pattern"),
    ],
)
def test_series_with_nothing_to_find(series, words):
    assert not seasonality(series).seasonal
    assert words in seasonality(series).verdict


@needs_x13
@pytest.mark.parametrize(
    ("size", "frequency", "program"),
    [(130, "M", "X-13"), (60, "Q", "X-13"), (50, "M", "X-11"), (400, "Q", "X-11")],
)
def test_adjusting_finds_the_series_under_the_seasons(size, frequency, program):
    result = adjustment(seasonal(size, 0, frequency, "1920-01-01"))
    assert (result.program, bool(result.reason)) == (program, program == "X-11")
    assert "whole sample" in result.note
    assert np.abs(result.series.values - wavy(size, 0, frequency).values).mean() < 0.6
    assert not seasonality(result.series).seasonal


def test_adjusting_needs_three_years():
    with pytest.raises(TrendlabError, match="at least 36 observations; the series has 35"):
        adjusted(seasonal(35))


@pytest.mark.parametrize("level", [0, -110])
def test_filters_and_charts_get_the_adjusted_series_and_every_release_the_same_factors(level):
    series = seasonal(56)
    series = series.with_values(series.values + level)
    plain, choice = History(series, 50), Preparation(adjust=True)
    expected = pipeline.replay(adjusted(series), parse("henderson"), last=7)
    for history in (plain, plain.with_rows(plain.rows)):
        found = pipeline.replay(history, parse("henderson"), choice)
        np.testing.assert_allclose(found.rows, expected.rows)
        np.testing.assert_allclose(found.series.values, expected.series.values)
