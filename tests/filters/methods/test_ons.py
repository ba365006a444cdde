import numpy as np
import pytest

from filters import pipeline
from filters.errors import TrendlabError
from filters.prepare import census
from filters.prepare.arima import fit_arima
from filters.spec import parse
from tests.filters.seasons import needs_x13
from tests.samples import wavy


def census_table(series, words, ending):
    return census.table(
        census.run(series, f"x11{{mode=add trendma=13 {words} save={ending}}}", ending)[0], series
    )


@needs_x13
def test_ons_corrects_and_extends_a_smooth_series():
    series = wavy(156, seed=2)
    series.values[100] += 9
    corrected = series.with_values(census_table(series, "type=trend", "d1"))
    extended = corrected.extended(fit_arima(corrected, "(0 2 1)(0 0 1)").forecast(corrected.values, 6))
    expected = pipeline.estimate(extended, parse("henderson"))[:156]
    np.testing.assert_allclose(pipeline.estimate(series, parse("ons")), expected, rtol=1e-8)
    assert parse("ons").weights(0, series) is None
    assert "13-term" in parse("ons").remarks(series)[0]


def test_ons_is_the_long_henderson_on_a_noisy_series():
    series = wavy()
    series.values[:] += np.random.default_rng(9).normal(0, 4, len(series))
    long = parse("henderson:length=23").resolved(series)
    np.testing.assert_allclose(pipeline.estimate(series, parse("ons")), long.estimate(series))
    np.testing.assert_allclose(parse("ons").weights(2, series).values, long.weights(2, series).values)
    assert "23-term" in parse("ons").remarks(series)[0]


@pytest.mark.parametrize("spec", ["nldf", "nldf:model=auto", "ons"])
def test_a_spike_moves_the_trend_far_less_than_it_moves_hendersons(spec):
    clean, spiked = wavy(), wavy()
    spiked.values[120] += 10

    def moved(method):
        return np.abs(pipeline.estimate(spiked, method) - pipeline.estimate(clean, method)).max()

    assert moved(parse(spec)) < moved(parse("henderson")) / 3


@pytest.mark.parametrize("spec", ["cascade", "ons"])
def test_monthly_methods_say_why_they_refuse_quarters(spec):
    with pytest.raises(TrendlabError, match="monthly data, and this series is quarterly"):
        pipeline.estimate(wavy(frequency="Q"), parse(spec))
