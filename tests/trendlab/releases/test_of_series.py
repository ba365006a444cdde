import json

import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from filters.errors import TrendlabError
from tests.releases import release
from trendlab import Study

pytestmark = pytest.mark.filterwarnings("ignore::filters.errors.TrendlabWarning")


def codes(study):
    return {note.code for note in study.notes}


def assert_adds_up(table):
    both = table.dropna(subset=["before", "after"])
    assert len(both)
    np.testing.assert_allclose(both["before"] + both["revised_data"] + both["new_data"], both["after"], 1e-12)


def test_replays_use_each_release_and_the_first_cut_short(tmp_path):
    releases = [release(150), release(151), release(151, edition=1), release(154), release(154, edition=1)]
    study = Study(releases[0], "henderson")
    for each in releases[1:]:
        study.updated(each).save(tmp_path / "work.json")
        study = Study.open(tmp_path / "work.json")
    replay = trendlab.replay(tmp_path / "work.json", "henderson")
    # A period's vintage is the first release that covered it, and the last is the latest release.
    for size, number in [(40, 0), (150, 0), (151, 1), (152, 3), (153, 3), (154, 4)]:
        known = releases[number][:size]
        np.testing.assert_allclose(replay[known.index[-1]][:size], filters.estimate(known, "henderson"))
    assert trendlab.read(tmp_path / "work.json", published=True).shape == (154, 5)
    assert len(trendlab.trumpet(tmp_path / "work.json", "henderson")) >= 6
    assert len(trendlab.odds(tmp_path / "work.json", "henderson", last=2)) == 2
    record = json.loads((tmp_path / "work.json").read_bytes())["data"]["record"]
    assert sum(len(run) for each in record["releases"] for _, run in each.get("differs", [])) == 16


def test_a_release_that_only_revises_and_the_same_file_twice():
    study = Study(release(150)).updated(release(150, edition=1))
    assert study.changes["revised_data"].abs().max() > 0.01
    assert (study.changes["new_data"] == 0).all()
    again = study.updated(release(150, edition=1))
    assert "same-release" in codes(again)
    assert (again.changes[["revised_data", "new_data"]] == 0).all().all()
    assert len(again._held.dataset.record.releases) == 2


@pytest.mark.parametrize(
    ("old", "new"), [(slice(0, None), slice(12, None)), (slice(12, None), slice(0, None))]
)
def test_a_file_that_starts_later_or_earlier(old, new):
    study = Study(release(150)[old]).updated(release(151)[new])
    pd.testing.assert_frame_equal(study.estimates, Study(release(151)[new]).estimates)
    assert "other-start" in codes(study)
    assert len(study.changes) == 151
    assert_adds_up(study.changes)
    np.testing.assert_allclose(
        study.changes["before"].dropna(), filters.estimate(release(150)[old], "henderson")
    )


def test_gaps_need_consent_once_and_no_vintage_sees_across_one():
    old, new = release(150), release(151)
    old.iloc[100] = new.iloc[120] = np.nan
    with pytest.raises(TrendlabError, match=r"gap.*fill=True"):
        Study(release(150)).updated(new)
    first = Study(old, fill=True)
    study = first.updated(new)
    pd.testing.assert_frame_equal(study.estimates, Study(new, fill=True).estimates)
    np.testing.assert_allclose(study.first_estimates[:150], first.first_estimates)
    assert_adds_up(study.changes)


def test_a_span_with_an_end_takes_the_revisions_and_says_what_it_leaves_out():
    study = Study(release(150), end="2012-05").updated(release(152))
    pd.testing.assert_frame_equal(study.estimates, Study(release(152), end="2012-05").estimates)
    assert "beyond-span" in codes(study)
    assert study.changes["revised_data"].abs().max() > 0


def test_published_vintages_gain_a_release_and_a_table_brings_several():
    table = pd.concat({f"{each.index[-1]:%Y-%m}": each for each in map(release, range(140, 153))}, axis=1)
    expected = Study(table).first_estimates
    for newer in (table, table.iloc[:, -1]):
        study = Study(table.iloc[:-1, :-1]).updated(newer)
        pd.testing.assert_frame_equal(study.first_estimates, expected)
        assert_adds_up(study.changes)
    study = Study(table.iloc[:, 5].dropna()).updated(table)
    pd.testing.assert_frame_equal(study.first_estimates[139:], expected[139:])
    np.testing.assert_allclose(
        study.changes["before"][:145], filters.estimate(table.iloc[:145, 5], "henderson")
    )


def test_an_example_becomes_the_users_own_series():
    old = trendlab.read("example:us-housing-starts")
    new = pd.concat([old, pd.Series([1400.0], [old.index[-1] + pd.DateOffset(months=1)])])
    study = Study("example:us-housing-starts", "hp").updated(new)
    np.testing.assert_allclose(study.estimates["hp"], filters.estimate(new, "hp"))
    assert (study.names, study._held.dataset.source) == ([old.name], old.attrs["source"])


def test_a_files_name_does_not_displace_a_stated_source(tmp_path):
    old = release(150)
    old.to_csv(tmp_path / "june.csv")
    release(151).to_csv(tmp_path / "july.csv")
    old.attrs["source"] = "The shop"
    for data, source in ((old, "The shop"), (tmp_path / "june.csv", "july.csv")):
        assert Study(data).updated(tmp_path / "july.csv")._held.dataset.source == source
