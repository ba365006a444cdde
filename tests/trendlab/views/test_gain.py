"""The charts of gain and phase, against SciPy and against filters applied to made-up series."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import trendlab
from tests.app.studies import Page, workspace

STARTS = "example:us-housing-starts"
MONTHS = pd.date_range("1990-01", periods=300, freq="MS")


@pytest.fixture(scope="module")
def study():
    return trendlab.Study(STARTS, ["henderson", "hp:lambda=1600"], start="1995")


def drawn(figure, name):
    trace = next(each for each in figure.data if each.name == name)
    return np.array(trace.x, float), np.array(trace.y, float)


def response(q, omega):
    """SciPy's, whose taps run from the newest observation back."""
    weights = trendlab.filter_weights("henderson", STARTS, q=q)
    return signal.freqz(weights.to_numpy()[::-1], worN=omega)[1] * np.exp(1j * omega * weights.index[-1])


@pytest.mark.parametrize(
    ("axis", "ends", "radians"),
    [
        ("length", (240, 2), lambda x: 2 * np.pi / x),
        ("frequency", (0, 0.5), lambda x: 2 * np.pi * x),
        ("radians", (0, np.pi), lambda x: x),
    ],
)
def test_every_axis_gives_scipy_s_gain_and_phase(study, axis, ends, radians):
    x, gain = drawn(study.plot("gain", axis=axis, q=1), "Henderson 13")
    expected = response(1, radians(x))
    assert x[[0, -1]] == pytest.approx(ends)
    np.testing.assert_allclose(gain, abs(expected), atol=1e-12)
    angle = drawn(study.plot("phase", axis=axis, q=1), "Henderson 13")[1]
    delay = drawn(study.plot("delay", axis=axis, q=1), "Henderson 13")[1]
    slow = radians(x) < 1
    np.testing.assert_allclose(angle[slow], -np.angle(expected[slow]), atol=1e-9)
    np.testing.assert_allclose((delay * radians(x))[slow], angle[slow], atol=1e-12)
    np.testing.assert_array_equal(
        drawn(study.plot("phase", axis=axis, q=1, phase="delay"), "Henderson 13")[1], delay
    )
    assert drawn(study.plot("convergence", axis=axis), "Henderson 13, q = 1")[0] == pytest.approx(x)


def test_the_delay_at_frequency_zero_is_the_lag_of_a_straight_line():
    figure = trendlab.Study(STARTS, "moving-average:length=5", last=30).plot("delay", axis="frequency")
    assert figure.data[0].y[0] == pytest.approx(2)


@pytest.mark.parametrize(("length", "q"), [(9.5, 0), (24, 2), (4.3, 6)])
def test_the_wave_that_comes_out_is_the_filter_s_estimate(study, length, q):
    wave = pd.Series(np.cos(2 * np.pi * np.arange(300) / length), MONTHS)
    made = [trendlab.estimate(wave[: t + q + 1], "henderson").iloc[t] for t in (100, 101, 102)]
    row = study.table("wave", length=length, q=q).loc["henderson"]
    sign = -1 if row.inverted else 1
    assert row.inverted == (length == 4.3)
    assert sign * row.gain * np.cos(2 * np.pi * np.arange(100, 103) / length - row.phase) == pytest.approx(
        made
    )
    times, out = drawn(study.plot("wave", length=length, q=q), "Henderson 13")
    assert out == pytest.approx(sign * row.gain * np.cos(2 * np.pi * (times - row.delay) / length))


def test_a_cycle_shorter_than_two_periods_is_refused(study):
    with pytest.raises(trendlab.TrendlabError, match="length must be a number from 2"):
        study.table("wave", length=1)
    page = Page(workspace(view="gain", wave="long"))
    assert "must be a number from 2" in page.text("future-body") and "wave" not in page.charts


