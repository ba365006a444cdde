"""Properties that every method in the registry must have."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from filters import pipeline
from filters.core.history import History
from filters.errors import TrendlabError
from filters.methods import registry
from filters.prepare.preparation import Preparation
from filters.prepare.yearly import sharing_fits
from filters.spec import parse
from tests.samples import wavy

VARIANTS = [
    "henderson:length=auto",
    "moving-average:length=12,centred=true",
    "hp:output=cycle",
    "cf:drift=false",
    "cf:output=trend,forecast=2,forecaster=ridge",
    "bk:output=trend",
    "henderson:robust=true,ic=2,forecast=3,forecaster=ridge",
    "custom:weights=(1 4 2 3 1 1),ahead=2,ends=musgrave,output=cycle",
    "kalman:model=clark",
    "kalman:model=linear,output=cycle,forecast=2,forecaster=ridge",
    "kalman:model=level,ratio=0.1",
    "loess:length=12,degree=2",
    "loess:robust=true",
    "butterworth:cutoff=20,order=5,output=cycle",
    "dfa:preset=kof",
    "dfa:recursive=true,preset=difference",
    "modified-hamilton:refit=yearly,output=trend",
    "hp:forecast=4,forecaster=ridge",
    "henderson:forecast=6,order=(0,1,1)(0,1,1)",
]
SPECS = [*registry(), *(f"{name}:forecast=3" for name in registry()), *VARIANTS]
# Their coefficients move with every figure, so their own tests check their weights.
REFITTED = re.compile(r"(bn|modified-hamilton)(:forecast=3)?")
PREPARATIONS = [
    Preparation(),
    Preparation(log=True),
    Preparation(outliers=True),
    Preparation(log=True, shocks=("outlier:2012-06..2012-08", "shift:2013-01")),
]


def resolved(spec, series):
    try:
        return parse(spec).resolved(series)
    except TrendlabError as error:
        if spec.startswith("x13"):
            pytest.skip(str(error))
        raise


@pytest.mark.slow
@pytest.mark.parametrize("spec", SPECS)
@settings(max_examples=4)
@given(seed=st.integers(0, 1000), changed=st.integers(1, 4), choice=st.sampled_from(PREPARATIONS))
def test_later_data_never_changes_an_earlier_vintage(spec, seed, changed, choice):
    series = wavy(159, seed)
    method = resolved(spec, series)
    if method.question == "cycle" and seed % 2:
        choice = Preparation(log=choice.log, normalise=True, outliers=choice.outliers, shocks=choice.shocks)
    other = series.values.copy()
    other[-changed:] *= np.random.default_rng(seed).uniform(1.2, 2, changed)
    before = pipeline.replay(series, method, choice, last=changed + 1).rows
    after = pipeline.replay(series.with_values(other), method, choice, last=changed + 1).rows
    assert np.isfinite(before[0]).any()
    np.testing.assert_allclose(after[0], before[0], rtol=0, atol=1e-9)
    # Hamilton's trend is a forecast from earlier data, which the newest figures need not reach.
    if not (method.name.endswith("hamilton") and method.question == "trend"):
        assert not np.array_equal(after[-1], before[-1], equal_nan=True)


@pytest.mark.slow
@pytest.mark.parametrize("spec", SPECS)
@pytest.mark.parametrize("revised", [False, True])
def test_replay_equals_the_plain_loop(spec, revised):
    series = wavy(158, seed=3)
    method = resolved(spec, series)
    history = History(series, 155 if method.slow else 142)
    if revised:
        noise = np.random.default_rng(1).normal(0, 0.2, history.rows.shape)
        history = history.with_rows(history.rows + noise * history.known)
    expected = np.where(history.known, history.each(method.estimate), np.nan)
    np.testing.assert_allclose(method.replay(history), expected, rtol=0, atol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("spec", [spec for spec in SPECS if not REFITTED.fullmatch(spec)])
def test_weights_are_those_applied(spec):
    """A nudge to the data since the last yearly fit moves each estimate by the weights times the nudge."""
    series = wavy(161, seed=5)
    method = resolved(spec, series)
    reach = method.reach(series)
    qs = sorted({0, min(1, reach), reach})
    found = dict(zip(qs, method.weights_for(qs, series), strict=True))
    if all(weights is None for weights in found.values()):
        assert method.name in ("nldf", "ons", "pat", "x11", "x13") or spec == "loess:robust=true"
        return
    nudge = np.zeros(len(series))
    nudge[-2:] = [0.01, -0.02]
    moved = method.estimate(series.with_values(series.values + nudge)) - method.estimate(series)
    for q, weights in found.items():
        if weights is not None:
            period = len(series) - 1 - q
            assert weights.last <= q
            assert moved[period] == pytest.approx(weights.values @ nudge[period + weights.lags], abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("name", registry())
@pytest.mark.parametrize(("frequency", "size"), [("M", 200), ("Q", 120), ("A", 60), ("W", 900), ("D", 4000)])
def test_defaults_suit_every_frequency_or_say_why_not(name, frequency, size):
    series = wavy(size, frequency=frequency, start="1960-01-01")
    try:
        vintages = pipeline.replay(series, parse(name), last=2)
    except TrendlabError as error:
        assert frequency != "M" or name == "x13", error
        assert any(word in str(error) for word in ("monthly", "quarterly", "at least", "X-13")), error
    else:
        assert np.isfinite(vintages.latest).sum() > size / 4


def bound_cases():
    for name, method in registry().items():
        for item in method.parameters():
            if item.name != "forecast" or name in ("henderson", "bk"):
                yield from (f"{name}:{item.name}={bound}" for bound in item.bounds or ())
            if item.name != "forecaster":
                yield from (f"{name}:{item.name}={choice}" for choice in item.choices)


@pytest.mark.slow
@pytest.mark.parametrize("spec", list(bound_cases()))
def test_every_bound_and_choice_works(spec):
    # A limit at its far bound needs its partner moved out of the way.
    partners = {"low=10000": ",high=20000", "high=3": ",low=2", "ahead=400": f",weights=({'1 ' * 401})"}
    method = parse(spec + partners.get(spec.partition(":")[2], ""))
    size = max(200, method.with_defaults(wavy()).shortest(wavy()))
    series = wavy(size, start="1700-01-01" if size > 1000 else "1940-01-01")
    assert np.isfinite(pipeline.estimate(series, resolved(method.spec, series))).any()


@pytest.mark.parametrize("name", registry())
def test_the_stated_minimum_is_enough_and_one_less_is_refused(name):
    method = resolved(name, wavy(200))
    needed = method.shortest(wavy())
    assert np.isfinite(pipeline.estimate(wavy(needed), method)).any()
    with pytest.raises(TrendlabError, match=f"at least {needed} observations; the series has {needed - 1}"):
        pipeline.estimate(wavy(needed - 1), method)


@pytest.mark.parametrize("spec", SPECS)
def test_a_spec_survives_a_round_trip(spec):
    method = parse(spec)
    assert parse(method.spec) == method
    assert parse(resolved(spec, wavy()).spec).resolved(wavy()) == method.resolved(wavy())


@pytest.mark.parametrize("method", registry().values())
def test_every_parameter_has_help_and_every_number_has_bounds(method):
    for item in method.parameters():
        assert item.help.endswith(".")
        assert (item.bounds is not None) == (item.kind in ("integer", "number"))


@pytest.mark.parametrize("spec", ["dfa", "nldf", "ons", "hamilton:forecast=2", "henderson:forecast=6"])
@pytest.mark.parametrize("size", [160, 168])
def test_shared_fits_change_no_result(spec, size):
    """The 168th figure ends a year, so it enters the fit."""
    series = wavy(size - 1)
    trials = [series.extended(series.values[-1:] + step) for step in (0, 5)]
    alone = [pipeline.estimate(trial, parse(spec)) for trial in trials]
    with sharing_fits():
        np.testing.assert_array_equal([pipeline.estimate(trial, parse(spec)) for trial in trials], alone)
