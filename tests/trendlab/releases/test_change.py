import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from tests.releases import release
from trendlab import Study
from trendlab.releases.change import Change
from trendlab.views.change import told

SHOCK = "outlier:2005-04"
pytestmark = pytest.mark.filterwarnings("ignore::filters.errors.TrendlabWarning")


def assert_adds_up(table):
    both = table.dropna(subset=["before", "after"])
    assert len(both)
    np.testing.assert_allclose(both["before"] + both["revised_data"] + both["new_data"], both["after"], 1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"shocks": SHOCK, "log": True},
        {"start": "2002"},
        {"adjust": "each", "last": 3},
        {"growth": "year"},
        {"to": "Q"},
        {"outliers": True},
    ],
    ids=str,
)
def test_an_update_equals_a_fresh_study_and_splits_each_revision(options):
    old, new = release(149), release(153)
    first = Study(old, ["henderson", "hp"], **options)
    study = first.updated(new)
    pd.testing.assert_frame_equal(study.estimates, Study(new, ["henderson", "hp"], **options).estimates)
    before, middle, after = (
        trendlab.estimate(each, "henderson", **options) for each in (old, new[:149], new)
    )
    expected = {"before": before, "revised_data": middle - before, "new_data": after - middle, "after": after}
    pd.testing.assert_frame_equal(study.changes, pd.DataFrame(expected), check_freq=False, atol=1e-9)
    assert study.changes.iloc[-1].isna().tolist() == [True, True, True, False]
    np.testing.assert_allclose(first.estimates["henderson"], before)
    assert "changes" in study.plots
    assert "changes" not in first.plots


@pytest.mark.slow
def test_adjustment_with_hindsight_is_redone_for_each_release():
    study = Study(release(60), adjust=True).updated(release(61))
    for column, size in (("before", 60), ("after", 61)):
        expected = trendlab.estimate(release(size), "henderson", adjust=True)
        np.testing.assert_allclose(study.changes[column].dropna(), expected)


def test_a_new_base_is_in_the_table_but_not_in_the_ranges(tmp_path):
    plain = Study(release(150)).updated(release(151)).updated(release(152))
    rebased = Study(release(150)).updated(release(151)).updated(release(152) / 2, accept=True)
    np.testing.assert_allclose(rebased.first_estimates, plain.first_estimates / 2)
    np.testing.assert_allclose(rebased.changes["before"], plain.changes["before"])
    assert_adds_up(rebased.changes)
    assert told(Change(rebased._held))[0].endswith(told(Change(plain._held))[0].split(",")[1])


def test_the_sentences_hold_the_numbers():
    old, new = release(150), release(151)
    new.iloc[-1] += 7
    title, added, split, inside, odds, turns = told(Change(Study(old).updated(new)._held))
    before, after = (filters.estimate(each, "henderson").iloc[149] for each in (old, new))
    band = trendlab.trumpet(old, "henderson").iloc[-1]
    assert after > band["upper"]
    move = round(after, 2) - round(before, 2)
    assert title == f"The new release raised the trend for Jun 2012 by {move:.2f}, outside last time's range"
    assert added == "It revised 3 earlier figures, and added Jul 2012."
    assert f"from {before:.2f} to {after:.2f}" in split
    assert f"{band['lower']:.2f} to {band['upper']:.2f}." in inside
    assert f"{trendlab.odds(old, 'henderson', last=1)['rising'].iloc[0]:.0%} for Jun 2012" in odds
    assert "trough" in turns
    assert "Mar 2012" in turns
