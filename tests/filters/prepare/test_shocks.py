import numpy as np
import pytest

from filters import pipeline
from filters.errors import TrendlabError
from filters.prepare.preparation import Preparation
from filters.prepare.shocks import Shock, parse_shock
from filters.series import Series
from filters.spec import parse
from tests.filters.seasons import seasonal
from tests.samples import wavy

HENDERSON = parse("henderson")
APRIL_2010 = 123


def moved(series, where, size):
    values = series.values.copy()
    values[where] += size
    return series.with_values(values)


def shocks(*texts, **others):
    return Preparation(shocks=texts, **others)


@pytest.mark.parametrize("spec", ["henderson", "hp", "x11:mode=add"])
@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("outlier:2010-04", np.s_[123:124]),
        ("outlier:2010-03..2010-06", np.s_[122:126]),
        ("outlier:2010-Q2", np.s_[123:126]),
    ],
)
def test_the_size_of_a_marked_outlier_never_reaches_the_trend(spec, text, where):
    clean, marked = wavy(), shocks(text)
    rows = pipeline.replay(moved(clean, where, -40), parse(spec), marked, last=45).rows
    np.testing.assert_allclose(rows, pipeline.replay(clean, parse(spec), marked, last=45).rows)
    assert np.abs(rows[-1] - pipeline.estimate(clean, parse(spec))).max() < 0.7


@pytest.mark.parametrize("texts", [("shift:2010-04",), ("outlier:2010-03..2010-05", "shift:2010-04")])
def test_a_shift_returns_to_the_trend_and_bends_nothing_before_it(texts):
    line = Series.regular(50 + 0.5 * np.arange(160))
    shifted = moved(line, np.s_[APRIL_2010:], -20)
    trend = pipeline.estimate(shifted, HENDERSON, shocks(*texts))
    np.testing.assert_allclose(trend[6:-6], shifted.values[6:-6])
    assert np.abs(pipeline.estimate(shifted, HENDERSON) - shifted.values)[APRIL_2010 - 1] > 5


def test_a_shift_does_not_return_to_a_cycle():
    clean, marked, method = wavy(), shocks("shift:2010-04"), parse("hp:output=cycle")
    cycle = pipeline.estimate(moved(clean, np.s_[APRIL_2010:], -20), method, marked)
    np.testing.assert_allclose(cycle, pipeline.estimate(clean, method, marked), atol=1e-6)


def test_under_logs_a_shift_is_a_ratio():
    values = np.exp(0.01 * np.arange(160)) * np.where(np.arange(160) < APRIL_2010, 1, 0.5)
    trend = pipeline.estimate(Series.regular(values), HENDERSON, shocks("shift:2010-04", log=True))
    np.testing.assert_allclose(trend[6:-6], values[6:-6])


@pytest.mark.parametrize(("kind", "expected"), [("shift", -20), ("outlier", 0)])
def test_a_vintage_that_ends_on_the_shock_completes(kind, expected):
    clean = wavy(APRIL_2010 + 1)
    trend = pipeline.estimate(moved(clean, -1, -20), HENDERSON, shocks(f"{kind}:2010-04"))
    change = trend - pipeline.estimate(clean, HENDERSON)
    assert change[-1] == pytest.approx(expected, abs=1.5)
    assert np.abs(change[:-1]).max() < 1


def test_a_shock_in_an_unadjusted_series_keeps_the_seasons():
    clean = seasonal()
    filled = pipeline.filter_input(moved(clean, np.s_[122:126], -40), shocks("outlier:2010-03..2010-06"))
    assert np.ptp(clean.values[121:127]) > 10
    assert np.abs(filled.values - clean.values).max() < 3


@pytest.mark.parametrize(
    "text", ["outlier:1990-04", "shift:1990", "shift:2000-01", "outlier:2020-03..2020-06"]
)
def test_a_shock_outside_the_span_changes_nothing(text):
    np.testing.assert_array_equal(pipeline.filter_input(wavy(), shocks(text)).values, wavy().values)


def test_the_parser_gives_kind_and_dates():
    shock = parse_shock(" Outlier : 2010-03 .. 2010-06 ")
    assert shock == Shock("outlier", "2010-03", "2010-06")
    assert str(shock) == "outlier:2010-03..2010-06"
    assert shock.periods(wavy()) == range(122, 126)
    assert shock.periods(wavy(frequency="Q")) == range(40, 42)
    assert shock.periods(wavy(124)) == range(122, 124)
    assert parse_shock("shift:2010").periods(wavy()) == range(120, 121)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2020-04", "is not a shock"),
        ("spike:2020-04", "is not a shock"),
        ("outlier:", "is not a shock"),
        ("outlier:2020-04..", "is not a shock"),
        ("shift:April", "is not a date"),
        ("outlier:2020-06..2020-03", "ends before it starts"),
    ],
)
def test_a_badly_written_shock_is_refused(text, message):
    with pytest.raises(TrendlabError, match=message):
        pipeline.estimate(wavy(), HENDERSON, shocks(text))


def test_too_many_shocks_are_refused():
    with pytest.raises(TrendlabError, match="the limit is 50"):
        pipeline.estimate(wavy(), HENDERSON, shocks(*["outlier:2005-01"] * 51))
