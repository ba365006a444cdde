"""Totals and composites, through the public functions."""

import numpy as np
import pandas as pd
import pytest

import trendlab
from trendlab import Study, TrendlabError
from trendlab.panel.combining import typed_weights
from trendlab.releases.intake import updated

pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
WEIGHTS = {"a": 2, "b": -1, "c": 1.5, "d": 1}


def panel(size=180, seed=1):
    random, t = np.random.default_rng(seed), np.arange(size)
    columns = {
        name: 100
        * (k + 1)
        * np.exp(0.05 * np.sin((t + 3 * k) / 8) + random.normal(0.001, 0.01, size).cumsum())
        for k, name in enumerate("abcd")
    }
    return pd.DataFrame(columns, pd.date_range("2000-01-01", periods=size, freq="MS"))


def ragged():
    frame = panel()
    frame.iloc[:50, 1] = np.nan
    frame.iloc[-4:, 3] = np.nan
    # Its logs must end with the vintage in which it first falls below zero.
    frame["c"] = frame["c"] - frame["c"].iloc[:140].min() + 1
    frame.iloc[150, 2] = -1.0
    return frame


def codes(result):
    return {note["code"] for note in result.attrs["notes"]}


@pytest.mark.slow
@pytest.mark.parametrize("spec", ["double-hp", "cf", "bk", "hp"])
def test_a_composite_is_the_weighted_mean_of_normalised_replays(spec):
    frame = panel()
    own = {name: trendlab.replay(frame[name], spec, normalise=True, log=True) for name in frame}
    expected = 100 + sum(weight * (own[name] - 100) for name, weight in WEIGHTS.items()) / 5.5
    found = trendlab.replay(frame, spec, combine="composite", weights=WEIGHTS, log=True)
    pd.testing.assert_frame_equal(found, expected, rtol=0, atol=1e-10)


def test_a_ragged_composite_chains_the_mean_change_of_those_present():
    frame, sizes = ragged(), pd.Series(WEIGHTS).abs()
    own = {
        name: np.sign(weight) * (trendlab.estimate(frame[name].dropna(), "cf", normalise=True) - 100)
        for name, weight in WEIGHTS.items()
    }
    lines = pd.concat(own, axis=1, sort=True)
    found = trendlab.estimate(frame, "cf", combine="composite", weights=WEIGHTS)
    changes = (lines.diff() * sizes).sum(axis=1) / (lines.diff().notna() * sizes).sum(axis=1)
    np.testing.assert_allclose(found.diff()[1:], changes[1:], atol=1e-10)
    complete = lines.dropna()
    np.testing.assert_allclose(found[complete.index], 100 + complete @ sizes / sizes.sum(), atol=1e-10)


def test_a_composite_has_no_value_under_the_quorum():
    frame = panel()
    frame.iloc[:30, :2] = frame.iloc[-2:, :2] = np.nan
    found = trendlab.estimate(frame, "double-hp", combine="composite")
    assert found.dropna().index.equals(frame.index[30:-2])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spec", "options"),
    [
        ("double-hp", {"combine": "composite", "log": True, "weights": WEIGHTS}),
        ("bk", {"combine": "composite", "outliers": True}),
        ("hamilton", {"combine": "composite"}),
        ("henderson", {"combine": "sum", "weights": WEIGHTS}),
        ("henderson:length=auto", {"combine": "sum", "weights": {"a": 1, "b": 1, "d": 1}, "log": True}),
    ],
)
def test_no_vintage_looks_ahead(spec, options):
    frame = ragged()
    study = Study(frame, spec, **options)
    replay = trendlab.replay(frame, spec, **options)
    for end in frame.index[[90, 149, 150, 170, 175]]:
        cut = trendlab.estimate(frame.loc[:end], spec, **options).dropna()
        np.testing.assert_allclose(replay[end].dropna(), cut, atol=1e-9)
    past = study.table("contributions", asof=str(frame.index[149].date()))
    pd.testing.assert_frame_equal(past, Study(frame.iloc[:150], spec, **options).table("contributions"))


def test_a_filled_gap_is_not_seen_across():
    frame = panel()
    frame.iloc[120:123, 0] = np.nan
    replay = trendlab.replay(frame, "henderson", combine="sum", fill=True)
    carried = frame.iloc[:122].ffill().sum(axis=1)
    np.testing.assert_allclose(replay[frame.index[121]].dropna(), trendlab.estimate(carried, "henderson"))


def test_a_henderson_total_adds_up_and_has_the_odds_of_the_total():
    frame = ragged()
    total = frame.dropna() @ pd.Series(WEIGHTS)
    study = Study(frame, "henderson", combine="sum", weights=WEIGHTS, last=30)
    table = study.table("additivity")
    assert list(table) == ["direct", "indirect", "difference"]
    np.testing.assert_allclose(table["difference"], 0, atol=1e-10)
    np.testing.assert_allclose(table["direct"], trendlab.estimate(total, "henderson"))
    assert not {"not-additive", "opposite-ways"} & codes(table)
    np.testing.assert_allclose(study.odds(), trendlab.odds(total, "henderson", last=30), atol=0.01)
    assert study.plot("what-if").data


def test_a_total_in_logs_does_not_add_up_and_gives_no_odds():
    frame = panel()
    study = Study(frame, "hp", combine="sum", log=True)
    table = study.table("additivity")
    np.testing.assert_allclose(table["direct"], trendlab.estimate(frame.sum(axis=1), "hp", log=True))
    np.testing.assert_allclose(table["indirect"], trendlab.estimate(frame, "hp", log=True).sum(axis=1))
    (note,) = (each for each in study.notes if each.code == "not-additive")
    assert "logs" in note.text
    with pytest.raises(TrendlabError) as refusal:
        study.odds()
    assert refusal.value.code == "combined"
    assert np.isnan(study.latest["rising"].iloc[0])
    assert study.latest["estimate"].iloc[0] == pytest.approx(table["indirect"].iloc[-1])
    first = trendlab.Study(frame, "hp", log=True).first_estimates.sum(axis=1, skipna=False)
    np.testing.assert_allclose(study.first_estimates["hp"], first)


