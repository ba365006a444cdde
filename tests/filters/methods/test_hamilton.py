import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.core.history import History
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

TIME = np.arange(240)


@pytest.mark.parametrize(("horizon", "lags"), [(24, 12), (8, 4), (8, 1), (1, 1)])
@pytest.mark.parametrize(("refit", "fitted"), [("always", 200), ("yearly", 192)])
def test_hamilton_matches_statsmodels(horizon, lags, refit, fitted):
    from statsmodels.regression.linear_model import OLS

    series = wavy(200)
    y = series.to_pandas()
    x = pd.DataFrame({lag: y.shift(horizon + lag) for lag in range(lags)}).assign(constant=1.0)
    expected = y - x @ OLS(y[:fitted], x[:fitted], missing="drop").fit().params
    found = pipeline.estimate(series, parse(f"hamilton:horizon={horizon},lags={lags},refit={refit}"))
    np.testing.assert_allclose(found, expected, atol=1e-9, rtol=0)


def test_hamilton_refitted_at_every_vintage_replays_as_the_loop():
    method, history = parse("hamilton:refit=always").resolved(wavy()), History(wavy(), 150)
    np.testing.assert_allclose(method.replay(history)[3, :153], method.estimate(wavy().head(153)))


@pytest.mark.parametrize("spec", ["hamilton", "pat", "pat:turns=2002-03 2003-01 2007-06 2008-01 2011-09"])
def test_a_straight_line_has_no_cycle(spec):
    cycle = pipeline.estimate(Series.regular(10 + 0.3 * TIME), parse(spec))
    assert np.nanmax(np.abs(cycle)) < 1e-9
