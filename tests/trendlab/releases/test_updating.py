import json

import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from filters.errors import TrendlabError
from tests.releases import release
from tests.shared import real_series
from trendlab import Study
from trendlab.releases.change import Change
from trendlab.releases.matching import plain_name
from trendlab.views.change import told

SHOCK = "outlier:2005-04"
pytestmark = pytest.mark.filterwarnings("ignore::filters.errors.TrendlabWarning")


def codes(study):
    return {note.code for note in study.notes}


def assert_adds_up(table):
    both = table.dropna(subset=["before", "after"])
    assert len(both)
    np.testing.assert_allclose(both["before"] + both["revised_data"] + both["new_data"], both["after"], 1e-12)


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


def test_adjustment_with_hindsight_is_redone_for_each_release():
    study = Study(release(60), adjust=True).updated(release(61))
    for column, size in (("before", 60), ("after", 61)):
        expected = trendlab.estimate(release(size), "henderson", adjust=True)
        np.testing.assert_allclose(study.changes[column].dropna(), expected)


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


def with_units(series, units):
    series.attrs["units"] = units
    return series


@pytest.mark.parametrize(
    ("newer", "words"),
    [
        (release(151, name="Orders"), "calls its series 'Orders'"),
        (with_units(release(151), "dollars"), "units are 'dollars', not 'euros'"),
        (release(151) * 0.96, "0.96 times"),
        (release(153).resample("QS").mean(), "quarterly, not monthly"),
        (release(149), "older release"),
        (release(151, seed=5), "look like another series"),
        (release(151)[-20:], "starts only in"),
    ],
    ids=["name", "units", "base", "frequency", "older", "figures", "extract"],
)
def test_a_doubtful_file_is_refused_until_it_is_accepted(newer, words, tmp_path):
    study = Study(with_units(release(150), "euros"), "henderson", shocks=SHOCK, title="Ours")
    with pytest.raises(TrendlabError, match=f"{words}.*accept=True") as refusal:
        study.updated(newer)
    assert refusal.value.code == "doubtful-update"
    study.updated(newer, accept=True).save(tmp_path / "new.json")
    new = Study.open(tmp_path / "new.json")
    whole = newer.combine_first(release(150)) if words == "starts only in" else newer
    np.testing.assert_allclose(
        new.estimates["henderson"], filters.estimate(whole, "henderson", shocks=[SHOCK])
    )
    assert new._held.settings["title"] == "Ours"
    assert new.plot("changes").data
    np.testing.assert_allclose(new.changes["after"].dropna(), new.estimates["henderson"])


def test_a_release_seen_before_is_older_even_if_it_ends_as_late():
    study = Study(release(150)).updated(release(150, edition=1))
    with pytest.raises(TrendlabError, match="older release: one seen before"):
        study.updated(release(150))


def test_a_new_base_is_in_the_table_but_not_in_the_ranges(tmp_path):
    plain = Study(release(150)).updated(release(151)).updated(release(152))
    rebased = Study(release(150)).updated(release(151)).updated(release(152) / 2, accept=True)
    np.testing.assert_allclose(rebased.first_estimates, plain.first_estimates / 2)
    np.testing.assert_allclose(rebased.changes["before"], plain.changes["before"])
    assert_adds_up(rebased.changes)
    assert told(Change(rebased._held))[0].endswith(told(Change(plain._held))[0].split(",")[1])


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


def test_a_series_without_a_name_is_known_by_its_figures():
    assert Study(release(150)).updated(release(151, name=None)).names == ["Sales"]
    assert Study(release(150, name="2012-07")).updated(release(151, name="2012-08")).names == ["2012-08"]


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


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("GDPC1_20200130", "gdpc1_20200227", True),
        ("Sales, March 2020", "Sales, April 2020", True),
        ("2020-03", "Value", True),
        ("Index, 2015=100", "Index, 2020=100", False),
        ("Index, Jan 2015 = 100", "Index, Jan 2020 = 100", False),
        ("Loans 12", "Loans 13", False),
    ],
)
def test_a_release_date_is_no_part_of_a_name(one, other, same):
    assert (plain_name(one) == plain_name(other)) is same


def test_real_releases_pass_and_a_real_change_of_base_does_not():
    payrolls, output = real_series("vintages_payems"), real_series("vintages_indpro")
    study = Study(payrolls["2020-01"])
    for name in ("2020-02", "2020-05", "2020-08"):
        study = study.updated(payrolls[name])
    with pytest.raises(TrendlabError, match="change of base"):
        Study(output["2021-04"]).updated(output["2021-05"])
    with pytest.raises(TrendlabError, match="another series"):
        study.updated(output["2021-07"])
