"""Cells that are pointed at give their series, whatever else the sheet holds."""

import json

import numpy as np
import pandas as pd
import pytest

import trendlab
from filters.errors import TrendlabError
from tests.shared import shared_path
from tests.trendlab.reading import fuzz, samples
from tests.trendlab.reading.cluttered import workbook
from trendlab.reading import ReadOptions, read_file

#: For each shared table: its dates, values and names, and any other options.
SHARED = {
    "layouts/commented_heading.txt": ("A9:B", "D9:F", "D7:F7"),
    "layouts/quarters_as_month_ranges.csv": ("A6:A", "B6:C", "B4:C4"),
    "layouts/flat_file_with_half_years.txt": ("B2:C", "D2:D", "A2:A"),
    "layouts/sheet_per_year.xlsx": ("C5:5", "C7:8", "B7:B8,B6"),
    "layouts/grid_with_glued_asterisks.txt": ("A6:A,B5:M5", "B6:M", None),
    "layouts/annual_date_and_time_period.csv": ("B2:B", "C2:C", "C1"),
    "layouts/documented_tab_thousands_points.csv": ("C2:C", "D2:D", "A2:B", {"decimal": "comma"}),
    "layouts/documented_dash_for_zero.csv": ("A5:B", "C5:D", "C3:D3", {"dash": "zero"}),
    "layouts/wide_with_spilling_footnote.csv": ("C5:5", "C7:", "A7:B"),
    "layouts/year_once_with_margin_notes.csv": ("A2:A,C2:C", "D2:D", "D1"),
    "layouts/berlin_months_in_utc.csv": ("A2:A", "B2:B", None),
    "layouts/london_months_in_utc.csv": ("A:A", "B:B", None),
    "downloads/fred_unrate.csv": ("A2:A", "B2:B", "B1"),
    "downloads/insee_valeurs_mensuelles.csv": ("A4:A", "B4:B", "B1"),
    "downloads/ipeadata_minimum_wage.csv": ("A2:A", "B2:B", "B1"),
    "downloads/statcan_1810000601.csv": ("B10:10", "B12:", "A12:A"),
    "downloads/bank_of_canada_bcpi.csv": ("A22:A", "B22:H", "B21:H21"),
    "downloads/japan_cpi_zmi2020s.csv": ("A7:A", "B7:", "B2:2"),
    "downloads/ons_layout.csv": ("A9:A", "B9:B", "B1:B2"),
    "downloads/world_bank_gdp_per_capita.csv": ("E1:1", "E2:", "A2:B"),
    "downloads/abs_6202021.xlsx": ("A11:A", "B11:", "B1:1,B10:10", {"sheet": "Data1"}),
    "downloads/abs_6302002.xls": ("A11:A", "B11:", "B1:1,B10:10", {"sheet": "Data1"}),
    "hard-layouts/Mills Wages paid": ("A93:A", "B93:D", "B92:D92,A91"),
    "hard-layouts/Docks Sites open": ("A129:A", "B129:D", "B128:D128,A127"),
    "hard-layouts/short_series_among_ne_marks.csv": ("A2:A", "B2:D", "B1:D1"),
    "hard-layouts/quarter_sums_in_margin.xlsx": ("A4:A", "B4:D", "B3:D3"),
    "hard-layouts/year_stands_for_december.xlsx": ("A4:A", "B4:C", "B2:C2"),
    "hard-layouts/headings_m_then_year_month.xlsx": ("F1:1", "F2:5", "D2:D5", {"date_format": "M%Y%m"}),
    "hard-layouts/year_month_with_korean_suffix.xlsx": ("B1:1", "B2:2", "A2"),
    "hard-layouts/years_before_1500.xlsx": ("A3:A", "B3:C", "B1:C1"),
    "hard-layouts/pc_axis_months.px": ("A3:A", "B3:E", "B1:E1"),
    "hard-layouts/stata_panel.dta": ("B2:B", "C2:C", "A2:A"),
    "hard-layouts/quarters_released_monthly_long.csv": ("C2:C", "D2:D", "A2:A"),
}


