import numpy as np
import pandas as pd
import pytest

import trendlab

DATES = pd.date_range("2005-01-01", periods=121, freq="MS")
NOISE = np.random.default_rng(0).normal(size=(2, 121))
TIME = np.arange(121)
FRAME = pd.DataFrame(
    {"steady": 100 + TIME + NOISE[0], "turning": 100 + 10 * np.cos((TIME - 116) / 4) + 0.05 * NOISE[1]}, DATES
)


@pytest.mark.parametrize("data", [FRAME, FRAME["turning"]], ids=["file", "series"])
def test_the_named_tables_are_the_studys_own(data):
    old = trendlab.Study(data.iloc[:-1], "henderson")
    assert "latest" in old.tables and "changes" not in old.tables
    new = old.updated(data)
    pd.testing.assert_frame_equal(new.table("latest"), new.latest)
    assert (new.latest.index[0], new.latest.turn.iloc[0]) == ("turning", "peak")
    np.testing.assert_array_equal(new.table("changes").to_numpy(), new.changes.to_numpy())
