import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy
from tests.shared import reference

LOGS = Preparation(log=True)


def dated(table, column):
    return Series.from_pandas(pd.Series(table[column].to_numpy(), pd.to_datetime(table["date"])))


def test_bn_matches_its_authors_program():
    table = reference("bn_filter_us")
    series = dated(table, "gdp")
    np.testing.assert_allclose(pipeline.estimate(series, parse("bn"), LOGS), table["cycle"], atol=1e-6)
    (note,) = parse("bn").resolved(series).notes(LOGS.transformed(series))
    assert note.text == "Chose δ = 0.0295."


def test_bn_weights_give_its_cycle_and_ignore_a_line():
    series = wavy(240, frequency="Q")
    method = parse("bn").resolved(series)
    weights, cycle = method.weights(0, series), method.estimate(series)
    assert weights.values @ series.values == pytest.approx(cycle[-1], abs=0.01 * cycle.std())
    tilted = series.with_values(7 * series.values + np.arange(240))
    np.testing.assert_allclose(method.estimate(tilted), 7 * cycle, atol=1e-8)
