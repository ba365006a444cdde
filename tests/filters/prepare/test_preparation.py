import numpy as np
import pytest

from filters import pipeline
from filters.core.history import History
from filters.errors import TrendlabError
from filters.prepare.preparation import Preparation
from filters.prepare.seasonal import adjusted
from filters.series import Series
from tests.filters.seasons import seasonal
from tests.samples import wavy


def shaped(data, **choices):
    return pipeline.staged(data, Preparation(**choices))[0]


def assert_same(series, expected):
    np.testing.assert_array_equal(series.index, expected.dropna().index)
    np.testing.assert_allclose(series.values, expected.dropna(), rtol=1e-10, atol=1e-10)


def test_the_order_is_adjust_then_lower_then_grow():
    series = seasonal(57)
    expected = 100 * adjusted(series).to_pandas().resample("QS").mean().pct_change()
    assert_same(shaped(series, adjust=True, to="Q", growth="period").series, expected)


def test_both_are_taken_inside_each_release():
    """So a new base year in every release changes no rate."""
    plain = History(wavy(50), 20)
    rebased = plain.with_rows(plain.rows * np.arange(1, 32)[:, None])
    one, other = (shaped(history, to="Q", growth="year") for history in (plain, rebased))
    assert (one.shortest, other.shortest) == (3, 3)
    np.testing.assert_allclose(other.rows, one.rows, atol=1e-9)


@pytest.mark.parametrize(
    ("series", "choices", "words", "setting"),
    [
        (Series.regular([1, 0, 2, 3]), {"growth": "period"}, "Feb 2000 is 0", "growth"),
        (Series.regular([1, 1e30, 2, 3]), {"growth": "annualised"}, "into Feb 2000 is too large", "growth"),
        (wavy(12), {"growth": "year"}, "more than the 12 observations", "growth"),
        (wavy(frequency="A"), {"to": "Q"}, "do not make up quarters", "to"),
        (wavy(frequency="2M"), {"to": "Q"}, "do not make up quarters", "to"),
        (wavy(20), {"to": "A"}, "not two complete years", "to"),
        (wavy(), {"growth": "yoy"}, "one of period, year, annualised, change", ""),
        (wavy(), {"adjust": "all"}, "one of False, True, each", ""),
    ],
)
def test_refusals(series, choices, words, setting):
    with pytest.raises(TrendlabError, match=words) as refusal:
        shaped(series, **choices)
    assert refusal.value.remedy.setting == setting
