import numpy as np
import pytest

from filters import pipeline
from filters.spec import parse
from tests.samples import wavy


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_every_vintage_is_least_squares_on_its_own_data(degree):
    series = wavy(60)
    trends, cycles = (
        pipeline.replay(series, parse(f"polynomial:degree={degree},output={each}"))
        for each in ("trend", "cycle")
    )
    for trend, cycle, end in zip(trends.rows, cycles.rows, trends.ends, strict=True):
        time, values = np.arange(end + 1), series.values[: end + 1]
        expected = np.polyval(np.polyfit(time, values, degree), time)
        np.testing.assert_allclose(trend[: end + 1], expected, rtol=0, atol=1e-9)
        np.testing.assert_allclose(cycle[: end + 1], values - expected, rtol=0, atol=1e-9)


def test_its_implied_future_changes_no_estimate():
    series = wavy(60)
    method = parse("polynomial:degree=2").resolved(series)
    longer = series.extended(method.implied_forecasts(series))
    np.testing.assert_allclose(method.estimate(longer)[:60], method.estimate(series))