def point(text, dates, values, names=None, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return read_file(content, "x.csv", ReadOptions(dates=dates, values=values, names=names, **options))


def figures(reading):
    return {each.name: each.values.tolist() for each in reading.series}


def check(found, row):
    series = found.dataset().series
    assert (len(series), str(series.dates[0]), str(series.dates[-1])) == (
        row["count"],
        row.first_date,
        row.last_date,
    )
    np.testing.assert_allclose(
        [*series.values[[0, -1]], series.values.sum()], [row.first_value, row.last_value, row["sum"]]
    )


def expected(folder):
    return [
        row for _, row in pd.read_csv(shared_path(f"{folder}/expected.csv"), keep_default_na=False).iterrows()
    ]


@pytest.mark.slow
@pytest.mark.parametrize("key", SHARED)
def test_each_shared_table_can_be_pointed_at(key):
    folder, name = key.split("/")
    dates, values, names, *options = SHARED[key]
    rows = [row for row in expected(folder) if name in (row.file, row.series)]
    reading = point(
        shared_path(f"{folder}/{rows[0].file}").read_bytes(), dates, values, names, **dict(*options)
    )
    for row in rows:
        check(reading.pick(row.series or None, row.frequency), row)


@pytest.mark.slow
def test_the_hard_layouts_are_read_or_lead_to_pointing():
    for row in expected("hard-layouts"):
        reading = read_file(shared_path(f"hard-layouts/{row.file}").read_bytes(), row.file)
        found = reading.pick(row.series or None, row.frequency)
        if row.file != "year_stands_for_december.xlsx":
            check(found, row)
            continue
        with pytest.raises(
            TrendlabError, match="no value for Dec 2010, but the file has '799' in B16"
        ) as refused:
            found.dataset()
        assert refused.value.remedy.setting == "dates"


@pytest.mark.parametrize("layout", samples.POINTED)
def test_each_layout_can_be_pointed_at(layout):
    content, ranges = samples.pointed_table(layout)
    reading = point(content, **ranges)
    first_only = layout in ("stacked", "side_by_side")
    assert figures(reading) == dict(list(samples.FIGURES.items())[: 1 if first_only else 2])
    assert {(each.frequency, each.start) for each in reading.series} == {("M", "2019-01-01")}
    assert not reading.notes


@pytest.mark.parametrize(
    ("pattern", "texts", "frequency", "start"),
    [
        ("P%y.%m", ["P19.11", "P19.12", "P20.01"], "M", "2019-11-01"),
        ("%q~%Y", ["3~2019", "4~2019", "1~2020"], "Q", "2019-07-01"),
        ("%Y%q", ["20193", "20194", "20201"], "Q", "2019-07-01"),
        ("uke%V_%Y", ["uke52_2020", "uke53_2020", "uke01_2021"], "W", "2020-12-21"),
        ("%d%b%y!", ["30Dec19!", "31Dec19!", "01Jan20!"], "D", "2019-12-30"),
        ("AD%Y", ["AD2018", "AD2019", "AD2020"], "A", "2018-01-01"),
    ],
)
@pytest.mark.parametrize("ranges", [("A2:A", "B2:B"), (None, None)])
def test_a_pattern_reads_odd_dates(pattern, texts, frequency, start, ranges):
    text = "when;x\n" + "\n".join(f"{each};{at}.5" for at, each in enumerate(texts))
    found = point(text, *ranges, date_format=pattern).pick()
    assert (found.frequency, found.start, found.values.tolist()) == (frequency, start, [0.5, 1.5, 2.5])


@pytest.mark.parametrize(
    ("text", "dates", "values", "frequency", "start"),
    [
        ("2019,3,1.5\n,4,2.5\n2020,1,3.5\n,2,4.5", "A1:B", "C1:C", "Q", "2019-07-01"),
        ("11,2019,1.5\n12,2019,2.5\n1,2020,3.5\n2,2020,4.5", "A1:B", "C1:C", "M", "2019-11-01"),
        ("30,12,2019,1.5\n31,12,2019,2.5\n1,1,2020,3.5\n2,1,2020,4.5", "A1:C", "D1:D", "D", "2019-12-30"),
        ("2019,,2020,\nNov,Dec,Jan,Feb\n1.5,2.5,3.5,4.5", "A1:2", "A3:3", "M", "2019-11-01"),
        (",2019,2020\nQ1,,3.5\nQ2,,4.5\nQ3,1.5,\nQ4,2.5,", "B1:1,A2:A5", "B2:5", "Q", "2019-07-01"),
        (",1,2,3,4\n2019,,,1.5,2.5\n2020,3.5,4.5", "A2:A,B1:E1", "B2:E", "Q", "2019-07-01"),
    ],
)
def test_dates_in_pieces(text, dates, values, frequency, start):
    found = point(text, dates, values, separator="comma").pick()
    assert (found.frequency, found.start, found.values.tolist()) == (frequency, start, [1.5, 2.5, 3.5, 4.5])


@pytest.mark.parametrize(
    ("between", "after", "count"),
    [
        ("\n", "2020-04,4\n2020-05,5", 5),
        ("date,Tea\n", "2020-04,4\n2020-05,5", 5),
        ("\ndate,Rope\n", "2020-04,4\n2020-05,5", 3),
        ("\nExports\ndate,Tea\n", "2018,4\n2019,5", 3),
        ("\nExports\ndate,Tea\n", "2021-04,4\n2021-05,5", 3),
        ("\n", "2020-01,4\n2020-02,5", 3),
        ("\n", "Source: us\n1,A footnote", 3),
    ],
)
def test_an_open_range_runs_to_the_end_of_its_table(between, after, count):
    text = f"date,Tea\n2020-01,1\n2020-02,2\n2020-03,3\n{between}{after}"
    assert figures(point(text, "A2:A", "B2:B", "B1")) == {"Tea": [1, 2, 3, 4, 5][:count]}


def test_names_are_parts_of_a_year_only_if_they_can_be_nothing_else():
    text = "Year,{}\n2019,1,2,3,4\n2020,5,6,7,8"
    assert point(text.format("Q1,Q2,Q3,Q4"), "A2:A", "B2:E", "B1:E1").pick().count == 8
    assert list(figures(point(text.format("1,2,3,4"), "A2:A", "B2:E", "B1:E1"))) == list("1234")


@pytest.mark.parametrize("top", [2, 3])
def test_a_range_that_begins_under_its_year_keeps_that_year(top):
    months = [f"{day:%b},{day.month}.5" for day in pd.date_range("2019", periods=12, freq="MS")]
    found = point(
        "\n".join(["2019,78", *months, "2020,78", *months]), f"A{top}:A", f"B{top}:B", frequency="M"
    ).pick()
    assert (found.start, found.end) == (f"2019-0{top - 1}-01", "2020-12-01")


def test_bare_numbers_are_dated_from_the_first_that_is_pointed_at():
    found = point("x\n1.5\n2.5", None, "A2:A", "A1", start="2020-01", frequency="M").pick()
    assert (found.name, found.start, found.count) == ("x", "2020-01-01", 2)


def test_a_closed_range_says_that_the_numbers_go_on():
    reading = point("2020-01,1\n2020-02,2\n2020-03,3", "A1:A2", "B1:B2")
    assert reading.pick().count == 2
    assert [note.code for note in reading.notes] == ["left-out"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"dates": "A2..A9"}, "not a range of cells"),
        ({"dates": None}, "Point at the dates too"),
        ({"values": None}, "Point at the values too"),
        ({"values": "A2:B"}, "share some cells"),
        ({"values": "K2:K"}, "no numbers in 'K2:K'; the sheet ends at C15"),
        ({"dates": "A1:A3", "values": "B5:B"}, "neither beside"),
        ({"dates": "B2:B", "values": "C2:C"}, "'101.5' in B3 is no date"),
        ({"date_format": "%Y/%m"}, "'2019-02' in A3 does not fit"),
        ({"date_format": "%m"}, "not a pattern"),
    ],
)
def test_a_bad_range_is_refused_with_its_cause(options, words):
    content, ranges = samples.pointed_table("down")
    with pytest.raises(TrendlabError, match=words):
        point(content, **ranges | {"names": None} | options)


