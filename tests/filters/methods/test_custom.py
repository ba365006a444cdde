"""A filter from the user's own weights."""

import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.errors import TrendlabError
from filters.methods.custom import Custom
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

SPENCER = "custom:weights=(-3 -6 -5 3 21 46 67 74 67 46 21 3 -5 -6 -3)"


def test_spencer_keeps_a_cubic_and_has_the_textbook_gain():
    time = np.arange(40.0)
    cubic = Series.regular(0.01 * time**3 - 0.4 * time**2 + time)
    found = pipeline.estimate(cubic, parse(SPENCER))
    np.testing.assert_allclose(found[7:-7], cubic.values[7:-7], atol=1e-10)
    assert np.isnan(found).sum() == 14
    omega = np.linspace(0.05, 3, 50)
    averages = np.sin(2 * omega) ** 2 * np.sin(2.5 * omega) / (80 * np.sin(omega / 2) ** 3)
    expected = averages * (4 + 6 * np.cos(omega) - 6 * np.cos(2 * omega)) / 4
    np.testing.assert_allclose(parse(SPENCER).final.gain(omega), np.abs(expected), atol=1e-12)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (SPENCER, "custom:weights=spencer"),
        (SPENCER, "custom:weights=(1 1 1 1)(1 1 1 1)(1 1 1 1 1)(-3 3 4 3 -3)"),
        ("custom:weights=2×12,ends=cn", "moving-average:length=12,centred=true"),
        ("custom:weights=(1 1 1),centred=false,ends=musgrave", "moving-average"),
        ("custom:weights=(-21 84 160 84 -21),ends=musgrave,ic=2", "henderson:length=5,ic=2"),
        ("custom:weights=3x3", "custom:weights=(1,2,3,2,1)"),
        ("custom:weights=(1/4; 1/2;\n1/4),scale=false", "custom:weights=(0,25\t0,5\t0,25)"),
        ("custom:weights=[−1 1],scale=false,centred=false", "custom:weights=difference"),
        ("custom:weights=1 2 1", "custom:weights=2x2"),
    ],
)
def test_two_ways_to_one_filter(one, other):
    series = wavy(40)
    np.testing.assert_allclose(*(pipeline.estimate(series, parse(spec)) for spec in (one, other)), atol=1e-10)


def test_named_filters_keep_their_timing_one_after_another():
    series = wavy(80)
    data = pd.Series(series.values)
    method = parse("custom:weights=3x3 difference")
    expected = data.rolling(3, center=True).mean().rolling(3, center=True).mean().diff()
    np.testing.assert_allclose(pipeline.estimate(series, method), expected, atol=1e-10)
    assert (method.label, method.question) == ("3×3, then Difference", "cycle")
    found = pipeline.estimate(series, parse("custom:weights=exponential-0.5"))
    np.testing.assert_allclose(found[20:], data.ewm(alpha=0.5, adjust=False).mean()[20:], atol=1e-3)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("weights=()", "There are no weights"),
        ("weights=(1 two 3)", "'two' is not a number"),
        ("weights=(1 nan 1/0)", "'nan' is not a number"),
        ("weights=spenser", "Did you mean spencer"),
        ("weights=*", "is not a number"),
        (f"weights=({'1 ' * 403})", "403 weights; the limit is 401"),
        ("weights=(1 -2 1)", "sum to zero"),
        ("weights=(0.1 0.2 -0.3)", "sum to zero"),
        ("weights=(0 0 0)", "Every weight is zero"),
        ("weights=(1 1)", "no middle one"),
        ("weights=(1 1 1", "do not pair up"),
        ("weights=(1 1e300 1)", "too large"),
        ("weights=(1 1 1),ahead=3", "at most 2"),
        ("weights=(1 -1 1),ends=cn", "cannot be normalised"),
    ],
)
def test_bad_weights_get_a_clear_message(given, words):
    with pytest.raises(TrendlabError, match=words):
        parse(f"custom:{given}").resolved(wavy())


@pytest.mark.parametrize("spec", ["henderson", "hp:cutoff=12", "moving-average", "bk", "hamilton"])
@pytest.mark.parametrize("final", [True, False])
def test_a_copy_has_the_response_of_its_original(spec, final):
    series, omega = wavy(300), np.linspace(0, np.pi, 40)
    method = parse(spec).resolved(series)
    weights = method.weights(method.reach(series) if final or spec == "bk" else 0, series)
    copy = parse(Custom.copying(weights).spec)
    np.testing.assert_allclose(copy.final.response(omega), weights.response(omega), atol=1e-3)
