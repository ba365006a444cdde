"""Henderson's filter with shocks in its weights, and with a local I/C ratio."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from filters import pipeline
from filters.core.kernels import kernel_values
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import reference

ROBUST = parse("henderson:robust=true")
SHOCKS = ("outlier:2020-11", "shift:2020-03", "shift:2020-04", "shift:2020-06", "shift:2021-05")


@pytest.mark.parametrize(
    ("spec", "shocks", "column"),
    [("henderson:robust=true", SHOCKS, "robust"), ("henderson:ic=local", (), "local_ic")],
)
def test_the_authors_trends(spec, shocks, column):
    table = reference("publishtc_retail_climate")
    series = Series.from_pandas(pd.Series(table["adjusted"].to_numpy(), pd.to_datetime(table["date"])))
    found, given = pipeline.estimate(series, parse(spec), Preparation(shocks=shocks)), table[column].notna()
    np.testing.assert_allclose(found[given], table[column][given], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("outlier", "shift", "q"), [(0, -3, 0), (-1, 0, 0), (2, 1, 2), (-2, 3, 3), (1, -5, 4)]
)
def test_a_shock_near_the_end_against_a_plain_search(outlier, shift, q):
    series, lags, size = wavy(60), np.arange(-6, 7), 7 + q
    dates = [str(series.dates[59 - q + lag]) for lag in (outlier, shift)]
    method = ROBUST.knowing((f"outlier:{dates[0]}", f"shift:{dates[1]}")).resolved(series)
    step = -1.0 * (lags < shift) if shift <= 0 else 1.0 * (lags >= shift)
    design = np.column_stack([lags**0, lags == outlier, step, lags, lags**2, lags**3])
    kernel = np.diag(kernel_values("henderson", 6))
    final = (kernel @ design @ np.linalg.inv(design.T @ kernel @ design))[:, 0]
    price = 4 / (np.pi * 3.5**2)
    found = minimize(
        lambda v: ((v - final[:size]) ** 2).sum() + price * (lags[:size] @ v - lags @ final) ** 2,
        final[:size],
        constraints={"type": "eq", "fun": lambda v: v @ design[:size, :3] - final @ design[:, :3]},
        tol=1e-14,
    )
    np.testing.assert_allclose(method.weights(q, series).values, found.x, atol=1e-6)


def test_the_size_of_a_marked_shock_bends_nothing_in_any_vintage():
    """So it makes no difference that the pipeline has taken the shocks out beforehand."""
    series, shocks, time = wavy(60), ("outlier:2004-06", "shift:2004-09", "outlier:2000-02"), np.arange(60)
    step = 30.0 * (time >= 56)
    struck = series.with_values(series.values + step - 50 * np.isin(time, (1, 53)))
    rows = pipeline.replay(struck, ROBUST, Preparation(shocks=shocks), last=12).rows
    method = ROBUST.knowing(shocks).resolved(series)
    for row, size in zip(rows, range(49, 61), strict=True):
        np.testing.assert_allclose(row[:size], method.estimate(series.head(size)) + step[:size], atol=1e-9)


@pytest.mark.parametrize("spec", ["length=5", "length=13", "length=5,ic=local", "length=auto,ic=local"])
@pytest.mark.parametrize(
    "shocks", [("outlier:2003-02..2004-12",), ("shift:2004-06..2004-12", "outlier:2004-12")]
)
def test_more_shocks_than_a_window_can_tell_apart(spec, shocks):
    rows = pipeline.replay(
        wavy(60), parse(f"henderson:robust=true,{spec}"), Preparation(shocks=shocks), 30
    ).rows
    assert np.nanmax(np.abs(rows - 105)) < 30


def test_without_shocks_it_is_henderson_and_says_so():
    series = wavy(40)
    method = ROBUST.knowing(("outlier:1990-01",)).resolved(series)
    np.testing.assert_allclose(method.estimate(series), pipeline.estimate(series, parse("henderson")))
    assert "No shock is marked" in method.notes(series)[0].text


def test_a_local_ratio_follows_a_clean_line_to_its_end():
    line = Series.regular(np.arange(30.0))
    np.testing.assert_allclose(pipeline.estimate(line, parse("henderson:ic=local")), line.values, atol=1e-6)
