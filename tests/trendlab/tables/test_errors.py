"""The errors date by date, against the replays and the benchmark worked out here."""

import numpy as np
import pandas as pd
import pytest

import trendlab
from tests.samples import wavy

SPECS = ["rkhs", "henderson:length=9"]


@pytest.fixture(scope="module")
def data():
    return wavy().to_pandas()


def errors(data, spec):
    vintages = trendlab.replay(data, spec)
    return pd.Series({date: vintages.loc[date, date] for date in vintages}) - trendlab.estimate(
        data, "henderson"
    )


def test_the_chart_of_errors_is_first_estimates_less_the_benchmark(data):
    study = trendlab.Study(data, SPECS)
    drawn = study.plot("errors", years="all").data[0]
    np.testing.assert_allclose(
        np.array(drawn.y, float), errors(data, "rkhs")[pd.to_datetime(drawn.x)], atol=1e-9
    )
    assert np.sqrt(np.mean(np.square(drawn.y))) == pytest.approx(study.compare()["error"].iloc[0])
    first = study.plot("first-estimates").data[2]
    np.testing.assert_allclose(
        np.array(first.y, float), study.first_estimates[SPECS[1]][pd.to_datetime(first.x)]
    )


def test_the_error_at_turns_is_that_at_the_benchmark_s_turns(data):
    study = trendlab.Study(data, SPECS)
    marked = pd.to_datetime(
        [date for trace in study.plot("errors", years="all").data[2:] for date in trace.x]
    )
    assert set(marked) <= set(trendlab.turning_points(data, "henderson", last=1)["date"])
    table = study.table("turn-errors")
    assert table["turns"].tolist() == [len(marked)] * 2
    expected = [np.sqrt((errors(data, spec)[marked] ** 2).mean()) for spec in SPECS]
    np.testing.assert_allclose(table["error_at_turns"], expected)


def test_the_logit_s_path_is_the_one_that_is_scored():
    study = trendlab.Study("example:us-housing-starts", "henderson")
    rose, path = (np.array(trace.y, float) for trace in study.plot("logit", years="all").data)
    judged = np.isfinite(rose + path)
    wrong = 100 * np.mean((path > 50)[judged] != (rose > 0)[judged])
    assert wrong == pytest.approx(study.table("false-signals").loc["logit", "wrong_direction"], abs=0.5)