def test_opposite_ways_are_told():
    frame = panel()
    frame.iloc[20::20, 0] *= 1.1
    table = Study(frame, "henderson", combine="sum", outliers=True).table("additivity")
    assert (table["direct"].diff() * table["indirect"].diff() < 0).any()
    assert "opposite-ways" in codes(table)


def test_contributions_add_up_to_the_latest_change():
    study = Study(ragged(), combine="composite", weights=WEIGHTS)
    table = study.table("contributions")
    assert table["contribution"].sum() == pytest.approx(study.estimates.iloc[:, 0].diff().iloc[-1])
    assert np.isnan(table.loc["d", "contribution"])
    assert study.table("diffusion")["share_rising"].iloc[-1] == (table["change"].dropna() > 0).mean()


def test_each_component_has_its_own_preparation_and_a_workspace_keeps_it(tmp_path):
    frame, own = panel(), {"a": {"log": True, "shocks": "shift:2010-03"}}
    study = Study(frame, "henderson", combine="sum", weights={"a": 1, "b": 2}, own=own)
    expected = trendlab.estimate(frame["a"], "henderson", **own["a"])
    expected += 2 * trendlab.estimate(frame["b"], "henderson")
    study.save(tmp_path / "total.json")
    Study(frame, "henderson", own=own).save(tmp_path / "file.json")
    again = Study(tmp_path / "file.json", combine="sum", weights={"a": 1, "b": 2})
    for each in (study, Study.open(tmp_path / "total.json"), again):
        np.testing.assert_allclose(each.estimates["henderson"], expected)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"combine": "sum", "log": True}, {"combine": "composite"}])
def test_an_update_renews_every_component(options, tmp_path):
    new = panel()
    old = new.iloc[:-1].copy()
    old.iloc[-2:, 1] *= 1.01
    for name, frame in (("old", old), ("new", new)):
        frame.rename_axis("date").to_csv(tmp_path / f"{name}.csv")
    study = Study(tmp_path / "old.csv", "hp", **options).updated(tmp_path / "new.csv")
    before, cut, after = (trendlab.estimate(each, "hp", **options) for each in (old, new[:-1], new))
    changes = study.changes
    np.testing.assert_allclose(changes["after"], after)
    np.testing.assert_allclose(changes["revised_data"][:-1], cut - before, atol=1e-9)
    np.testing.assert_allclose(trendlab.replay(study, "hp")[old.index[-1]].dropna(), before)
    assert "2 earlier figures" in study.table("changes").attrs["notes"].__repr__()
    with pytest.raises(TrendlabError, match="every component"):
        study.updated(new[["a", "b"]])


def test_a_file_and_its_total_are_updated_together(tmp_path):
    new = panel()
    file, total = (Study(new[:-1], "henderson", **each)._workspace for each in ({}, {"combine": "sum"}))
    both = total.model_copy(update={"file": file.file, "settings": total.settings | {"view": "trend"}})
    result = updated(both, new, {}).checked(False).workspace
    assert len(result.file.series[0].values) == len(new)
    (tmp_path / "both.json").write_bytes(result.to_file())
    found = Study.open(tmp_path / "both.json").changes["after"]
    np.testing.assert_allclose(found, trendlab.estimate(new.sum(axis=1), "henderson"))


def test_weights_as_they_are_typed():
    typed = typed_weights(["Food, drink=0.4,Fuel=-1", "x=y=2"])
    assert typed == {"Food, drink": "0.4", "Fuel": "-1", "x=y": "2"}


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"combine": "sum", "log": True}, {"combine": "composite"}])
def test_every_chart_table_and_report_is_made_or_refused(options, tmp_path):
    study = Study(panel(), ["hp", "hp:lambda=1600"], last=150, **options)
    for names, make in ((study.plots, study.plot), (study.tables, study.table)):
        for name in set(names) - {"advice", "candidates"}:
            try:
                make(name)
            except TrendlabError as error:
                assert error.code in ("combined", "too-short", "wrong-question"), name
    for ending in ("html", "xlsx", "pptx"):
        study.report(tmp_path / f"report.{ending}")
    assert "combined" in study.summary()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"combine": "sum", "weights": {"z": 1}}, "no series called 'z'"),
        ({"combine": "mean"}, "no way to combine"),
        ({"weights": {"a": 1}}, "need a way"),
        ({"combine": "sum", "weights": {"a": float("nan")}}, "ordinary number"),
        ({"combine": "sum", "weights": {"a": 0}}, "other than zero"),
        ({"combine": "sum", "weights": [1, 2]}, "dict"),
        ({"combine": "sum", "growth": "year"}, "do not add up"),
        ({"combine": "composite"}, "estimates a trend"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(TrendlabError, match=words):
        trendlab.estimate(panel(), "henderson", **options)


@pytest.mark.parametrize("kind", ["sum", "composite"])
def test_mixed_frequencies_and_no_shared_dates_are_refused(kind):
    frame = panel()[["a", "b"]]
    apart = frame.assign(a=frame["a"][:80], b=frame["b"][90:])
    with pytest.raises(TrendlabError, match="no dates in common"):
        Study(apart, combine=kind)
    with pytest.raises(TrendlabError, match="mixed frequencies"):
        Study(frame.assign(b=frame["b"][::3]), combine=kind)