def test_the_periodogram_is_scipy_s_and_a_filter_multiplies_it_by_its_squared_gain():
    noise = pd.Series(np.random.default_rng(1).normal(50, 2, 300), MONTHS)
    study = trendlab.Study(noise, "henderson")
    figure, (frequency, density) = study.plot("spectrum", axis="frequency"), signal.periodogram(noise)
    x, before = drawn(figure, "Before filtering")
    assert x == pytest.approx(frequency[1:]) and before == pytest.approx(density[1:])
    assert drawn(figure, "Henderson 13")[1] == pytest.approx(before * abs(response(0, 2 * np.pi * x)) ** 2)
    x, smooth = drawn(study.plot("spectrum", axis="frequency", smoothed=True), "Before filtering")
    assert np.trapezoid(smooth, x) == pytest.approx(noise.var(), rel=0.05)


def test_a_trend_does_not_leak_into_the_periodogram():
    noise = np.random.default_rng(2).normal(size=300)
    study = trendlab.Study(pd.Series(5 * np.arange(300) + noise, MONTHS), "henderson")
    x, before = drawn(study.plot("spectrum", axis="frequency"), "Before filtering")
    assert before[x > 0.1].mean() == pytest.approx(2, rel=0.25)


def test_the_spectrum_is_behind_the_gain_only_on_demand(study):
    assert not any("Spectrum" in each.name for each in study.plot("gain").data)
    assert "Spectrum" in study.plot("gain", spectrum=True).data[0].name


def test_every_end_filter_is_on_one_chart(study):
    figure = study.plot("end-filters")
    for q in (*range(6), None):
        lags, weights = drawn(figure, f"Henderson 13, {'final' if q is None else f'q = {q}'}")
        expected = trendlab.filter_weights("henderson", STARTS, q=q)
        assert lags == pytest.approx(expected.index) and weights == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize("name", ["An outlier", "A step", "A turn"])
def test_the_simple_responses_are_first_estimates_of_those_shapes(study, name):
    figure = study.plot("responses")
    (times, given), out = drawn(figure, f"{name}: data"), drawn(figure, f"{name}: Henderson 13")[1]
    data = pd.Series(given + 1e-12 * np.arange(len(given)), MONTHS[: len(given)])
    first = trendlab.Study(data, "henderson").first_estimates["henderson"].to_numpy()
    assert given.max() == given[times == 0] == 1
    assert out[13:] == pytest.approx(first[13:], abs=1e-9)


def test_final_filter_reaches_every_chart_and_table(study):
    final = trendlab.filter_weights("henderson", STARTS, q=None)
    assert drawn(study.plot("weights", curves="final"), "Henderson 13")[1] == pytest.approx(final.to_numpy())
    for name in ("delay", "phase"):
        assert np.nanmax(abs(drawn(study.plot(name, curves="final"), "Henderson 13")[1])) == 0
    for name in ("gain", "wave", "spectrum"):
        settled, chosen = (
            drawn(study.plot(name, **each), "Henderson 13") for each in ({"q": 6}, {"curves": "final"})
        )
        assert chosen[1] == pytest.approx(settled[1])
    assert study.table("quality", curves="final").loc["henderson", "timeliness"] == pytest.approx(0)
    page = Page(workspace(view="gain", curves="final"))
    assert page.charts["weights"]["data"][0]["y"] == pytest.approx(final.to_numpy())


@pytest.mark.parametrize("series", ["us-housing-starts", "us-petrol"])
def test_implied_forecasts_stay_inside_their_chart(series):
    figure = trendlab.Study(f"example:{series}", ["henderson", "rkhs"], last=20).plot("implied")
    low, high = figure.layout.yaxis.range
    values = np.concatenate([np.array(each.y, float) for each in figure.data])
    assert low < np.nanmin(values) and np.nanmax(values) < high
    assert np.isnan(values).any() == (series == "us-petrol")


@pytest.mark.slow
@pytest.mark.parametrize("spec", ["dfa", "henderson:forecast=6"])
def test_a_fitted_filter_follows_as_of(spec):
    def gain(**settings):
        page = Page(workspace(view="gain", trend1=spec, trend2="", trend3="", vintages="12", **settings))
        return page.charts["gain"]["data"][0]["y"]

    then = gain(asof="2009-08-01")
    assert then == pytest.approx(gain(end="2009-08"))
    assert then != pytest.approx(gain(), abs=1e-4)
