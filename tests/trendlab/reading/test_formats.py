"""Formats that say what they hold: PC-Axis, JSON-stat, Stata and Parquet."""

import gzip
import io
import json
import os
import sys

import numpy as np
import pandas as pd
import pytest

import trendlab
from filters.errors import TrendlabError
from tests.trendlab.reading import samples
from tests.trendlab.reading.samples import FIGURES, dataset, pc_axis
from trendlab.reading import containers, limits, read_file

BY_MONTH = "\n".join(f"{boots} {hats}" for boots, hats in zip(*FIGURES.values(), strict=True))
CUBES = {
    "months across": pc_axis(),
    "months down": pc_axis('STUB="month";HEADING="item";', BY_MONTH),
    "no TIMEVAL": pc_axis().replace(b"TIMEVAL", b"NOTE"),
    "only TIMEVAL tells": pc_axis().replace(b'"2019M', b'"odd 2019~').replace(b'"2020M', b'"odd 2020~'),
    "gzip": gzip.compress(pc_axis()),
    **samples.JSON_STAT,
}


def figures(content):
    return {each.name: each.values.tolist() for each in read_file(content, "x").series}


@pytest.mark.parametrize("name", CUBES)
def test_a_cube_gives_a_series_for_each_category(name):
    reading = read_file(CUBES[name], "x")
    assert figures(CUBES[name]) == FIGURES
    boots = reading.pick("B1")
    assert (boots.name, boots.units, boots.frequency, boots.start) == ("Boots", "pairs", "M", "2019-01-01")
    assert not reading.notes


def test_twelve_numbered_categories_are_no_months():
    cube = dataset(size=[12, 1, 3], value=list(range(36)))
    cube["dimension"]["item"] = {"category": {"index": [f"{at:02}" for at in range(1, 13)]}}
    cube["dimension"]["t"] = {"category": {"index": ["2019", "2020", "2021"]}}
    found = read_file(json.dumps(cube).encode(), "x").pick("02")
    assert (found.frequency, found.values.tolist()) == ("A", [3, 4, 5])


def test_pc_axis_rows_with_keys():
    assert read_file(samples.KEYED, "x").pick("Hats").values.tolist() == FIGURES["Hats"]


def test_pc_axis_years_by_quarters_with_a_code_page_a_nil_and_a_missing_figure():
    found = read_file(samples.YEARS_BY_QUARTERS, "x").pick()
    assert (found.name, found.frequency, found.values.tolist()) == ("Łódź", "Q", [1, 2, 0, 4, 5, 6, 7])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pc_axis()[:-30], "PC-Axis file is damaged"),
        (pc_axis()[:-3], "stops in the middle"),
        (pc_axis()[:300], "no DATA"),
        (pc_axis().replace(b"100.5", b"1oo.5"), "'1oo.5' stands among its figures"),
        (pc_axis('STUB="item";', "1 2"), "none of those is time"),
        (samples.JSON_STAT["dataset"][:-30], "not valid JSON"),
        (json.dumps(dataset(value=[1, 2])).encode(), "do not fit the 28 cells"),
        (json.dumps(dataset(value={"28": 1})).encode(), "do not fit the 28 cells"),
        (json.dumps(dataset(size=[2, 1, 13])).encode(), "sizes"),
        (b'{"class": "collection", "link": {"item": [{"href": "a.json"}]}}', "only links"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_damaged_cube_is_refused(content, words):
    with pytest.raises(TrendlabError, match=words):
        read_file(content, "x")


@pytest.mark.slow
def test_only_the_series_of_a_cube_that_have_figures_count_against_the_limit():
    wide = dataset(size=[20_000, 1, 14], value={"0": 1.5, "1": 2.5})
    wide["dimension"]["item"] = {"category": {"index": [f"n{at}" for at in range(20_000)]}}
    assert list(figures(json.dumps(wide).encode()).values()) == [[1.5, 2.5]]
    wide["value"] = {str(14 * at): 1 for at in range(20_000)}
    with pytest.raises(TrendlabError, match="limit of 10,000 series"):
        read_file(json.dumps(wide).encode(), "x")


def stata(frequency, style, version):
    dates = pd.date_range("1958", periods=12, freq=frequency)
    lands = pd.Categorical(["Arcadia"] * 12 + ["Borduria"] * 12)
    table = pd.DataFrame({"land": lands, "t": [*dates] * 2, "y": np.arange(1, 25, dtype="float32") / 10})
    table.to_stata(file := io.BytesIO(), convert_dates={"t": style}, write_index=False, version=version)
    return file.getvalue(), dates


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frequency", "style", "version"),
    [
        ("MS", "tm", 114),
        ("QS", "tq", 117),
        ("6MS", "th", 118),
        ("YS", "ty", 118),
        ("D", "td", 119),
        ("MS", "tc", 118),
    ],
)
def test_stata_with_its_own_dates_and_labels(frequency, style, version):
    content, dates = stata(frequency, style, version)
    series = read_file(content, "x").pick("Borduria").dataset().series
    assert series.index.equals(dates)
    assert series.values.tolist() == [at / 10 for at in range(13, 25)]


@pytest.mark.slow
def test_stata_damaged_or_too_large(monkeypatch):
    content, _ = stata("MS", "tm", 118)
    with pytest.raises(TrendlabError, match="Stata file is damaged"):
        read_file(content[: len(content) // 2], "x")
    monkeypatch.setattr(limits, "MOST_CELLS", 50)
    with pytest.raises(TrendlabError, match="limit of 50 cells"):
        read_file(content, "x")


@pytest.mark.slow
def test_parquet(monkeypatch):
    pytest.importorskip("pyarrow")
    table = pd.DataFrame(FIGURES, pd.period_range("2019-01", periods=14, freq="M"))
    long = table.to_timestamp().rename_axis("date").melt(ignore_index=False, var_name="item").reset_index()
    for each in (table, long):
        assert figures(each.to_parquet()) == FIGURES
    with pytest.raises(TrendlabError, match="Parquet file is damaged"):
        read_file(table.to_parquet()[:-20], "x")
    monkeypatch.setattr(limits, "MOST_CELLS", 20)
    with pytest.raises(TrendlabError, match="limit of 20 cells"):
        read_file(table.to_parquet(), "x")


def test_parquet_without_its_library_names_the_extra(monkeypatch):
    monkeypatch.setattr(containers, "find_spec", lambda name: None)
    with pytest.raises(TrendlabError, match=r"trendlab\[parquet\]"):
        read_file(b"PAR1\x15\x00PAR1", "x")


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems allow no such names")
def test_a_file_name_that_is_not_utf8(tmp_path):
    path = tmp_path / os.fsdecode(b"f\xe9vrier.px")
    path.write_bytes(pc_axis())
    trendlab.Study(path, "hp", series="Hats").save(tmp_path / "work.json")
    assert json.loads((tmp_path / "work.json").read_bytes())["data"]["source"] == "f\ufffdvrier.px"
