"""Publishers' ways with periods, sheets and missing values. Every figure here is made up."""

from itertools import pairwise

import pandas as pd
import pytest

import trendlab
from filters.errors import TrendlabError
from tests.trendlab.reading.cluttered import workbook
from tests.trendlab.reading.test_files import zipped
from tests.trendlab.reading.test_layouts import read
from trendlab.reading import AmbiguityError, read_file

STEPS = {"M": "MS", "2M": "2MS", "Q": "QS", "4M": "4MS", "H": "6MS", "W": "W-MON"}
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
VALUES = [100.5 + at + at % 3 / 4 for at in range(60)]
MONTHS = pd.date_range("2018", periods=37, freq="MS")


def assert_holds(found, frequency, dates):
    assert (found.frequency, found.faults) == (frequency, {})
    assert found.dataset().series.index.equals(dates)
    assert found.values.tolist() == VALUES[: len(dates)]


def table(labels):
    return "Period;Sales\n" + "\n".join(
        f"{label};{value}" for label, value in zip(labels, VALUES, strict=False)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frequency", "pattern"),
    [
        ("Q", "{d:%b %Y} - {end:%b %Y}"),
        ("Q", "{d:%d/%m/%Y} to {end:%d/%m/%Y}"),
        ("Q", "{d:%Y-%m-%d}/{end:%Y-%m-%d}"),
        ("Q", "{d:%b}-{end:%b %y}"),
        ("Q", "{first}-{last} {d.year}"),
        ("Q", "{d.year} {n}/4"),
        ("Q", "{d.year} (Q{n})"),
        ("Q", "{roman} kw. {d.year}"),
        ("Q", "{n} кв. {d.year} г."),
        ("Q", "{d.year}年第{han}季度"),
        ("Q", "Quarter ended {end:%B %Y}"),
        ("Q", "3 months to {end:%b %Y}"),
        ("Q", "{d.year} Q{n} 1/"),
        ("Q", "{d.year}* Q{n} (p) [note 3]"),
        ("H", "{n}H{d:%y}"),
        ("H", "{d.year}-B{n}"),
        ("2M", "{d.year}-B{n}"),
        ("2M", "{d.year}T{n}"),
        ("2M", "{n}º bimestre {d.year}"),
        ("4M", "{d.year}-T{n}"),
        ("M", "{d:%Y-%m-%d} to {end:%Y-%m-%d}"),
        ("M", "{d:%b %Y} " + "." * 60),
        ("M", "{d:%Y-%m-%d} 00:00:00 CET"),
        ("W", "{d:%G%V}"),
        ("W", "{d:%G-%V}"),
        ("W", "Week ending {d:%d %b %Y}"),
        ("W", "{week_ago:%Y-%m-%d}/{d:%Y-%m-%d}"),
    ],
)
def test_periods_as_publishers_write_them(frequency, pattern):
    dates = pd.date_range("2012", periods=61, freq=STEPS[frequency])
    labels = []
    for date, following in pairwise(dates):
        end = following - pd.Timedelta(days=1)
        at = sum(dates[dates < date].year == date.year)
        names = {"roman": ROMAN[at % 12], "han": "一二三四"[at % 4], "week_ago": date - pd.Timedelta(days=6)}
        names |= {"first": ROMAN[date.month - 1], "last": ROMAN[end.month - 1]}
        labels.append(pattern.format(d=date, end=end, n=at + 1, **names))
    assert_holds(read(table(labels)).pick(), frequency, dates[:-1])


@pytest.mark.parametrize(
    ("month", "year"),
    [("%Y%m", "%Y13"), ("%Y%m", "%Y00"), ("%Y.%m", "%Y.13"), ("%b %Y", "Jan-Dec %Y"), ("%b %Y", "Total %Y")],
)
def test_years_among_months_are_a_series_of_their_own(month, year):
    totals = [f"\n{date:{year}};{1000 + date.year}" for date in MONTHS[11::12]]
    reading = read(table(MONTHS.strftime(month)) + "".join(totals))
    assert_holds(reading.pick(frequency="M"), "M", MONTHS)
    assert reading.pick(frequency="A").values.tolist() == [3018, 3019, 3020]


def test_twelve_months_to_june_are_named_after_their_end():
    series = read(table(f"12 months to June {year}" for year in range(2001, 2009))).pick().dataset().series
    assert (series.label(0), str(series.dates[0])) == ("2001", "2000-07-01")


