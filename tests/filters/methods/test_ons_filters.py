"""The cascade filter, the non-linear Dagum filter and the ONS policy."""

import numpy as np
import pytest

from filters import pipeline
from filters.errors import TrendlabError
from filters.prepare import census
from filters.prepare.arima import ArimaModel, Order, fit_arima
from filters.spec import parse
from tests.filters.seasons import needs_x13
from tests.samples import wavy
from tests.shared import reference


def census_table(series, words, ending):
    return census.table(
        census.run(series, f"x11{{mode=add trendma=13 {words} save={ending}}}", ending)[0], series
    )


@pytest.mark.parametrize(("ends", "rows"), [("clf", "published"), ("cn", "cn")])
@pytest.mark.parametrize("q", range(7))
def test_cascade_weights_match_the_reference(ends, rows, q):
    expected = reference("cascade_weights").set_index(["ends", "q"]).sort_index().loc[rows, q]
    weights = parse(f"cascade:ends={ends}").weights(q, wavy())
    assert weights.lags.tolist() == expected.j.tolist()
    np.testing.assert_allclose(weights.values, expected.weight, rtol=0, atol=1e-3)
    assert weights.values.sum() == pytest.approx(1)


def test_alf_is_the_symmetric_filter_on_arima_forecasts():
    series, method = wavy(), parse("cascade:ends=alf")
    model = ArimaModel(Order(0, 1, 1), np.array([1.0, -1.0]), np.ones(1), np.array([1.0, -0.4]))
    extended = method.estimate(series.extended(model.forecast(series.values, 6)))
    np.testing.assert_allclose(method.estimate(series), extended[:-6], rtol=0, atol=0.005)


@pytest.mark.parametrize(
    ("spec", "gains"),
    [("cascade:ends=alf", [0.79, 0.84]), ("cascade:ends=clf", [0.44, 0.52]), ("henderson", [1.02, 1.06])],
)
def test_last_point_gains_at_nine_and_ten_months_are_those_in_the_manual(spec, gains):
    weights = parse(spec).resolved(wavy()).weights(0, wavy())
    np.testing.assert_allclose(weights.gain(2 * np.pi / np.array([9, 10])), gains, atol=0.005)


@needs_x13
def test_nldf_is_the_papers_three_steps_run_in_the_census_program():
    series = wavy(156, seed=2)
    series.values[[40, 150]] += [9, -7]
    modified = series.with_values(census_table(series, "type=trend", "e2"))
    extended = modified.extended(fit_arima(modified, "(0 1 1)").forecast(modified.values, 12))
    expected = census_table(extended, "type=summary sigmalim=(0.7 1.0)", "d12")[:156]
    np.testing.assert_allclose(pipeline.estimate(series, parse("nldf")), expected, rtol=1e-8)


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


def test_nldf_refuses_a_model_that_is_no_order():
    with pytest.raises(TrendlabError, match="not an ARIMA order"):
        parse("nldf:model=airline")
