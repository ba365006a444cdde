import numpy as np
import pytest

from filters.analysis.surprises import surprises
from filters.series import Series

CALM = 100 + 0.2 * np.arange(150) + np.random.default_rng(2).normal(size=150).cumsum()


def disturbed(start, stop, size=-30):
    values = CALM.copy()
    values[start:stop] += size
    return Series.regular(values)


@pytest.mark.parametrize(
    ("stop", "last", "mark"),
    [(101, 101, "outlier:2008-05"), (102, 102, "outlier:2008-05..2008-06"), (150, 100, "shift:2008-05")],
)
def test_a_shock_is_found_and_its_own_mark_covers_it(stop, last, mark):
    series = disturbed(100, stop)
    (found,) = surprises(series)
    assert (found.first, found.last, *map(str, found.as_shocks(series))) == (100, last, mark)
    assert found.is_marked(series, [mark])
    assert not found.is_marked(series, ["outlier:2003-01"])


def test_what_stays_of_a_shock_is_a_shift():
    series = disturbed(100, 150)
    series = series.with_values(series.values - 30 * (np.arange(150) == 100))
    assert list(map(str, surprises(series)[0].as_shocks(series))) == ["outlier:2008-05", "shift:2008-05"]


@pytest.mark.parametrize(
    "values", [CALM, np.arange(150.0), np.zeros(150), CALM[:3], np.exp(np.arange(150) / 30)]
)
def test_ordinary_series_have_none(values):
    assert surprises(Series.regular(values)) == []


def test_a_shock_is_seen_at_once_and_a_greater_one_rules_for_longer():
    def ruling(size):
        heads = [disturbed(100, 150, size).head(count) for count in range(99, 115)]
        return [len(head) - 1 for head in heads if any(each.rules(head) for each in surprises(head))]

    assert ruling(-200) == list(range(100, 106))
    assert ruling(-10)[0] == 100 and len(ruling(-10)) < 3
