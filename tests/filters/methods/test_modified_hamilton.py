import numpy as np
import pandas as pd

from filters import pipeline
from filters.spec import parse
from tests.samples import wavy


def test_modified_hamilton_is_plain_least_squares_in_mid_year_too():
    series = wavy(102, frequency="Q")
    data, cycles = pd.Series(series.values), []
    for horizon in range(4, 13):
        lagged = pd.concat([data.shift(horizon + lag) for lag in range(4)], axis=1).dropna().assign(one=1)
        cycles.append(data - lagged @ np.linalg.lstsq(lagged, data[lagged.index])[0])
    expected = pd.concat(cycles, axis=1).mean(axis=1, skipna=False)
    np.testing.assert_allclose(pipeline.estimate(series, parse("modified-hamilton")), expected, atol=1e-8)
