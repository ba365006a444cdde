"""Other publishers' ways with months, years and sheets. Every figure here is made up."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from filters.errors import TrendlabError
from trendlab.reading import AmbiguityError, ReadOptions, read_file
from trendlab.reading.frames import read_pandas

MONTHS = pd.date_range("2015-01-01", periods=36, freq="MS")
VALUES = np.random.default_rng(0).gamma(9, 20, 36).round(1).tolist()
ENGLISH = " ".join(MONTHS[:12].strftime("%b"))
LITHUANIAN = "Sausis Vasaris Kovas Balandis Gegužė Birželis Liepa Rugpjūtis Rugsėjis Spalis Lapkritis Gruodis"
MADE_UP = "Wir Palk Tenn Gorim Bahu Lom Kess Rund Vol Hirs Zab Ult"


def text(rows):
    return "\n".join(";".join(map(str, row)) for row in rows)


def read(rows, **options):
    return read_file((rows if isinstance(rows, str) else text(rows)).encode(), "x", ReadOptions(**options))


def grid(corner, names):
    return [[corner, *names.split()], *([2015 + at, *VALUES[12 * at :][:12]] for at in range(3))]


def assert_monthly(series):
    assert (series.values.tolist(), series.dates.tolist()) == (VALUES, MONTHS.date.tolist())


@pytest.mark.parametrize(
    "rows",
    [
        grid("Metai", LITHUANIAN),
        # Czech and Polish have "srp", "lip" and "lis" for other months.
        list(zip(*grid("", "sij velj ožu tra svi lip srp kol ruj lis stu pro"), strict=True)),
        [[f"{LITHUANIAN.split()[at % 12]} {2015 + at // 12}", value] for at, value in enumerate(VALUES)],
        [
            [row[0], "Total" if at == 0 else at, *row[1:]]
            for at, row in enumerate(grid("", "J F M A M J J A S O N D"))
        ],
        [
            [row[0], *(row[1 + ENGLISH.split().index(name)] for name in sorted(ENGLISH.split()))]
            for row in grid("", ENGLISH)
        ],
        [
            [date.year if date.month == 6 else "", f"{date:%b}", value]
            for date, value in zip(MONTHS, VALUES, strict=True)
        ],
        [
            line
            for year, *row in grid("", "")[1:]
            for line in (*zip(ENGLISH.split(), row, strict=True), (f"Total {year}", sum(row)))
        ],
        [[2015, 2017], *grid("", "")[1:]],
        *(list(zip(MONTHS.strftime(style), VALUES, strict=True)) for style in ("%m.%Y", "%m/%y", "%y-%m")),
    ],
    ids=[
        "Lithuanian",
        "Croatian",
        "in dates",
        "total first",
        "alphabetical",
        "year amid",
        "year after",
        "span first",
        "mm.yyyy",
        "mm/yy",
        "yy-mm",
    ],
)
def test_months_keep_their_places(rows):
    assert_monthly(
        read(rows, frequency="M" if len(rows[0]) == 2 < len(rows[1]) else None).pick(frequency="M")
    )


@pytest.mark.parametrize(
    "rows", [grid("Ket", MADE_UP), grid("Year", "Rain_" + ENGLISH.replace(" ", " Rain_"))]
)
def test_a_few_erratic_years_under_odd_names_are_a_question(rows):
    with pytest.raises(AmbiguityError, match="months of one series"):
        read(rows)
    assert_monthly(read(rows, frequency="M").pick())
    assert len(read(rows, frequency="A").series) == 12


def test_numbers_among_the_titles_move_no_year():
    rows = [[2, 3]]
    for year, *row in grid("", "")[1:]:
        rows += [(year, sum(row)), *zip(ENGLISH.split(), row, strict=True)]
    assert_monthly(read([rows[0], ["", "Sales"], *rows[1:]]).pick(frequency="M"))


def test_months_named_in_headings_keep_to_their_fiscal_year():
    names = MONTHS[6:18].strftime("Rain_%b")
    rows = [["Year", *names], ["2015/16", *VALUES[:12]], ["2016/17", *VALUES[12:24]]]
    series = read(rows, frequency="M").pick()
    assert (series.start, series.values.tolist()) == ("2015-07-01", VALUES[:24])


@pytest.mark.parametrize(("corner", "remedies"), [("Year", ["M"]), ("Product", [])])
def test_odd_names_under_known_headings_are_annual(corner, remedies):
    reading = read(grid(corner, MADE_UP))
    assert (len(reading.series), [note.remedy.value for note in reading.notes]) == (12, remedies)


def test_a_pivot_table_is_read_as_its_file_would_be():
    table = pd.DataFrame(np.reshape(VALUES, (3, 12)), [2015, 2016, 2017], range(1, 13))
    assert_monthly(read_pandas(table, ReadOptions())[0].pick())


def test_a_grid_of_weeks():
    series = read([["Week", 2018, 2019], *([at + 1, at + 0.5, at + 52.5] for at in range(52))]).pick()
    assert (series.frequency, series.start, series.end) == ("W", "2018-01-01", "2019-12-23")
    assert series.values.tolist() == [at + 0.5 for at in range(104)]


@pytest.mark.parametrize(
    ("labels", "frequency", "start"),
    [
        ("2014-W52 2014-W53 2015-W01", "W", "2014-12-21"),
        ("2015-W52 2015-W53 2016-W01", "W", "2015-12-21"),
        ("2018-1 2018-2 2019-1 2019-2", "H", "2018-01-01"),
        ("97/98 98/99 99/00 00/01", "A", "1997-01-01"),
        ("2018A 2019E 2020F", "A", "2018-01-01"),
        ("out-nov-dez/2019 nov-dez-jan/2020 dez-jan-fev/2020", "M", "2019-12-01"),
    ],
)
def test_periods(labels, frequency, start):
    series = read(list(zip(labels.split(), VALUES, strict=False))).pick()
    assert (series.frequency, series.start, series.count, series.gaps) == (
        frequency,
        start,
        len(labels.split()),
        0,
    )


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (
            [[f"{2015 + at // 13} P{at % 13 + 1:02}", value] for at, value in enumerate(VALUES)],
            "thirteen periods",
        ),
        ([[f"{day:%m/%d}", 1.5] for day in pd.date_range("2021-01-01", "2021-12-31")], "No dates"),
        (text(grid("Year", ENGLISH)).replace(f";{VALUES[0]}", "", 1).replace(";", " "), "Row 2 is shorter"),
    ],
    ids=["P13", "no year", "short first row"],
)
def test_what_would_be_misdated_is_refused(rows, reason):
    with pytest.raises(TrendlabError, match=reason):
        read(rows)


def sheets(heading, label="%Y-%m", name="{year}", lead=0):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        for at, year in enumerate((2015, 2016, 2017)):
            rows = list(zip(MONTHS.strftime(label), VALUES, strict=True))[
                max(12 * at - lead, 0) : 12 * at + 12
            ]
            packed.writestr(
                name.format(year=year, at=at), text([["Month", heading.format(year=year)], *rows])
            )
    return read_file(file.getvalue(), "x")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "name"),
    [
        (("Shops {year}",), "Shops"),
        (("Shops ({year})", "%B", "Sheet {at}"), "Shops"),
        (("{year} shops", "%m"), "shops"),
        (("Index 2016",), "Index 2016"),
        (("Shops", "%Y-%m", "{year}", 1), "Shops"),
    ],
)
def test_sheets_of_one_year_are_joined(given, name):
    (series,) = sheets(*given).series
    assert_monthly(series)
    assert series.name == name


@pytest.mark.parametrize("heading", ["Index ({year}=100)", "GDP at {year} prices"])
def test_other_bases_stay_apart_with_a_warning(heading):
    reading = sheets(heading)
    assert (len(reading.series), [note.code for note in reading.notes]) == (3, ["not-joined"])


@pytest.mark.parametrize(("heading", "values"), [("Month      Total", [4016]), ("Month    A   B", [4, 16])])
def test_a_space_in_aligned_text_marks_thousands_under_one_heading(heading, values):
    reading = read(f"{heading}\n2020-01  4 016\n2020-02  5 120\n2020-03  6 300")
    assert [each.values[0] for each in reading.series] == values


def test_a_hidden_sort_key_is_no_part_of_a_number():
    cell = '<span style="display: none"><span>70</span>02</span>'
    rows = "".join(f"<tr><td>{year}<td>{cell}1.5" for year in (2018, 2019))
    assert read(f"<table>{rows}</table>").pick().values.tolist() == [1.5, 1.5]
