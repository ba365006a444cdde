"""Wildi's logit model of the trend's direction."""

import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.analysis.turns.logit import rise_probabilities
from filters.core.history import History
from filters.errors import TrendlabError
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy


def benchmark(series, spec="henderson", last=None):
    return pipeline.replay(series, parse(spec), last=last)


def test_it_matches_statsmodels_fitted_on_what_was_final_last_december():
    from statsmodels.discrete.discrete_model import Logit

    series = wavy(200)
    y, vintages = series.to_pandas(), benchmark(series)
    x = pd.DataFrame({lag: y.diff().shift(lag) for lag in range(5)}).assign(level=y, constant=1.0)
    rose = np.diff(vintages.latest, prepend=np.nan) > 0
    found = rise_probabilities(vintages)
    for december, used in [(179, slice(179, 191)), (191, slice(191, 200))]:
        final = slice(5, december + 1 - 6)
        expected = Logit(rose[final], x[final]).fit(disp=0).predict(x[used])
        np.testing.assert_allclose(found[used], expected, atol=1e-5)


@pytest.mark.parametrize(("spec", "last"), [("henderson", None), ("hp:cutoff=24", 40), ("bk:lags=12", None)])
def test_later_data_never_changes_an_earlier_probability(spec, last):
    series = wavy(300)
    other = series.with_values(series.values - 30 * (np.arange(300) > 281))
    before, after = (rise_probabilities(benchmark(data, spec, last)) for data in (series, other))
    assert np.isfinite(before[260:]).all()
    np.testing.assert_allclose(after[:282], before[:282], atol=1e-9)
    assert not np.allclose(after[282:], before[282:])


def test_published_vintages_supply_the_regressors():
    series = wavy(120)
    history = History(series, 100)
    rows = history.rows.copy()
    rows[5, 104] += 3
    plain, revised = (
        rise_probabilities(benchmark(series), data) for data in (history, history.with_rows(rows))
    )
    assert np.flatnonzero(np.abs(plain - revised) > 1e-9).tolist() == [104]


@pytest.mark.parametrize("values", [np.sin(np.arange(150) / 5), np.arange(150.0), -(np.arange(150.0) ** 2)])
def test_perfect_separation_gives_the_right_direction(values):
    found = rise_probabilities(benchmark(Series.regular(values)))[60:]
    assert ((found >= 0) & (found <= 1)).all()
    assert np.mean((found > 0.5) == (np.diff(values)[59:] > 0)) > 0.95


def test_the_stated_minimum_is_enough():
    assert np.isfinite(rise_probabilities(benchmark(wavy(46)))).sum() == 1
    with pytest.raises(TrendlabError, match="at least 46 observations"):
        rise_probabilities(benchmark(wavy(45)))