def test_a_refusal_leads_to_pointing():
    with pytest.raises(TrendlabError, match="point at the cells"):
        read_file(b"x;y\nP19.11;1.5\nP19.12;2.5\nP20.01;3.5", "x.csv")


@pytest.mark.parametrize(
    ("row", "code"),
    [("2020-06;;", "gap"), ("", "gap"), ("2020-06;;;6.5", "unread-gap"), ("Midsummer;6.5;", "unread-gap")],
)
def test_filling_is_not_advised_where_a_number_was_left_out(row, code):
    rows = [row if month == 6 else f"2020-{month:02};{month}.5;" for month in range(1, 13)]
    found = read_file("\n".join(["date;x;", *rows]).encode(), "x.csv").pick()
    with pytest.raises(TrendlabError) as refused:
        found.dataset()
    assert (refused.value.code, refused.value.remedy.setting) == (code, "fill" if code == "gap" else "dates")
    assert found.dataset(fill=True).series.values[5] == pytest.approx(6.5, abs=0.02)


def shop(months, above=(), names=("Tea", "Rope")):
    values = {"Tea": 100 + np.sin(np.arange(99)), "Rope": 100.2 + np.sin(np.arange(99))}
    rows = [
        [f"P{18 + at // 12}.{at % 12 + 1:02}", *(values[name][at] for name in names)] for at in range(months)
    ]
    return workbook({"Data": [*above, ["Period", *names], *rows]})


