"""A bad series among several either stops the call or is skipped with a note."""

import numpy as np
import pandas as pd
import pytest

import trendlab
from tests.samples import wavy


@pytest.fixture
def frame():
    table = pd.DataFrame({name: wavy(seed=seed).to_pandas() for seed, name in enumerate("ABC")})
    table.iloc[40, 1] = np.nan
    return table


CALLS = [
    lambda data, **given: trendlab.estimate(data, "hp", **given),
    lambda data, **given: trendlab.compare(data, ["hp", "henderson"], **given),
    lambda data, **given: trendlab.turn_history(data, "henderson", **given),
    lambda data, **given: trendlab.Study(data, "henderson", **{"errors": "raise", **given}).trumpet(),
]


@pytest.mark.parametrize("call", CALLS)
def test_a_bad_series_stops_the_call_or_is_skipped(frame, call):
    with pytest.raises(trendlab.TrendlabError, match='errors="skip"') as refusal:
        call(frame)
    assert refusal.value.code == "gap"
    with pytest.warns(trendlab.TrendlabWarning, match="B"):
        skipped = call(frame, errors="skip")
    pd.testing.assert_frame_equal(skipped, call(frame[["A", "C"]]))
    assert "gap" in [note["code"] for note in skipped.attrs["notes"]]


def test_skipping_every_series_is_a_refusal(frame):
    with pytest.raises(trendlab.TrendlabError, match="No series could be used"):
        trendlab.estimate(frame[:5], "henderson", errors="skip")


def test_errors_has_two_values(frame):
    with pytest.raises(trendlab.TrendlabError, match='"raise" or "skip"'):
        trendlab.estimate(frame["A"], "hp", errors="ignore")
