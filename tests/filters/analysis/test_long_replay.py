"""A replay that keeps only provisional ends gives the ranges and scores of the whole one."""

import numpy as np
import pytest

from filters import pipeline
from filters.analysis import long_replay
from filters.analysis.revisions.trumpet import coverage, trumpet
from filters.analysis.scoring.scoreboard import Scoring, scoreboard
from filters.core.vintages import Ends
from filters.prepare.preparation import Preparation
from filters.spec import parse
from tests.samples import wavy


@pytest.mark.parametrize("spec", ["henderson", "hp:cutoff=100", "double-hp:high=60"])
def test_ends_give_the_same_ranges_and_scores(spec, monkeypatch):
    series, method, logs = wavy(500), parse(spec), Preparation(log=True)
    whole = long_replay.replay_ends(series, method, logs)
    monkeypatch.setattr(pipeline, "MOST_CELLS", 40_000)
    monkeypatch.setattr(long_replay, "_STRETCH_CELLS", 35_000)
    ends = long_replay.replay_ends(series, method, logs)
    assert isinstance(ends, Ends) and not isinstance(whole, Ends) and len(ends) == len(whole) == 300
    np.testing.assert_allclose(ends.by_age(ends.settling), whole.by_age(whole.settling), atol=1e-7)
    np.testing.assert_allclose(trumpet(ends).upper, trumpet(whole).upper, atol=1e-7)
    np.testing.assert_array_equal(coverage(ends).hits, coverage(whole).hits)
    short, full = (scoreboard([each], [""], Scoring(resamples=0)) for each in (ends, whole))
    for key in ("error", "revision", "fair_delay", "missed_turns", "false_turns", "wrong_direction"):
        np.testing.assert_allclose(short[key], full[key], atol=1e-7, err_msg=key)