@pytest.mark.parametrize(
    ("january", "others"), [("%Y* %b", "%b"), ("%Y(a) %b", "%b"), ("%Y. 1", "{0.month}"), ("%Y 2/;%b", ";%b")]
)
def test_a_year_written_once_may_have_a_footnote(january, others):
    labels = [date.strftime(january if date.month == 1 else others).format(date) for date in MONTHS]
    assert_holds(read(table(labels)).pick(), "M", MONTHS)


def grid(headings):
    size = len(headings)
    rows = [[2018 + at, *VALUES[size * at : size * at + size]] for at in range(3)]
    return "\n".join(";".join(map(str, row)) for row in [["Year", *headings], *rows])


@pytest.mark.parametrize(
    "headings", ["E F M A M J J A S O N D", "Jan Feb Mac Apr Mei Jun Jul Ogos Sep Okt Nov Dis"]
)
def test_a_grid_knows_months_by_their_places(headings):
    assert_holds(read(grid(headings.split())).pick(), "M", MONTHS[:36])


def test_a_grid_of_unknown_parts_follows_the_frequency_given():
    with pytest.raises(AmbiguityError, match="its quarters, or four annual series"):
        read(grid("1234"))
    assert_holds(read(grid("1234"), frequency="Q").pick(), "Q", MONTHS[:36:3])
    unknown = grid([f"Bulan {letter}" for letter in "abcdefghijkl"])
    assert len(read(unknown, frequency="A").series) == 12
    assert_holds(read(unknown, frequency="M").pick(), "M", MONTHS[:36])


def by_year(label, across=False, dates=MONTHS):
    sheets = {}
    for date, value in zip(dates, VALUES, strict=False):
        name = f"{date.year}{' (provisional)' * (date.year == 2021)}"
        sheets.setdefault(name, [["Month", "Sales"]]).append([date.strftime(label), value])
    return {name: list(zip(*rows, strict=True)) if across else rows for name, rows in sheets.items()}


def as_zip(sheets):
    texts = {name: "\n".join(";".join(map(str, row)) for row in rows) for name, rows in sheets.items()}
    return zipped({f"{name}.csv": text.encode() for name, text in texts.items()})


@pytest.mark.parametrize(
    ("packed", "label", "across"),
    [(workbook, "%b %Y", False), (as_zip, "%Y-%m-%d", True), (as_zip, "%B", False), (as_zip, "%b", True)],
)
def test_a_sheet_with_one_month_joins_its_like(packed, label, across):
    reading = read_file(packed(by_year(label, across)), "x")
    assert_holds(reading.pick(), "M", MONTHS)
    assert "left-out" not in [note.code for note in reading.notes]


def test_a_sheets_name_dates_no_months_that_run_past_december():
    months = pd.date_range("2018-04", periods=12, freq="MS").strftime("%b")
    rows = [["Month", "Sales"], *zip(months, VALUES, strict=False)]
    with pytest.raises(TrendlabError, match="No dates were recognised"):
        read_file(as_zip({"2018": rows, "2019": rows}), "x")


def test_nines_are_missing_or_figures_or_a_question():
    def last(values, **options):
        rows = (f"{date:%Y-%m};{value}" for date, value in zip(MONTHS, values, strict=False))
        return read("\n".join(rows), **options).pick().dataset().series.values[-1]

    assert last([1.5, 2.5, 3.5, -99.99]) == 3.5
    assert last([1.5, 2.5, 3.5, 999.9, 999.9]) == 3.5
    assert last([1.5, 2.5, 3.5, 999.9]) == 999.9
    assert last([1.5, 2.5, 3.5, -99.99], nines="figure") == -99.99
    wide = [10.5, 400.5, 30.5, -99.99]
    with pytest.raises(AmbiguityError, match=r"-99\.99 at Apr 2018 could be a figure"):
        last(wide)
    assert (last(wide, nines="figure"), last(wide, nines="missing")) == (-99.99, 30.5)


def test_a_point_under_continental_headings_is_not_taken_in_silence():
    text = "Periodo|Total\n2020M01|149.179\n2020M02|151.002\n2020M03|98.410"
    with pytest.raises(AmbiguityError, match="decimal mark"):
        read(text)
    assert [note.code for note in read(text.replace("|", ",")).notes] == ["decimal-mark"]


