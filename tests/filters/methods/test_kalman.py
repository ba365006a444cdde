"""Against statsmodels' Kalman filter, the HP filter and exponential smoothing."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.structural import UnobservedComponents

from filters import pipeline
from filters.algorithms.component_fit import fit_components
from filters.algorithms.components import Components, Unknowns
from filters.analysis.response.cutoffs import cutoff_of
from filters.errors import TrendlabError
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import real_series

THEIRS = {
    "level": {"level": "local level"},
    "linear": {"level": "local linear trend"},
    "smooth": {"level": "smooth trend"},
    "clark": {
        "level": True,
        "trend": True,
        "stochastic_level": True,
        "stochastic_trend": True,
        "autoregressive": 2,
    },
}
MODELS = {
    "level": Components(0.4, None, 1.3),
    "linear": Components(0.4, 0.02, 1.3),
    "smooth": Components(0.0, 0.02, 1.3),
    "clark": Components(0.4, 0.002, 0.15, (1.6, -0.7)),
}


def their_parameters(name, model):
    if name == "clark":
        return [model.level, model.slope, model.remainder, *model.ar]
    own = {"level": [model.level], "linear": [model.level, model.slope], "smooth": [model.slope]}
    return [model.remainder, *own[name]]


def blanked(values, missing):
    return np.where(np.isin(np.arange(len(values)), missing), np.nan, values)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("missing", [[], [30, 31, 32, 50, 79]])
def test_estimates_errors_and_forecasts_equal_statsmodels(name, missing):
    values, model, unknowns = wavy(80).values, MODELS[name], Unknowns(np.array(missing, np.intp))
    theirs = UnobservedComponents(blanked(values, missing), use_exact_diffuse=True, **THEIRS[name]).smooth(
        their_parameters(name, model)
    )
    np.testing.assert_allclose(model.apply(values, unknowns), theirs.level.smoothed, rtol=0, atol=1e-7)
    errors = model.errors(np.arange(5, 80), 80, unknowns)
    np.testing.assert_allclose(errors**2, theirs.level.smoothed_cov[5:], rtol=0, atol=1e-7)
    np.testing.assert_allclose(model.forecast(values, 9, unknowns), theirs.forecast(9), rtol=0, atol=1e-7)
    assert model.apply(values[:45], Unknowns(unknowns.missing[:3]))[-1] == pytest.approx(
        theirs.level.filtered[44], abs=1e-7
    )
    if name == "clark":
        cycle = theirs.autoregressive
        np.testing.assert_allclose(model.apply(values, unknowns, True), cycle.smoothed, rtol=0, atol=1e-7)
        errors = model.errors(np.arange(5, 80), 80, unknowns, True)
        np.testing.assert_allclose(errors**2, cycle.smoothed_cov[5:], rtol=0, atol=1e-7)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(("seed", "missing"), [(0, []), (1, [70, 71, 119]), (2, [])])
def test_the_fit_reaches_the_likelihood_of_statsmodels(name, seed, missing):
    values = wavy(120, seed).values - 100
    fit = fit_components(name, values, Unknowns(np.array(missing, np.intp)))
    theirs = UnobservedComponents(blanked(values, missing), **THEIRS[name])
    reached = theirs.loglike(their_parameters(name, fit.components))
    assert reached > theirs.fit(disp=False).llf - 1e-3
    assert fit.log_likelihood == pytest.approx(reached, abs=1e-2)


@pytest.mark.parametrize("output", ["trend", "cycle"])
def test_the_smooth_trend_at_a_fixed_ratio_is_the_hp_filter(output):
    ours, hp = (
        pipeline.replay(wavy(), parse(f"{spec},output={output}"))
        for spec in ("kalman:model=smooth,ratio=0.000625", "hp:lambda=1600")
    )
    np.testing.assert_allclose(ours.rows, hp.rows, rtol=0, atol=1e-8)
    assert ours.settling == hp.settling


def test_first_estimates_of_the_local_level_are_exponential_smoothing():
    # A ratio of 0.5 gives the newest figure a share of one half.
    series = wavy()
    first = pipeline.replay(series, parse("kalman:model=level,ratio=0.5")).first
    np.testing.assert_allclose(first[40:], series.to_pandas().ewm(alpha=0.5).mean()[40:], atol=1e-9)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("cycle", [False, True])
def test_weights_give_the_estimates_round_shocks_and_the_gain_in_mid_sample(name, cycle):
    values, model, unknowns = wavy(60).values, MODELS[name], Unknowns(np.array([20, 58]), np.array([50]))
    estimates = model.apply(values, unknowns, cycle)
    for q in (0, 1, 9, 39):
        weights = model.weights(q, 60, unknowns, cycle).values
        assert weights @ values == pytest.approx(estimates[59 - q], abs=1e-8)
        np.testing.assert_allclose(weights[[20, 58]], 0, atol=1e-10)
    omega = np.linspace(0.05, 3, 9)
    np.testing.assert_allclose(model.weights(400, 801).gain(omega), model.trend_gain(omega), atol=1e-8)


@pytest.mark.parametrize("model", ["level", "linear", "smooth"])
def test_a_cutoff_fixes_the_ratio(model):
    method = parse(f"kalman:model={model},cutoff=40").resolved(wavy())
    assert cutoff_of(method, wavy()).period == pytest.approx(40, rel=1e-6)
    assert method.settling(wavy()) == 27


@pytest.mark.slow
@pytest.mark.parametrize("spec", ["kalman", "kalman:model=clark"])
def test_marked_outliers_are_missing_to_the_fit_and_to_every_vintage(spec):
    series, marked = wavy(130), Preparation(shocks=("outlier:2009-03..2009-05", "outlier:2010-09"))
    missing = [110, 111, 112, 128]
    method = pipeline.ready(parse(spec), series, marked)
    name, model = method.model, method.in_force(series).fit.components
    assert model == fit_components(name, series.values[:120], Unknowns(np.array(missing[:3]))).components
    theirs = UnobservedComponents(blanked(series.values, missing), use_exact_diffuse=True, **THEIRS[name])
    smoothed = theirs.smooth(their_parameters(name, model))
    part = smoothed.autoregressive if name == "clark" else smoothed.level
    shocked = series.with_values(series.values - 30 * np.isin(np.arange(130), missing))
    vintages = pipeline.replay(shocked, parse(spec), marked, last=5)
    np.testing.assert_allclose(vintages.latest, part.smoothed, atol=1e-3)
    np.testing.assert_allclose(vintages.first[-5:], part.filtered[-5:], atol=1e-3)


def test_a_marked_shift_passes_whole_into_the_trend():
    series, marked = wavy(130), Preparation(shocks=("shift:2008-05",))
    step = 25.0 * (np.arange(130) >= 100)
    plain, shifted = (
        pipeline.estimate(series.with_values(series.values + by), parse("kalman"), marked) for by in (0, step)
    )
    np.testing.assert_allclose(shifted - plain, step, atol=1e-4)


def test_clark_on_us_gdp_and_its_collapse_in_2020():
    gdp = Series.from_pandas(100 * np.log(real_series("us_real_gdp_quarterly").iloc[:, 0].dropna()))
    before, method = gdp.between(None, "2019"), parse("kalman:model=clark").resolved(gdp)
    model = method.in_force(before).fit.components
    found = [model.level, model.slope, model.remainder, *model.ar]
    np.testing.assert_allclose(found, [0.378, 0.0008, 0.125, 1.66, -0.71], rtol=0.015)
    assert method.estimate(before)[before.position("2009-04")] == pytest.approx(-2.07, abs=0.01)
    assert [note.code for note in method.notes(before)] == ["method-choice"]
    (collapse,) = (note for note in method.notes(gdp) if note.code == "fit-collapsed")
    assert collapse.remedy.text.startswith("Mark any shocks")
    marked = method.knowing(("outlier:2020-01..2021-03",))
    assert [note.code for note in marked.notes(gdp)] == ["method-choice"]


@pytest.mark.parametrize(
    ("spec", "made", "code"),
    [
        ("kalman:model=level", lambda noise: noise.cumsum().cumsum(), "fit-collapsed"),
        ("kalman", lambda noise: np.arange(120) + np.diff(noise, prepend=0), "fit-collapsed"),
        (
            "kalman:model=linear",
            lambda noise: wavy(120).values + 3 * noise.cumsum() + 3 * noise[::-1],
            "fit-at-bound",
        ),
        (
            "kalman:model=clark",
            lambda noise: 9 * np.sin(np.arange(120) / 4) + noise.cumsum() / 9,
            "fit-collapsed",
        ),
    ],
)
def test_a_fit_at_a_bound_has_a_note_with_a_remedy(spec, made, code):
    series = Series.regular(made(np.random.default_rng(0).normal(size=120)))
    _, note = parse(spec).resolved(series).notes(series)
    assert note.code == code and note.remedy.text in note.text


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("values", [np.arange(100.0), np.append(np.ones(99), 2), 1e90 * wavy(100).values])
def test_degenerate_and_huge_series_have_estimates(name, values):
    series = Series.regular(values)
    method = parse(f"kalman:model={name}").resolved(series)
    assert np.isfinite(method.estimate(series)).all() and method.notes(series)
    assert np.isfinite(method.standard_errors(series, np.array([99]))).all()


def test_the_question_chooses_the_model_and_clark_chooses_the_question():
    assert parse("kalman").answering("cycle").resolved(wavy()).model == "clark"
    assert parse("kalman:model=clark").question == "cycle"
    gap = parse("kalman").answering("cycle")
    parts = (pipeline.estimate(wavy(), each) for each in (gap, gap.beneath()))
    np.testing.assert_allclose(sum(parts), wavy().values)


@pytest.mark.parametrize("spec", ["kalman:ratio=1,cutoff=9", "kalman:model=clark,cutoff=40"])
def test_conflicting_parameters_are_refused(spec):
    with pytest.raises(TrendlabError, match="Give"):
        parse(spec).resolved(wavy())
