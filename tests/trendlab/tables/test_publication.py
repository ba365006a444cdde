"""The publication table, and its files."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import trendlab
from app.cli import main
from trendlab import Study, TrendlabError

pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
NAMES = ["=1+1", "007"]


@pytest.fixture
def frame():
    values = 100 + np.random.default_rng(0).normal(size=(150, 2)).cumsum(axis=0).round(1)
    return pd.DataFrame(values, pd.date_range("2000", periods=150, freq="MS", name="date"), NAMES)


def test_a_first_release_has_provisional_estimates_with_their_ranges(frame):
    study = Study(frame["007"], "henderson")
    table = study.table("publication")
    assert list(table) == ["series", "date", "value", "estimate", "change", "lower", "upper", "status"]
    assert table["status"].tolist() == [""] * 144 + ["p"] * 6
    np.testing.assert_allclose(table["change"], study.estimates["henderson"].diff())
    np.testing.assert_allclose(table[["lower", "upper"]].dropna(), study.trumpet()[["lower", "upper"]])


@pytest.mark.parametrize("decimals", [0, 1, 3])
@pytest.mark.parametrize("options", [{}, {"combine": "sum"}])
def test_a_settled_estimate_is_flagged_where_it_moved_at_the_decimals_shown(frame, decimals, options):
    new = frame if options else frame["007"]
    old = new.iloc[:-1].copy()
    old.iloc[100] += 0.5
    table = Study(old, "henderson", **options).updated(new).table("publication", decimals=decimals)
    before, after = (
        trendlab.estimate(each, "henderson", **options).round(decimals)[:144] for each in (old, new)
    )
    assert table["status"].tolist() == [*np.where(before != after, "r", ""), *"pppppp"]


def test_published_vintages_give_the_last_release(frame):
    latest = frame["007"]
    earlier = latest[:-1].mask(latest.index[:-1] == latest.index[50], 0)
    releases = pd.DataFrame({"2012-05": latest[:-2], "2012-06": earlier, "2012-07": latest})
    table = Study(releases, "moving-average:length=3", releases=True).table("publication")
    assert np.flatnonzero(table["status"] == "r").tolist() == [50, 51, 52]


def test_the_command_writes_both_files(frame, tmp_path):
    frame.assign(flat=1.0).to_csv(source := tmp_path / "data.csv")
    for name in ("out.csv", "out.xlsx"):
        with pytest.raises(SystemExit) as end:
            main(
                [
                    "publish",
                    str(source),
                    "--all",
                    "-f",
                    "henderson",
                    "--decimals=2",
                    "-o",
                    str(tmp_path / name),
                ]
            )
        assert not end.value.code
    expected = Study(source, "henderson").table("publication")
    long = pd.read_csv(tmp_path / "out.csv", dtype={"series": str})
    assert long["series"].unique().tolist() == ["'=1+1", "007"]
    np.testing.assert_allclose(long["estimate"], expected["estimate"])
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    heading, *_, last = book["Estimates"].iter_rows(min_row=3)
    assert [(cell.value, cell.data_type) for cell in heading[1::2]] == [(name, "s") for name in NAMES]
    assert [cell.value for cell in last[3:]] == [round(expected["estimate"].iloc[-1], 2), "p"]
    assert last[3].number_format == "#,##0.00"
    notes = {row[0]: row[2] for row in book["Notes"].iter_rows(min_row=4, values_only=True)}
    assert {"Method", "Source", "Flags"} <= notes.keys()
    assert "flat" in notes["Left out"]


def test_the_source_and_other_kinds_of_file_are_refused(frame, tmp_path):
    frame.to_csv(source := tmp_path / "data.csv")
    for target, words in ((source, "source of the data"), (tmp_path / "out.pdf", r"\.csv or \.xlsx")):
        with pytest.raises(TrendlabError, match=words):
            Study(source).publish(target)