@pytest.mark.parametrize(("step", "zone"), [("MS", None), ("D", "UTC")])
def test_times_that_may_be_midnights_elsewhere_are_warned_of(step, zone):
    index = pd.date_range("2020", periods=30, freq=step, tz="Asia/Tokyo").tz_convert(zone)
    (note,) = read(table(each.isoformat() for each in index)).notes
    assert "2019-12-31 15:00" in note.text
    assert note in trendlab.Study(pd.Series(VALUES[:30], index), ["hp"]).notes
    closes = pd.bdate_range("2020", periods=30, tz="UTC") + pd.Timedelta(hours=21)
    assert "time-zone" not in [each.code for each in read(table(map(str, closes))).notes]


def test_a_single_date_is_named_as_the_reason():
    with pytest.raises(TrendlabError, match="Every row has the same date"):
        read("Date,Bank,Capital\n2025-12-31,A,1.5\n2025-12-31,B,2.5\n2025-12-31,C,3.5")


def in_pieces(heading, parts):
    rows = (f"{2018 + at // len(parts)};{parts[at % len(parts)]};{VALUES[at]}" for at in range(36))
    return f"Year;{heading};Sales\n" + "\n".join(rows)


@pytest.mark.parametrize(
    ("heading", "parts", "frequency"),
    [("Month", ROMAN, "M"), ("Semestre", ROMAN[:2], "H"), ("Bimestre", "123456", "2M")],
)
def test_a_heading_says_which_parts_of_the_year_are_counted(heading, parts, frequency):
    dates = pd.date_range("2018", periods=36, freq=STEPS[frequency])
    assert_holds(read(in_pieces(heading, parts)).pick(), frequency, dates)


@pytest.mark.parametrize(
    ("heading", "count", "frequency"), [("Ay", 12, "M"), ("Qr", 4, "Q"), ("Period", 2, "H")]
)
def test_counting_through_the_year_under_an_unknown_heading_asks(heading, count, frequency):
    text = in_pieces(heading, range(1, count + 1))
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    assert asked.value.choices == (frequency, "A")
    dates = pd.date_range("2018", periods=36, freq=STEPS[frequency])
    assert_holds(read(text, frequency=frequency).pick(), frequency, dates)
    assert len(read(text, frequency="A").series) == count
    assert len(read(text.replace(heading, "Region")).series) == count


def test_days_of_the_year_are_days():
    dates = pd.date_range("2020-12-01", periods=60)
    text = "YEAR;DOY;Sales\n" + table(dates.strftime("%Y;%j")).partition("\n")[2]
    assert_holds(read(text).pick(), "D", dates)


def test_a_span_past_december_may_have_the_year_of_either_end():
    ends = MONTHS[2:]
    for year_of in (MONTHS, ends):
        labels = [f"{y:%Y} {a:%b}-{b:%b}" for y, a, b in zip(year_of, MONTHS, ends, strict=False)]
        assert_holds(read(table(labels)).pick(), "M", ends)


def test_japanese_fiscal_years_are_named_after_their_start():
    assert read(table(f"{year}年度" for year in range(2001, 2009)), year_start=4).pick().start == "2001-04-01"


def test_a_last_month_in_words_follows_the_ends_of_months():
    labels = [*(MONTHS[:-1] + pd.offsets.MonthEnd()).strftime("%Y-%m-%d"), "Jan 2021 p"]
    assert_holds(read(table(labels)).pick(), "M", MONTHS)


def test_round_numbers_are_not_years():
    found = read("\n".join(str(150_100 + 100 * at) for at in range(9)), start="2020-01", frequency="M").pick()
    assert (found.start, found.values[-1]) == ("2020-01-01", 150_900)


@pytest.mark.parametrize(("name", "page"), [("居民消费价格指数", "gbk"), ("소비자물가지수", "cp949")])
def test_a_short_heading_tells_chinese_from_korean(name, page):
    text = table(MONTHS.strftime("%Y-%m")).replace("Sales", name)
    assert read_file(text.encode(page), "x").pick().name == name


@pytest.mark.parametrize("heading", ["{measure} (2015=100) {d:%YM%m}", "{d:%YM%m}* {measure}"])
def test_headings_may_hold_a_measure_with_each_period(heading):
    heads = [heading.format(measure=measure, d=date) for measure in ("Index", "Change") for date in MONTHS]
    rows = [["group", *heads], ["Food", *VALUES[:37], *VALUES[1:38]], ["Fuel", *VALUES[2:39], *VALUES[3:40]]]
    reading = read(
        "Prices by group\n\n" + "\n".join(";".join(map(str, row)) for row in rows) + "\n\nSource: Office"
    )
    assert len(reading.series) == 4
    assert_holds(reading.pick("Food Index"), "M", MONTHS)
    assert reading.pick("Fuel Change").values.tolist() == VALUES[3:40]
