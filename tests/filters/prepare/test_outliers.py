import numpy as np
import pytest

from filters import pipeline
from filters.core.history import History
from filters.prepare.preparation import Preparation
from tests.samples import wavy

OUTLIERS = Preparation(outliers=True)


def moved(series, where, size):
    values = series.values.copy()
    values[where] += size
    return series.with_values(values)


def shocks(*texts, **others):
    return Preparation(shocks=texts, **others)


@pytest.mark.parametrize("frequency", "MQAWD")
@pytest.mark.parametrize("where", [[0], [1], [70], [70, 71], [298], [299]])
def test_a_spike_is_removed_and_little_else_changes(frequency, where):
    clean = wavy(300, 4, frequency, "1700-01-01")
    change = pipeline.filter_input(moved(clean, where, 30), OUTLIERS).values - clean.values
    assert np.abs(change).max() < 3
    assert np.count_nonzero(np.delete(change, where)) <= 3


def test_a_step_and_a_seasonal_peak_are_not_outliers():
    stepped = moved(wavy(), np.s_[80:], 30)
    christmas = moved(wavy(156), np.s_[11::12], 30)
    for series in (stepped, christmas):
        np.testing.assert_allclose(pipeline.filter_input(series, OUTLIERS).values, series.values, atol=0.5)


def test_a_step_counts_as_a_spike_only_until_the_next_value_confirms_it():
    series = moved(wavy(), np.s_[158:], 30)
    rows = OUTLIERS.apply(History(series, 159)).history.rows
    assert series.values[158] - rows[0, 158] > 25
    np.testing.assert_array_equal(rows[1, 158:], series.values[158:])


@pytest.mark.slow
@pytest.mark.parametrize(("frequency", "revised"), [("M", False), ("M", True), ("Q", False), ("A", True)])
@pytest.mark.parametrize(
    "preparation",
    [
        OUTLIERS,
        shocks("outlier:2000", "outlier:2006-03..2007-06", "shift:2007-01", "shift:2009-04..2009-07"),
        shocks("shift:2008-04", outliers=True),
    ],
)
def test_each_vintage_is_prepared_from_its_own_data_alone(frequency, revised, preparation):
    random = np.random.default_rng(2)
    series = moved(wavy(130, 1, frequency), np.s_[:], random.standard_t(1.5, 130))
    history = History(series, 2)
    if revised:
        history = history.with_rows(history.rows + random.normal(size=history.rows.shape) * history.known)
    together = preparation.apply(history)
    alone = [preparation.apply(History(vintage, len(vintage))) for vintage in history]
    trends = together.restore(together.history.rows, "trend")
    assert not np.allclose(together.history.rows, history.rows)
    for row, one in enumerate(alone):
        size = len(one.shown)
        np.testing.assert_allclose(together.history.rows[row], np.pad(one.history.rows[0], (0, 130 - size)))
        np.testing.assert_allclose(trends[row, :size], one.restore(one.history.rows, "trend")[0])
