import numpy as np
import pytest

from filters.prepare.arima import ArimaModel, Order
from filters.spec import parse
from tests.samples import wavy
from tests.shared import reference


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
