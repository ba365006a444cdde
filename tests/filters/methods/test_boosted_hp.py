import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.algorithms.whittaker import bending_eigenvalues
from filters.core.history import History
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import reference


def dated(table, column):
    return Series.from_pandas(pd.Series(table[column].to_numpy(), pd.to_datetime(table["date"])))


def test_boosted_hp_matches_phillips_and_shi():
    series, path = dated(reference("bhp_ireland"), "log_gdp"), reference("bhp_ireland_paths")["bic"].dropna()
    method = parse("boosted-hp:lambda=100").resolved(series)
    steps = method.criteria(History(series, len(series)))
    np.testing.assert_allclose([next(steps)[1][0] for _ in path], path, atol=1e-5)
    assert method.passes_on(series) == 5


def test_boosted_hp_is_a_power_of_the_dense_matrix():
    series = wavy(60, frequency="Q")
    bends = np.diff(np.eye(60), 2, axis=0)
    remover = np.eye(60) - np.linalg.inv(np.eye(60) + 1600 * bends.T @ bends)
    expected = np.linalg.matrix_power(remover, 4) @ series.values
    np.testing.assert_allclose(pipeline.estimate(series, parse("boosted-hp:passes=4")), expected, atol=1e-8)


@pytest.mark.parametrize("size", [3, 4, 5, 36, 201])
def test_bending_eigenvalues(size):
    bends = np.diff(np.eye(size), 2, axis=0)
    np.testing.assert_allclose(bending_eigenvalues(size), np.linalg.eigvalsh(bends @ bends.T), atol=1e-12)