@pytest.mark.slow
@pytest.mark.parametrize("values", ["B2:B", "B2:C"])
def test_a_workspace_keeps_the_pointing_and_asks_if_the_cells_move(tmp_path, values):
    path, saved = tmp_path / "shop.xlsx", tmp_path / "work.json"
    path.write_bytes(shop(40))
    trendlab.Study(path, "henderson", dates="A2:A", values=values, date_format="P%y.%m").save(saved)
    path.write_bytes(shop(41))
    assert len(trendlab.Study(saved).updated(path).estimates) == 41
    for moved in (shop(41, names=("Rope", "Tea")), shop(41, above=[["A new title"]])):
        path.write_bytes(moved)
        with pytest.raises(TrendlabError, match=r"may have moved: [AB]1 held"):
            trendlab.Study(saved).updated(path)
    again = trendlab.Study(saved).updated(path, dates="A3:A", values=values.replace("2", "3"))
    assert len(again.estimates) == 41


@pytest.mark.slow
@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_damaged_input_is_read_or_refused(target):
    assert {fuzz.outcome(target, seed) for seed in range(150)} == {"read", "refused"}


@pytest.mark.slow
def test_a_second_series_file_has_ranges_of_its_own(tmp_path):
    path = tmp_path / "shop.xlsx"
    path.write_bytes(shop(60))
    first = pd.Series(np.cos(np.arange(60)), pd.date_range("2018", periods=60, freq="MS"))
    with pytest.raises(TrendlabError, match="against_reading="):
        trendlab.Study(first, "henderson", against=path)
    words = "sheet=Data dates=A2:A values=C2:C names=C1 date-format=P%y.%m"
    trendlab.Study(first, "henderson", against=path, against_reading=words).save(tmp_path / "work.json")
    second = json.loads((tmp_path / "work.json").read_bytes())["second"]
    assert (second["name"], len(second["values"]), second["values"][0]) == ("Rope", 60, 100.2)
