"""X-11 against the Census program: its saved tables, and the installed program on other spans."""

import numpy as np
import pytest

from filters import pipeline
from filters.core.history import History
from filters.core.kernels import usual_ic
from filters.errors import TrendlabError
from filters.prepare import census
from filters.series import Series
from filters.spec import parse
from filters.x11.averages import census_henderson
from filters.x11.decomposition import Settings, decompose
from tests.filters.seasons import census_case, needs_x13, seasonal
from tests.samples import wavy

CASES = [f"c{number:02}" for number in range(1, 21)]


@pytest.mark.parametrize("name", CASES)
def test_tables_match_the_census_program(name):
    case, series, expected = census_case(name)
    length = None if np.isnan(case.trendma) else int(case.trendma)
    settings = Settings(
        length and census_henderson(length, usual_ic(length, 12)),
        {"sa": case.seasonalma, "trend": "none", "summary": "x11default"}[case.type],
        case["mode"] == "mult",
        (case.sigma_lower, case.sigma_upper),
        summary=case.type == "summary",
    )
    tables = decompose(series, settings)
    np.testing.assert_allclose(tables.adjusted, expected.d11, rtol=1e-9)
    np.testing.assert_allclose(tables.trend, expected.d12, rtol=1e-9)
    np.testing.assert_allclose(tables.modified, expected.e2, rtol=1e-9)
    np.testing.assert_allclose(tables.weights, expected.c17, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "spec"),
    [
        ("c01", "x11"),
        ("c05", "x11:mode=add,sigma_low=0.7,sigma_high=1"),
        ("c07", "x11:seasonal=s3x3"),
        ("c09", "x11:length=23"),
        ("c09", "x11:trend=henderson(length=23)"),
        ("c20", "x11:seasonal=none,length=auto"),
    ],
)
def test_a_spec_gives_the_census_trend(name, spec):
    _, series, expected = census_case(name)
    np.testing.assert_allclose(pipeline.estimate(series, parse(spec)), expected.d12, rtol=1e-9)


@pytest.mark.slow
@needs_x13
@pytest.mark.parametrize("seed", range(60))
def test_any_span_matches_the_installed_program(seed):
    """Part years, short series, quarters, and every option."""
    random = np.random.default_rng(seed)
    frequency, season = (("M", 12), ("Q", 4))[seed % 2]
    size = random.integers(3 * season, random.choice([7, 16]) * season)
    series = seasonal(size, seed, frequency, f"2001-{random.integers(1, 13):02}-01", random.choice([0, 1, 3]))
    length = random.choice(["auto", "auto", "5", "7", "9", "13", "23"][: 7 if season == 12 else 5])
    average = random.choice(["s3x1", "s3x3", "s3x5", "s3x9", "stable", "x11default", "none"])
    mode, (low, high) = random.choice(["add", "mult"]), random.choice([(1.5, 2.5), (0.7, 1.0)])
    words = "type=trend" if average == "none" else f"seasonalma={average}"
    words += "" if length == "auto" else f" trendma={length}"
    (saved,) = census.run(series, f"x11{{mode={mode} sigmalim=({low} {high}) {words} save=d12}}", "d12")
    method = parse(f"x11:length={length},seasonal={average},mode={mode},sigma_low={low},sigma_high={high}")
    np.testing.assert_allclose(pipeline.estimate(series, method), census.table(saved, series), rtol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spec", "frequency"),
    [
        ("x11", "M"),
        ("x11:length=auto,seasonal=s3x9,sigma_low=0.7,sigma_high=1", "M"),
        ("x11:length=auto,mode=add,seasonal=stable", "Q"),
        ("x11:trend=hp(cutoff=12)", "Q"),
    ],
)
def test_vintages_taken_together_equal_each_alone(spec, frequency):
    """From the shortest on, and across several groups of vintages."""
    series = seasonal(230 if frequency == "M" else 60, 1, frequency, "2000-05-01")
    method = parse(spec).resolved(series)
    history = History(series, method.shortest(series))
    expected = np.where(history.known, history.each(method.estimate), np.nan)
    np.testing.assert_allclose(method.replay(history), expected, rtol=1e-10)


