import numpy as np
import pytest

from filters import pipeline
from filters.errors import TrendlabError
from filters.methods import registry
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

LOGS = Preparation(log=True)


@pytest.mark.parametrize("name", ["bn", "boosted-hp", "modified-hamilton", "one-sided-hp"])
def test_degenerate_series_have_a_cycle(name):
    time = np.arange(80.0)
    for values in (0.1 * time, np.sin(time), time % 2, time**2, 1.0 * (time > 70)):
        cycle = pipeline.estimate(Series.regular(values, frequency="Q"), parse(name))
        assert np.abs(cycle[20:]).max() <= 2 * np.ptp(values)
    assert abs(pipeline.estimate(Series.regular(0.1 * time, frequency="Q"), parse(name))[-1]) < 1e-9


@pytest.mark.parametrize("name", [name for name, kind in registry().items() if "cycle" in kind.answers])
def test_trend_and_cycle_add_up_to_the_series(name):
    series, method = wavy(80, frequency="Q"), parse(f"{name}:output=cycle")
    cycle = pipeline.replay(series, method, LOGS, last=3)
    if name == "none":
        assert method.beneath() is None
        np.testing.assert_array_equal(pipeline.estimate(series, method), series.values)
        return
    trend = pipeline.replay(series, method.beneath(), LOGS, last=3)
    assert (trend.question, cycle.question) == ("trend", "cycle")
    np.testing.assert_allclose(trend.rows, series.values / np.exp(cycle.rows / 100))


def test_a_gap_filter_gives_its_trend_only_when_asked_by_name():
    with pytest.raises(TrendlabError, match="estimates a cycle"):
        parse("cf").answering("trend")
    assert parse("cf:output=trend").answering("trend").resolved(wavy()).full_label == "CF 12–120 trend"
    assert parse("cf:output=trend").answering("cycle") == parse("cf:output=cycle")
