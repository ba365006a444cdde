"""Weights against JDemetra+, at the tolerances that come with the reference values."""

import numpy as np
import pytest

from filters.spec import method_class
from tests.samples import wavy
from tests.shared import reference

CRITERIA = {"response", "gain", "timeliness"}


def built(name, horizon, **values):
    values = {key: value for key, value in values.items() if value == value}
    return method_class(name).build({"length": 2 * int(horizon) + 1, **values}).resolved(wavy())


def assert_matches(method, rows):
    for q, expected in rows.groupby("q"):
        weights = method.weights(q, wavy())
        assert weights.lags.tolist() == expected.j.tolist()
        np.testing.assert_allclose(weights.values, expected.weight, atol=1e-9, rtol=0, err_msg=method.spec)


def test_local_polynomial():
    keys = ["horizon", "degree", "kernel", "ends", "ic", "timeliness", "passband_period"]
    cases = reference("local_polynomial_weights").groupby(keys, dropna=False)
    assert cases.ngroups > 50
    for (horizon, degree, kernel, ends, ic, timeliness, passband), rows in cases:
        values = {"kernel": kernel, "ends": ends, "ic": ic, "timeliness": timeliness, "passband": passband}
        assert_matches(built("local-polynomial", horizon, degree=int(degree), **values), rows)


def test_henderson():
    table = reference("local_polynomial_weights")
    table = table.query("kernel == 'henderson' and ends == 'lc' and degree == 3 and timeliness == 0")
    assert table.horizon.nunique() > 2
    for (horizon, ic), rows in table.groupby(["horizon", "ic"]):
        assert_matches(built("henderson", horizon, ic=ic), rows)


def test_fst():
    cases = reference("fst_weights").groupby(
        ["horizon", "degree", "smoothness", "timeliness", "passband_period"]
    )
    assert cases.ngroups > 10
    for (horizon, degree, smoothness, timeliness, passband), rows in cases:
        values = {"smoothness": smoothness, "timeliness": timeliness, "passband": passband}
        assert_matches(built("fst", horizon, degree=int(degree), **values), rows)


def test_rkhs_at_a_given_bandwidth():
    table = reference("rkhs_weights").drop_duplicates(["horizon", "bandwidth", "q", "j"])
    assert len(table) > 500
    for (horizon, bandwidth), rows in table.groupby(["horizon", "bandwidth"]):
        assert_matches(built("rkhs", horizon, bandwidth=bandwidth), rows)


def test_rkhs_finds_the_global_minimum():
    table = reference("rkhs_bandwidths").query("density == 'uniform' and criterion in @CRITERIA")
    assert set(table.criterion) == CRITERIA
    for row in table.itertuples():
        method = built("rkhs", row.horizon, criterion=row.criterion, passband=row.passband_period)
        assert method.bandwidth_at(row.q) == pytest.approx(row.global_bandwidth, abs=0.005), row


@pytest.mark.parametrize(
    ("criterion", "published"),
    [
        ("response", [9.54, 7.88, 7.07, 6.88, 6.87, 6.94]),
        ("gain", [11.78, 9.24, 7.34, 6.85, 6.84, 6.95]),
        ("phase", [6.01, 6.01, 7.12, 8.44, 9.46, 10.39]),
    ],
)
def test_rkhs_bandwidths_are_those_of_dagum_2013(criterion, published):
    method = built("rkhs", 6, criterion=criterion)
    assert [method.bandwidth_at(q) for q in range(6)] == pytest.approx(published, abs=0.01)


def test_henderson_13_has_the_weights_that_x11_prints():
    method = built("henderson", 6)
    symmetric = [-0.019, -0.028, 0.0, 0.065, 0.147, 0.214, 0.240]
    last_point = [-0.092, -0.058, 0.012, 0.120, 0.244, 0.353, 0.421]
    assert method.weights(6, wavy()).values[:7] == pytest.approx(symmetric, abs=5e-4)
    assert method.weights(0, wavy()).values == pytest.approx(last_point, abs=5e-4)