def test_filters_equal_to_henderson_give_its_result_and_others_do_not():
    series = seasonal()
    trend = pipeline.estimate(series, parse("x11"))
    for same in ("local-polynomial(kernel=henderson,ends=lc)", "henderson(ic=3.5)"):
        np.testing.assert_allclose(pipeline.estimate(series, parse(f"x11:trend={same}")), trend, rtol=1e-9)
    assert abs(pipeline.estimate(series, parse("x11:trend=rkhs(criterion=gain)"))[-1] - trend[-1]) > 0.01


@pytest.mark.parametrize("trend", ["rkhs", "fst", "cascade(ends=alf)", "hp(cutoff=12)", "moving-average"])
def test_without_seasons_or_extremes_the_plugged_filter_is_all_that_is_left(trend):
    series = wavy()
    method = parse(f"x11:trend={trend},seasonal=none,sigma_low=99").resolved(series)
    alone = pipeline.estimate(series, method.inner())
    np.testing.assert_allclose(method.estimate(series), np.where(np.isnan(alone), series.values, alone))


@pytest.mark.parametrize("trend", ["rkhs(criterion=gain,length=15)", "hp(cutoff=12)", "fst(forecast=3)"])
def test_any_plugged_filter_sees_through_the_seasons(trend):
    method = parse(f"x11:trend={trend}")
    assert parse(method.spec) == method
    error = pipeline.estimate(seasonal(), method) - pipeline.estimate(wavy(), parse("henderson"))
    assert np.abs(error).mean() < 0.4


def test_a_collapse_leaves_a_multiplicative_trend_positive():
    values = seasonal().values * np.where(np.arange(160) > 100, 0.001, 1)
    assert pipeline.estimate(Series.regular(values), parse("x11")).min() > 0


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("x11:trend=x11", "needs a linear trend filter"),
        ("x11:trend=nldf", "needs a linear trend filter"),
        ("x11:trend=cf", "needs a linear trend filter"),
        ("x11:trend=hp(output=cycle)", "needs a linear trend filter"),
        ("x11:trend=rkhs:length=9", "in brackets"),
        ("x11:trend=rkhz", "Did you mean rkhs"),
        ("x11:trend=rkhs(length=4)", "odd whole number"),
        ("x11:sigma_low=2,sigma_high=1", "must be below"),
    ],
)
def test_refusals(spec, message):
    with pytest.raises(TrendlabError, match=message):
        pipeline.estimate(seasonal(), parse(spec))


def test_a_zero_is_named_and_the_additive_form_takes_it():
    series = seasonal()
    series.values[14] = 0
    with pytest.raises(TrendlabError, match=r"Mar 2001 is 0\. Set the mode to add"):
        pipeline.estimate(series, parse("x11"))
    assert np.isfinite(pipeline.estimate(series, parse("x11:mode=add"))).all()


def test_an_unused_length_is_pointed_out():
    assert "not used" in parse("x11:trend=hp,length=23").remarks(wavy())[0]


@needs_x13
@pytest.mark.parametrize(
    ("size", "frequency"), [(200, "M"), (245, "M"), (330, "M"), (79, "Q"), (80, "Q"), (101, "Q")]
)
def test_the_3x15_filter_matches_the_installed_program(size, frequency):
    series = seasonal(size, 2, frequency, "1990-04-01", 1)
    (saved,) = census.run(series, "x11{seasonalma=s3x15 save=d12}", "d12")
    ours = pipeline.estimate(series, parse("x11:length=auto,seasonal=s3x15"))
    np.testing.assert_allclose(ours, census.table(saved, series), rtol=1e-9)


@pytest.mark.parametrize(("average", "size"), [("s3x9", 48), ("s3x3", 59), ("s3x9", 60), ("s3x15", 228)])
def test_a_seasonal_filter_that_gives_way_to_stable_says_so(average, size):
    series, method = seasonal(size), parse(f"x11:seasonal={average}")
    stable = pipeline.estimate(series, parse("x11:seasonal=stable"))
    np.testing.assert_allclose(pipeline.estimate(series, method), stable)
    assert "stable took its place: one pattern" in method.remarks(series)[0]
    assert not method.remarks(seasonal(240))


def test_the_length_that_was_chosen_is_told():
    for noise, length in ((0, 9), (20, 23)):
        assert f"chose {length} terms" in parse("x11:length=auto").remarks(seasonal(noise=noise))[0]
