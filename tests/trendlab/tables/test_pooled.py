"""The pooled tables, against the same tables of each series alone."""

import numpy as np
import pandas as pd
import pytest

import trendlab
from app.cli import main
from tests.panels import panel, written
from trendlab.batch import plan
from trendlab.batch.pooled import FRAMES, LAG_COLUMNS

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")]
SPECS = ["henderson", "hp:lambda=1600", "moving-average"]
FRAME = panel(3, 170) * [1, 10, 1000]


@pytest.fixture(scope="module")
def study():
    return trendlab.Study(FRAME.assign(flat=5.0), SPECS)


@pytest.fixture(scope="module")
def alone(study):
    parts = {name: study[name] for name in FRAME}
    return lambda table, **given: pd.concat(
        {name: each.table(table, **given) for name, each in parts.items()}
    )


@pytest.mark.parametrize("given", [{}, {"turns_benchmark": "own"}])
def test_lags_and_deciles_count_every_turn_once(study, alone, given):
    each, pooled = alone("lags", **given), study.table("lags", **given)
    turns = each["turns"].groupby("filter").sum()
    shares = each[list(LAG_COLUMNS)].mul(each["turns"], axis=0).groupby("filter").sum().div(turns, axis=0)
    assert list(pooled.columns) == [*each.columns, "series", "could_be_chance"]
    assert pooled["turns"].tolist() == turns[SPECS].tolist() and set(pooled["series"]) == {3}
    np.testing.assert_allclose(pooled[list(LAG_COLUMNS)], shares.loc[SPECS])
    each, pooled = alone("deciles", **given), study.table("deciles", **given)
    means = (each["mean"] * each["turns"]).groupby("filter").sum() / turns
    np.testing.assert_allclose(pooled["mean"], means[SPECS])
    assert pooled["max"].tolist() == each["max"].groupby("filter").max()[SPECS].tolist()
    assert pooled["missed"].tolist() == each["missed"].groupby("filter").sum()[SPECS].tolist()


def test_revisions_are_averaged_over_the_series(study, alone):
    each, pooled = alone("by-age").groupby(["filter", "age"]), study.table("by-age")
    expected = each.mean().assign(count=each["count"].sum()).loc[pooled.index]
    pd.testing.assert_frame_equal(pooled[expected.columns], expected, check_dtype=False)
    each, pooled = alone("scorecard"), study.table("scorecard")
    figures = [name for name in each if name != "total" and not name.endswith("_points")]
    np.testing.assert_allclose(pooled[figures], each[figures].groupby("filter").mean().loc[SPECS])


def test_a_series_units_decide_nothing(study):
    plain, pooled = trendlab.Study(panel(3, 170), SPECS).table("scorecard"), study.table("scorecard")
    kept = [name for name in plain if name.endswith(("total", "_points", "_scaled", "chance"))]
    pd.testing.assert_frame_equal(plain[kept], pooled[kept])


def test_criteria_and_false_signals_add_up(study, alone):
    each, pooled = alone("criteria").groupby("filter"), study.table("criteria")
    for key in ("speed", "false_turns", "noise"):
        np.testing.assert_allclose(pooled[key], each[key].median()[SPECS])
        assert pooled[f"{key}_met"].tolist() == each[f"{key}_met"].sum()[SPECS].tolist()
    scores = study.table("scores").set_index("filter")
    wrong = (scores["wrong_direction"] * scores["scored_periods"]).groupby("filter").sum()
    pooled = study.table("false-signals")
    np.testing.assert_allclose(pooled["wrong_direction"] * pooled["periods"], wrong[SPECS])


def test_a_series_that_fails_is_named(study, alone):
    listing = study.table("series")
    assert listing["problem"].astype(bool).tolist() == [False, False, False, True]
    np.testing.assert_allclose(listing["ic_ratio"][:3], alone("criteria")["noise"][::3])
    assert listing["turns"].sum() == study.table("lags")["turns"].iloc[0]
    assert any("'flat'" in str(note) for note in study.table("lags").attrs["notes"])


def test_each_filter_keeps_its_own_vintages_beside_a_slower_one():
    study = trendlab.Study(panel(2, 520), ["cf", "double-hp"], log=True)
    each = pd.concat([study[name].table("by-age") for name in study]).groupby(["filter", "age"]).mean()
    pooled = study.table("by-age")
    np.testing.assert_allclose(pooled["mean_absolute"], each["mean_absolute"].loc[pooled.index])
    assert "mean_absolute_scaled" not in pooled and "criteria" not in study.tables


def test_one_pass_feeds_every_table(monkeypatch):
    calls, compare = [], plan.compare
    monkeypatch.setattr(plan, "compare", lambda *given: calls.append(1) or compare(*given))
    study = trendlab.Study(panel(2), "henderson")
    for name in ("scoreboard", *FRAMES):
        assert len(study.table(name))
    study.table("lags", turns_benchmark="own")
    assert len(calls) == 2


def test_tables_of_a_file_on_which_nothing_can_be_scored_say_so():
    study = trendlab.Study(panel(2, 8), SPECS)
    assert all(study.table(name).attrs["finding"] for name in FRAMES)
    assert study.table("lags")["series"].tolist() == [0, 0, 0]


def test_batch_writes_the_same_tables(study, tmp_path):
    path = written(FRAME.assign(flat=5.0), tmp_path / "file.csv")
    with pytest.raises(SystemExit):
        main(
            ["batch", str(path), *(f"--filter={spec}" for spec in SPECS), "-o", str(tmp_path), "--workers=1"]
        )
    for name in FRAMES:
        found, expected = pd.read_csv(tmp_path / f"{name}.csv"), study.table(name).reset_index()
        assert list(found.columns) == ["frequency", *expected.columns]
        numbers = expected.select_dtypes("number").astype(float)
        np.testing.assert_allclose(found[numbers.columns], numbers, rtol=1e-7, atol=1e-9)


def test_the_filling_of_a_gap_does_not_make_a_filter_the_least_revised():
    frame = panel(2)
    frame.iloc[100, 0] = np.nan
    found = trendlab.Study(frame, ["henderson", "moving-average"], fill=True).table("by-age")
    assert found.attrs["finding"].endswith("Henderson 13 is the only filter revised")
