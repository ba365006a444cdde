"""The direct filters (DFA and ATS), their targets, and their model-based rival."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.signal import lfilter

from filters import pipeline
from filters.algorithms.direct import sample_spectrum
from filters.algorithms.targets import Target
from filters.analysis.response.error_split import error_split
from filters.core.history import History
from filters.core.kernels import henderson_weights
from filters.core.weights import Weights
from filters.errors import TrendlabError
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import real_series, reference

PASS_BAND = np.linspace(2 * np.pi / 96, 2 * np.pi / 20, 40)
STOP_BAND = np.linspace(2 * np.pi / 12, np.pi, 200)
REAL = [
    ("survey_balances", "EA.INDU"),
    ("survey_balances", "DE.CONS"),
    ("survey_balances", "FR.INSEE_ETIP"),
    ("fred_md_2026_01", "INDPRO"),
    ("fred_md_2026_01", "RETAILx"),
]


def weights(spec, series, q=0):
    return parse(spec).resolved(series).weights(q, series)


def autoregression(root, size, seed=0, mean=0.0):
    shocks = np.random.default_rng(seed).normal(size=size)
    return Series.regular(mean + lfilter([1], [1, -root], shocks), start="1600-01-01")


def real(file, column):
    return Series.from_pandas(real_series(file)[column].loc[:"2019"])


def test_the_trapezoid_has_the_weights_of_wildis_equations_11_and_12():
    k = np.arange(1, 51)
    side = -(np.cos(k * np.pi / 7) - np.cos(k * np.pi / 14)) / (np.pi * (np.pi / 7 - np.pi / 14) * k**2)
    expected = np.concatenate([side[::-1], [(1 / 7 + 1 / 14) / 2], side])
    np.testing.assert_allclose(
        Target("trapezoid", 14, 101).weights.values, expected / expected.sum(), atol=1e-14
    )


def test_dfa_matches_the_reference_whose_lambda_is_one_less():
    series = Series.regular(reference("dfa_inputs").value)
    keys = ["target", "cutoff_period", "length", "lambda", "level_constraint", "q"]
    cases = reference("dfa_weights").groupby(keys)
    assert cases.ngroups == 6
    for (target, cutoff, length, extra, level, q), rows in cases:
        spec = f"dfa:target={target},cutoff={cutoff},length={length},level={bool(level)}"
        found = weights(spec + (f",speed={1 + extra},form=quadratic" if extra else ""), series, q)
        assert found.lags.tolist() == rows.j.tolist()
        np.testing.assert_allclose(found.values, rows.weight, atol=1e-5, rtol=0)


def best_for_autoregression(final, root, q):
    """The newest observation takes each missing weight times its forecast, root to the power of the gap."""
    known, missing = np.split(final.values.copy(), [final.last + q + 1])
    known[-1] += missing @ root ** np.arange(1, len(missing) + 1)
    return known


@pytest.mark.parametrize("root", [-0.5, 0.0, 0.6, 0.9])
@pytest.mark.parametrize("q", [0, 2])
@pytest.mark.parametrize(
    "spec", ["dfa:target=henderson,window=5000", "dfa:length=54,window=5000", "model-based:model=(1 0 0)"]
)
def test_the_known_optimal_filter_of_an_autoregression_is_recovered(spec, root, q):
    series = autoregression(root, 4800)
    method = parse(spec).resolved(series)
    found, expected = method.weights(q, series).values, best_for_autoregression(method.aim.weights, root, q)
    size = max(len(found), len(expected))
    found, expected = (np.pad(part, (size - len(part), 0)) for part in (found, expected))
    np.testing.assert_allclose(found, expected, atol=0.03, rtol=0)


@pytest.mark.parametrize(
    ("preset", "speed", "weight"),
    [
        ("fast-difference", 6, lambda omega: np.abs(1 - np.exp(-1j * omega))),
        ("turning-point", 6, lambda omega: omega**3),
        ("esi", 12, lambda omega: omega**2),
    ],
)
def test_a_general_optimiser_cannot_improve_on_criterion_15(preset, speed, weight):
    series = autoregression(0.8, 120, seed=1)
    omega = 2 * np.pi * np.fft.fftfreq(120)
    price = weight(np.abs(omega)) ** 2 * np.abs(np.fft.fft(series.values)) ** 2
    target = np.interp(np.abs(omega), [np.pi / 14, np.pi / 7], [1, 0])
    waves = np.exp(1j * np.outer(omega, np.arange(-7, 1)))

    def criterion(values):
        gain, phase = np.abs(waves @ values), np.angle(waves @ values)
        return price @ ((target - gain) ** 2 + speed * 2 * target * gain * (1 - np.cos(phase)))

    # The filter is rescaled after fitting, so take it back to the scale that suits the criterion.
    found = weights(f"dfa:preset={preset},length=8,series=bounded", series).values
    ours = minimize(lambda factor: criterion(factor * found), [0.1], method="Nelder-Mead", tol=1e-10).fun
    theirs = minimize(criterion, np.full(8, 0.05)).fun
    assert ours < criterion(np.zeros(8))
    assert ours == pytest.approx(theirs, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("source", REAL)
@pytest.mark.parametrize("extra", ["", ",form=quadratic", ",weighting=1"])
def test_raising_lambda_lowers_the_pass_band_delay(source, extra):
    series = real(*source)
    delays = [
        np.abs(weights(f"dfa:speed={speed}{extra}", series).delay(PASS_BAND)).mean()
        for speed in (1, 3, 6, 12, 30)
    ]
    assert (np.diff(delays) < 0).all(), delays


@pytest.mark.slow
@pytest.mark.parametrize("source", REAL)
@pytest.mark.parametrize("speed", [1, 6])
def test_raising_w_lowers_the_stop_band_gain(source, speed):
    series = real(*source)
    gains = [
        weights(f"dfa:speed={speed},weighting={power}", series).gain(STOP_BAND).mean()
        for power in (0, 0.5, 1, 2, 3)
    ]
    assert (np.diff(gains) < 0).all(), gains


@pytest.mark.parametrize("spec", ["dfa", "dfa:preset=fast-difference", "ats", "model-based"])
@pytest.mark.parametrize("kind", ["bounded", "trending"])
def test_first_estimates_are_near_the_final_ones_in_the_series_units(spec, kind):
    noise = autoregression(0.8, 300, seed=4, mean=50)
    series = noise if kind == "bounded" else noise.with_values(noise.values + 3 * np.arange(300))
    vintages = pipeline.replay(series, parse(spec), last=120)
    errors = (vintages.first - vintages.final)[180:250]
    allowed = noise.values.std()
    assert np.sqrt(np.mean(errors**2)) < allowed
    assert abs(vintages.latest[0] - series.values[0]) < 3 * allowed


def test_the_kind_of_series_decides_the_level_constraint():
    bounded, trending = autoregression(0.3, 240), wavy(240)
    assert abs(weights("dfa", bounded).values.sum() - 1) > 0.1
    for spec, series in [("dfa", trending), ("dfa:series=trending", bounded), ("dfa:level=true", bounded)]:
        method = parse(spec).resolved(series)
        assert [w.values.sum() for w in method.weights_for([0, 11, 12, 49], series)] == pytest.approx([1] * 4)
    assert parse("dfa").resolved(trending).remarks(trending) == [
        "Fitted to Jan 2000 – Dec 2019 as a trending series."
    ]


@pytest.mark.parametrize("spec", ["dfa", "dfa:target=ideal", "dfa:target=henderson", "ats", "model-based"])
def test_end_filters_converge_to_the_target(spec):
    series = wavy(240)
    method = parse(spec).resolved(series)
    half = method.reach(series)
    first, last, final = method.weights_for([0, half - 1, half], series)
    np.testing.assert_array_equal(final.values, method.aim.weights.values)
    assert error_split(last, final, series).total < error_split(first, final, series).total / 100


@pytest.mark.parametrize("spec", ["dfa", "dfa:preset=esi,series=bounded", "ats"])
def test_the_start_of_a_series_mirrors_its_end(spec):
    series = wavy(240)
    method = parse(spec).resolved(series)
    backwards = method.estimate(series.with_values(series.values[::-1].copy()))
    np.testing.assert_allclose(backwards[::-1], method.estimate(series), atol=1e-3)


@pytest.mark.parametrize(
    "spec", ["dfa", "dfa:preset=turning-point", "ats", "ats:smoothness=0.9", "model-based"]
)
@pytest.mark.parametrize(
    "values",
    [
        np.arange(144.0),
        np.sin(2 * np.pi * np.arange(144) / 36),
        (-1.0) ** np.arange(144),
        np.append(np.zeros(144), 1.0),
        np.append(np.full(144, 7.0), 8.0),
        1e90 * wavy(144).values,
        1e9 + autoregression(0.5, 144).values,
    ],
)
def test_degenerate_series_give_estimates_within_their_range(spec, values):
    estimate = pipeline.estimate(Series.regular(values), parse(spec))
    assert np.abs(estimate - values).max() < 1.5 * np.ptp(values)


@pytest.mark.parametrize("spec", ["dfa:forecast=5", "ats:forecast=5", "model-based:forecast=5"])
def test_forecasts_that_cross_a_year_end_are_not_fitted_to(spec):
    series = wavy(166)
    method = parse(spec).resolved(series)
    extended = method.forecasting.extend(series)
    expected = method.fit(series.head(156)).apply(extended.values)[:166]
    np.testing.assert_allclose(method.estimate(series), expected)
    np.testing.assert_allclose(method.replay(History(series, 160))[-1], expected)


@pytest.mark.parametrize("spec", ["dfa:target=henderson", "ats", "model-based"])
def test_the_target_on_the_implied_forecasts_gives_the_end_estimates(spec):
    series = wavy(150)
    method = parse(spec).resolved(series)
    path = np.append(series.values, method.implied_forecasts(series))
    implied = np.correlate(path, method.aim.weights.values, "valid")
    np.testing.assert_allclose(implied[-60:], method.estimate(series)[-60:])


@pytest.mark.parametrize("spectrum", ["white-noise", "random-walk", "data"])
@pytest.mark.parametrize(("timeliness", "smoothness"), [(0.33, 0.33), (0.8, 0.1), (0.1, 0.8)])
def test_a_general_optimiser_cannot_improve_on_the_ats_criterion(spectrum, timeliness, smoothness):
    series = wavy(240)
    found = weights(f"ats:spectrum={spectrum},timeliness={timeliness},smoothness={smoothness}", series, q=1)

    def criterion(free):
        end = Weights(np.append(free, 1 - free.sum()), -6)
        split = error_split(end, henderson_weights(13), series if spectrum == "data" else spectrum)
        accuracy = 1 - timeliness - smoothness
        return timeliness * split.timeliness + smoothness * split.smoothness + accuracy * split.accuracy

    assert found.lags.tolist() == list(range(-6, 2))
    assert found.values.sum() == pytest.approx(1)
    assert criterion(found.values[:-1]) == pytest.approx(minimize(criterion, found.values[:-1]).fun, rel=1e-4)


@pytest.mark.parametrize("source", REAL)
@pytest.mark.parametrize("part", ["timeliness", "smoothness"])
def test_a_larger_ats_share_shrinks_its_part(source, part):
    series = real(*source).between("1990")
    ends = [weights(f"ats:{part}={share}", series) for share in (0.33, 0.6, 0.9)]
    sizes = [getattr(error_split(end, henderson_weights(13), series), part) for end in ends]
    assert sizes[0] > sizes[1] > sizes[2]


def test_model_based_on_a_random_walk_repeats_the_last_value():
    values = np.append(autoregression(1, 131).values, 0.0)
    values[0] = 0.0
    expected = np.correlate(
        np.pad(values, 50, mode="edge"), Target("trapezoid", 14, 101).weights.values, "valid"
    )
    found = pipeline.estimate(Series.regular(values), parse("model-based:model=(0 1 0)"))
    np.testing.assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("dfa:length=40,window=60", "Widen it to 80"),
        ("dfa:speed=0", "from 1 to 1000"),
        ("ats:timeliness=0.7,smoothness=0.7", "add up to more than 1"),
        ("model-based:model=airline", "not an ARIMA order"),
    ],
)
def test_refusals(spec, message):
    with pytest.raises(TrendlabError, match=message):
        parse(spec).resolved(wavy())


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["level", "turning-point"])
@pytest.mark.parametrize("kind", ["bounded", "trending"])
def test_the_recursive_filter_is_stable_repeatable_and_near_the_best_free_weights(preset, kind):
    series = wavy(240)
    method = parse(f"dfa:recursive=true,preset={preset},series={kind}").resolved(series)
    fitted = method.zero_pole(series)
    zeros, poles = fitted.roots
    assert np.abs(poles).max() <= 0.93 + 1e-12
    np.testing.assert_allclose((zeros * poles.conj()).imag, 0, atol=1e-12)
    assert ((zeros * poles.conj()).real >= 0).all()
    np.testing.assert_array_equal(method.zero_pole(series).shape, fitted.shape)
    spectrum = sample_spectrum(*method.sample(series))
    loss, target = method.loss(spectrum), method.aim.response(spectrum.omega)[None]
    free = method.model_copy(update={"length": 9}).fit_spectrum(spectrum, kind == "trending").ends[0]
    recursive = Weights.ending_at(fitted.weights(240), 0)
    ours, theirs = (loss.value(each.response(loss.omega)[None], target)[0] for each in (recursive, free))
    assert ours < 1.1 * theirs
    assert kind == "bounded" or method.weights(0, series).values.sum() == pytest.approx(1)
