"""Against Pollock's matrix formula, in exact arithmetic, and the formula for the gain."""

import math
from fractions import Fraction

import numpy as np
import pytest

from filters import pipeline
from filters.spec import parse
from tests.samples import wavy


def pollock_cycle(values, cutoff, order):
    """λQ(M + λQ'Q)⁻¹Q'y, by Gauss-Jordan elimination on fractions."""
    penalty = Fraction(math.tan(math.pi / cutoff) ** (-2 * order)).limit_denominator(10**12)
    changes = np.diff(np.eye(len(values), dtype=int), order, axis=0).astype(object)
    square = changes @ changes.T
    system = np.column_stack([abs(square) + penalty * square, changes @ [Fraction(each) for each in values]])
    for row in range(len(system)):
        system[row] /= system[row, row]
        for other in np.flatnonzero(system[:, row]):
            system[other] -= system[row] * system[other, row] * int(other != row)
    return (penalty * changes.T @ system[:, -1]).astype(float)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cutoff", "order"), [(2.1, 8), (4, 3), (12, 1), (12, 2), (32, 5), (120, 8), (11000, 8)]
)
def test_it_equals_pollocks_formula_even_where_floats_cannot_solve_that(cutoff, order):
    series = wavy(24)
    ours = pipeline.estimate(series, parse(f"butterworth:cutoff={cutoff},order={order},output=cycle"))
    np.testing.assert_allclose(ours, pollock_cycle(series.values, cutoff, order), rtol=0, atol=1e-6)


@pytest.mark.parametrize(("cutoff", "order"), [(2.1, 2), (8, 1), (32, 4), (120, 8), (1000, 3)])
def test_the_gain_of_its_weights_is_the_formula(cutoff, order):
    series = wavy(16_001, frequency="D")
    method = parse(f"butterworth:cutoff={cutoff},order={order}").resolved(series)
    omega = np.append(np.linspace(0.001, 3.1, 40), 2 * np.pi / cutoff)
    formula = 1 / (1 + (np.tan(omega / 2) / np.tan(np.pi / cutoff)) ** (2 * order))
    np.testing.assert_allclose(method.weights(8000, series).gain(omega), formula, atol=1e-8)
    np.testing.assert_allclose(method.final_response(series)(omega), formula, atol=1e-12)


def test_order_is_the_filters_and_arima_the_forecasters():
    method = parse("butterworth:order=4,forecast=2,arima=(0,1,1)")
    assert (method.poles, method.forecasting.order) == (4, "(0 1 1)")
    assert parse(method.spec) == method
