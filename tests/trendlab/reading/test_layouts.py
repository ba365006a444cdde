"""One small table in the layouts that publishers use. Every figure here is made up."""

import numpy as np
import pandas as pd
import pytest

from filters.core.history import History
from trendlab.reading import AmbiguityError, ReadOptions, read_file

DATES = pd.date_range("2019-01-01", periods=26, freq="MS")
A = [100.5 + 1.25 * at + at % 3 for at in range(26)]
B = [50.25 - at for at in range(26)]
ROWS = list(zip(DATES, A, B, strict=True))


def read(text, **options):
    return read_file(text.encode(), "data.csv", ReadOptions(**options))


def each(pattern, glue="\n", rows=ROWS):
    return glue.join(pattern.format(d=d, a=a, b=b, m=d.month, n=at) for at, (d, a, b) in enumerate(rows, 1))


def year_rows(values, glue=",", lead=""):
    return "\n".join(lead + glue.join(map(str, [2019 + y, *values[12 * y : 12 * y + 12]])) for y in range(3))


def once_a_year(pattern):
    return "\n".join(pattern.format(y=d.year if d.month == 1 else "", d=d, a=a, b=b) for d, a, b in ROWS)


MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
WIDE = "date,Alpha,Beta\n" + each("{d:%Y-%m},{a},{b}")
ACROSS = each("{d:%Y-%m}", ",")
LAYOUTS = {
    "columns": WIDE,
    "newest first": "date,Alpha,Beta\n" + each("{d:%Y-%m},{a},{b}", rows=ROWS[::-1]),
    "shuffled": "date,Alpha,Beta\n" + each("{d:%Y-%m},{a},{b}", rows=ROWS[::2] + ROWS[1::2]),
    "dates last": "Alpha,Beta,date\n" + each("{a},{b},{d:%Y-%m}"),
    "titles and footnotes": f"Table 1\n2021-03-04\nOffice, 2021\n\n{WIDE}\n\n1,Provisional\n2020,Break",
    "blank rows and columns": "\n\n,date,,Alpha,,Beta\n\n" + each(",{d:%Y-%m},,{a},,{b}", "\n\n"),
    "row numbers": '"","date","Alpha","Beta"\n' + each('"{n}",{d:%Y-%m-%d},{a},{b}'),
    "row names without a heading": '"date" "Alpha" "Beta"\n' + each('"{n}" {d:%Y-%m-%d} {a} {b}'),
    "transformation codes": "sasdate,Alpha,Beta\nTransform:,5,2\n" + each("{m}/1/{d:%Y},{a},{b}") + "\n,,",
    "metadata rows": "Title,Alpha,Beta\nFrequency,Monthly,Monthly\nUnits,Index,%\n\n\nSource,X,X\n"
    "Publication date,02-Mar-2021,03-Mar-2021\nSeries ID,FA,FB\n" + each("{d:%d-%b-%Y},{a},{b}"),
    "flag columns": '"";Alpha;Alpha_FLAGS;Beta;Beta_FLAGS\nDezimalstellen;2;;2;\nStand;30.09.2021 15:41:20;;'
    "30.09.2021 15:41:20;\n" + each("{d:%Y-%m};{a};;{b};Vorläufiger Wert").replace(".", ","),
    "across": f"name,{ACROSS}\nAlpha,{each('{a}', ',')}\nBeta,{each('{b}', ',')}",
    "across with packed keys and flags": f"freq,geo\\TIME_PERIOD\t{each('{d:%Y-%m} ', chr(9))}\t2021-03\n"
    f"M,Alpha\t{each('{a} p', chr(9))}\t: c\nM,Beta\t{each('{b} ', chr(9))}\t: ",
    "across with flag columns": f"TIME,{each('{d:%Y-%m},', ',')}\nGEO,\n"
    f"Alpha,{each('{a},p', ',')}\nBeta,{each('{b},', ',')}",
    "across under merged years": f",{once_a_year('{y}').replace(chr(10), ',')}\n,{each('{d:%B}', ',')}\n"
    f"Alpha,{each('{a}', ',')}\nBeta,{each('{b}', ',')}",
    "across in sections": f",{ACROSS}\nAlpha\nTotal,{each('{a}', ',')}\nBeta\nTotal,{each('{b}', ',')}",
    "across under two rows of dates": f",{ACROSS}\nAlpha,{each('{a}', ',')}\n\n"
    f",{each('{d:%Y-%m}', ',', ROWS[::-1])}\nBeta,{each('{b}', ',', ROWS[::-1])}",
    "long": "date,name,value\n" + each("{d:%Y-%m},Alpha,{a}\n{d:%Y-%m},Beta,{b}"),
    "long with a key headed like a flag": "date,Labour force status,value\n"
    + each("{d:%Y-%m},Alpha,{a}\n{d:%Y-%m},Beta,{b}"),
    "long with the key last": "date,x,name\n" + each("{d:%Y-%m},{a},Alpha\n{d:%Y-%m},{b},Beta"),
    "long with dates written once": "date,name,x\n" + each("{d:%Y-%m},Alpha,{a}\n,Beta,{b}"),
    "long with keys written once": "name,date,x\nAlpha"
    + each(",{d:%Y-%m},{a}")
    + "\nBeta"
    + each(",{d:%Y-%m},{b}"),
    "sdmx": "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,UNIT_MULT,DECIMALS\n"
    + each("X:Y(1.0),12/03/21 23:00:00,M,Alpha,{d:%Y-%m},{a},,0,2")
    + "\n"
    + each("X:Y(1.0),12/03/21 23:00:00,M,Beta,{d:%Y-%m},{b},p,3,2").replace(",p,", ",e,", 5),
    "sdmx with labels": "LOCATION,Country,TIME,Time,PowerCode Code,Reference Period,Value,Flag Codes\n"
    + each("ALP,Alpha,{d:%Y-%m},{d:%b-%Y},0,2015=100,{a},\nBET,Beta,{d:%Y-%m},{d:%b-%Y},0,2015=100,{b},E"),
    "year and period codes": "series_id   \tyear\tperiod\t  value\tfootnote_codes\n"
    + each("Alpha  \t{d:%Y}\tM{d:%m}\t  {a}\t\nBeta  \t{d:%Y}\tM{d:%m}\t  {b}\t"),
    "year and month numbers": "Year,Month,Alpha,Beta\n" + each("{d:%Y},{m},{a},{b}"),
    "month then year": "Month,Year,Alpha,Beta\n" + each("{d:%b},{d:%Y},{a},{b}"),
    "year, month and day": "year,month,day,Alpha,Beta\n" + each("{d:%Y},{m},15,{a},{b}"),
    "year, quarter and month": "Year,Quarter,Month,Alpha,Beta\n" + each("{d:%Y},Q{d.quarter},{d:%b},{a},{b}"),
    "date beside its parts": "date,year,month,Alpha,Beta\n" + each("{d:%Y-%m-%d},{d:%Y},{m},{a},{b}"),
    "year and month without headings": "Tabelle: 1\n;;Alpha;Beta\n;;2015=100;in (%)\n"
    + each("{d:%Y};{d:%B};{a};+{b}")
    + "\n2021;March;...;...\n__________\n© Office 2021",
    "year written once": "Year,Month,Alpha,Beta\n" + once_a_year("{y},{d:%b},{a},{b}"),
    "year written once in the date": "Period,Alpha,Beta\n" + once_a_year("{y} {d:%b},{a},{b}"),
    "years as headings": "Period,Alpha,Beta\n" + once_a_year("{y}\n{d:%B},{a},{b}"),
    "grids with a key": f"name,Year,{MONTHS}\n{year_rows(A, lead='Alpha,')}\n{year_rows(B, lead='Beta,')}",
    "stacked grids": f"Alpha\nYear,{MONTHS}\n{year_rows(A)}\n\nBeta\nYear,{MONTHS}\n{year_rows(B)}",
    "stacked tables": f"date,Alpha\n{each('{d:%Y-%m},{a}')}\n\ndate,Beta\n{each('{d:%Y-%m},{b}')}",
    "sections": f"date,Index\nAlpha\n{each('{d:%Y-%m},{a}')}\nBeta\n{each('{d:%Y-%m},{b}')}",
    "header repeated on each page": WIDE.replace("\n2020-01", "\n\ndate,Alpha,Beta\n2020-01"),
    "side by side": "date,Alpha,date,Beta\n"
    + "\n".join(f"{x[0]:%Y-%m},{x[1]},{y[0]:%Y-%m},{y[2]}" for x, y in zip(ROWS, ROWS[::-1], strict=True)),
    "merged headings": ",Alpha,,Beta,\ndate,Level,Change,Level,Change\n" + each("{d:%Y-%m},{a},,{b},"),
    "aligned text": "Title:  Two series\n\nDATE         Alpha    Beta\n" + each("{d:%Y-%m-%d} {a:7} {b:7}"),
    "markdown": "| date | Alpha | Beta |\n|---|---|---|\n" + each("| {d:%Y-%m} | {a} | {b} |"),
    "declared separator": "sep=;\n" + WIDE.replace(",", ";"),
    "totals": WIDE.replace("\n2020-01", "\nAverage,1.5,2.5\n2020-01") + "\nTotal,9.5,9.5",
}


def assert_is(found, values):
    series = found.dataset().series
    assert series.frequency == "M"
    assert list(series.index) == list(DATES)
    assert series.values.tolist() == values


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS)
def test_layout_gives_both_series(name):
    reading = read(LAYOUTS[name])
    assert len(reading.series) == 2
    assert_is(reading.pick("Alpha"), A)
    assert_is(reading.pick("Beta"), B)


SINGLE = {
    "no heading": each("{d:%Y-%m},{a}"),
    "year and month, no heading": each("{d:%Y} {m} {a}"),
    "grid": f"Series Id:,X1\n\nYear,{MONTHS}\n{year_rows(A)}",
    "grid with numbered months": f"Year,{','.join(map(str, range(1, 13)))}\n{year_rows(A)}",
    "grid with spaces": f"     {MONTHS.replace(',', ' ')}\n{year_rows(A, ' ')}",
    "grid with annual figures": f"Year,{MONTHS},Annual,HALF1\n" + year_rows(A).replace("\n", ",7.5,8.5\n"),
    "grid with years across": "Month,2019,2020,2021\n"
    + "\n".join(",".join(map(str, [name, *A[at::12]])) for at, name in enumerate(MONTHS.split(","))),
    "grid with a change on the year": f"Year,{MONTHS},Dec\n" + year_rows(A).replace("\n", ",7.5\n"),
    "seasons by their initials": "SEAS YR x\n"
    + "\n".join(f"{'DJFMAMJJASONDJ'[d.month - 1 :][:3]} {d.year} {a}" for d, a, _ in ROWS),
    "a station's number": "# STN,YYYYMMDD,TG\n#\n" + each("260,{d:%Y%m%d},{a}"),
    "constant codes": "REF_DATE,GEO,UOM_ID,COORDINATE,VALUE\n" + each("{d:%Y-%m},North,17,1.1,{a}"),
    "months partly turned into dates": each("{d:%Y-%m-%d},{a}\n", "", ROWS[:9])
    + each("{d:%b %Y},{a}", rows=ROWS[9:]),
    "status letters": "date;x;Codes\n" + each("{d:%Y-%m};{a};A").replace(";A", ";P", 4),
}


@pytest.mark.parametrize("name", SINGLE)
def test_layout_gives_one_series(name):
    assert_is(read(SINGLE[name]).pick(), A)


def test_numeric_keys_split_a_long_table():
    reading = read("id,date,x\n" + each("11,{d:%Y-%m},{a}\n12,{d:%Y-%m},{b}"))
    assert_is(reading.pick("11"), A)
    assert_is(reading.pick("12"), B)


def test_values_that_look_like_dates_stay_values():
    reading = read("x,date,y\n" + each("438{n:02},{d:%Y-%m},20{n:02}"))
    assert_is(reading.pick("x"), list(range(43801, 43827)))
    assert_is(reading.pick("y"), list(range(2001, 2027)))


def test_roman_numerals_are_quarters_only_under_such_a_heading():
    rows = "\n".join(f"{year},{part},1.5" for year in (2019, 2020) for part in ("I", "II", "III", "IV"))
    assert read("Year,Quarter,x\n" + rows).pick().frequency == "Q"
    assert [found.name for found in read("Year,Sector,x\n" + rows).series] == ["I", "II", "III", "IV"]


def test_series_that_never_overlap_are_not_joined():
    text = (
        "country,date,x\n" + each("P,{d:%Y-%m},{a}", rows=ROWS[:9]) + each("\nQ,{d:%Y-%m},{a}", "", ROWS[9:])
    )
    assert [(found.name, found.count) for found in read(text).series] == [("P", 9), ("Q", 17)]


def test_aligned_text_keeps_a_blank_in_its_column():
    lines = LAYOUTS["aligned text"].replace(f"{A[0]:7}", " " * 7, 1)
    assert_is(read(lines).pick("Beta"), B)
    assert read(lines).pick("Alpha").start == "2019-02-01"


def test_mixed_frequencies_in_one_column_ask_which():
    text = "Title,Sales\nNotes,\n2019,1\n2020,2\n2019 Q1,3\n2019 Q2,4\n" + each("{d:%Y %b},{a}")
    reading = read(text)
    with pytest.raises(AmbiguityError) as asked:
        reading.pick()
    assert (asked.value.option, set(asked.value.choices)) == ("frequency", {"M", "Q", "A"})
    assert_is(reading.pick(None, "M"), A)
    assert reading.pick("Sales (quarterly)").values.tolist() == [3, 4]
    assert read(text, frequency="A").pick().values.tolist() == [1, 2]


def test_quarterly_column_in_a_monthly_table():
    text = "date,m,q\n" + "\n".join(f"{d:%Y-%m},{a},{b if d.month % 3 == 0 else ''}" for d, a, b in ROWS)
    found = read(text).pick("q")
    assert (found.frequency, found.start, found.values.tolist()) == ("Q", "2019-01-01", B[2::3])


@pytest.mark.parametrize(
    "text",
    [
        "Year,Oct,Nov,Dec,Jan,Feb\n2019,1,2,3,4,5\n2020,6,7,8,9,10",
        "Year,Month,x\n2019,Oct,1\n,Nov,2\n,Dec,3\n,Jan,4\n,Feb,5",
    ],
)
def test_months_that_run_past_december_ask_for_their_year(text):
    with pytest.raises(AmbiguityError, match="unclear") as asked:
        read(text)
    starts = [read(text, fiscal_year=choice).pick().start for choice in asked.value.choices]
    assert starts == ["2019-10-01", "2018-10-01"]


FROM_APRIL = ",".join(MONTHS.split(",")[3:] + MONTHS.split(",")[:3])


@pytest.mark.parametrize(
    "text",
    [
        f"Year,{FROM_APRIL}\n2019/20,{','.join(map(str, A[:12]))}\n2020/21,{','.join(map(str, A[12:24]))}",
        "Month,2019-20,2020-21\n"
        + "\n".join(f"{m},{A[at]},{A[at + 12]}" for at, m in enumerate(FROM_APRIL.split(","))),
        "Year,Month,x\n"
        + "\n".join(
            f"{2019 + at // 12}/{20 + at // 12},{m},{A[at]}" for at, m in enumerate(FROM_APRIL.split(",") * 2)
        ),
    ],
)
def test_months_of_split_years(text):
    found = read(text).pick()
    assert (found.start, found.end, found.values.tolist()) == ("2019-04-01", "2021-03-01", A[:24])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pattern", "label"),
    [
        ("FY{0} Q{2}", "2012 Q1"),
        ("Q{2} FY{1}", "2012 Q1"),
        ("{3}/{1} Q{2}", "2011/12 Q1"),
        ("{3}-{1},Q{2}", "2011/12 Q1"),
    ],
)
def test_fiscal_quarters_keep_their_names(pattern, label):
    text = "\n".join(
        pattern.format(y, y % 100, q, y - 1) + f",{q}.5" for y in (2012, 2013, 2014) for q in (1, 2, 3, 4)
    )
    assert read(text).notes[-1].remedy.setting == "year_start"
    assert read(text).pick().dataset().series.label(0) == label
    series = read(text, year_start=4).pick().dataset(start=label).series
    assert (series.label(0), str(series.dates[0]), len(series)) == (label, "2011-04-01", 12)


def test_twelve_numbers_a_year_without_headings_ask():
    with pytest.raises(AmbiguityError, match="twelve"):
        read(year_rows(A))
    assert_is(read(year_rows(A), frequency="M").pick(), A)
    assert len(read(year_rows(A), frequency="A").series) == 12


def test_seasons_begin_in_their_own_months():
    text = "Mar-May 2020,1\nJun-Aug 2020,2\nSep-Nov 2020,3\nDec-Feb 2021,4"
    assert (read(text).pick().start, read(text).pick().end) == ("2020-03-01", "2020-12-01")


def test_footnote_marks_leave_names_that_stay_distinct():
    text = WIDE.replace("Alpha,Beta", "Alpha [note 2],Area m²")
    assert [found.name for found in read(text).series] == ["Alpha", "Area m²"]
    assert_is(read(text).pick("Alpha [note 2]"), A)
    assert read(WIDE.replace("Beta", "Alpha*")).series[1].name == "Alpha*"


@pytest.mark.parametrize("text", [each("{a}"), "Sales\n" + each("{a}").replace(".", ","), each("{a}", "\t")])
def test_bare_numbers_ask_for_their_dates(text):
    for options, missing in (({}, "start"), ({"start": "2019-01"}, "frequency")):
        with pytest.raises(AmbiguityError) as asked:
            read(text, **options)
        assert asked.value.option == missing
    assert_is(read(text, start="2019-01", frequency="M").pick(), A)


def test_blank_line_in_bare_numbers_is_a_gap():
    assert read("1.5\n\n2.5\n3.5", start="2019", frequency="A").pick().gaps == 1


def test_unknown_dates_are_not_replaced_by_invented_ones():
    text = each("wave {n},{a}")
    with pytest.raises(AmbiguityError, match="wave 1"):
        read(text, start="2019-01", frequency="M")
    assert_is(read(text, start="2019-01", frequency="M", layout="undated").pick(), A)


def triangle():
    ends = range(22, 27)
    columns = {
        DATES[end - 1] + pd.DateOffset(months=1): pd.Series(A[:end], DATES[:end]) + end for end in ends
    }
    return pd.DataFrame(columns).rename_axis("date")


def named(pattern):
    return triangle().rename(columns=pattern.format)


TRIANGLES = {
    "dates": named("{:%Y-%m}").to_csv(),
    "name and date": named("GDPC1_{:%Y%m%d}").to_csv(na_rep="."),
    "name and short date": named("IPT{0:%y}M{0.month}").to_csv(na_rep="#N/A", date_format="%Y:%m"),
    "newest first": named("{:%b %Y}").iloc[:, ::-1].to_csv(),
    "releases down": named("{:%Y-%m}").T.to_csv(),
    "long": triangle().rename_axis(columns="realtime_start").stack().dropna().rename("x").to_csv(),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TRIANGLES)
def test_published_vintages_replay_as_they_were_known(name):
    dataset = read(TRIANGLES[name]).pick().dataset()
    np.testing.assert_array_equal(dataset.releases, triangle())
    assert dataset.series.values.tolist() == [value + 26 for value in A]
    assert History.from_frame(dataset.releases).vintage(0).values.tolist() == [value + 22 for value in A[:22]]


def test_cutting_vintages_drops_later_releases():
    dataset = read(TRIANGLES["dates"]).pick().dataset(end="2020-11")
    assert dataset.releases.shape == (23, 2)
    assert dataset.series.values.tolist() == [value + 23 for value in A[:23]]


def test_vintages_can_be_switched_either_way():
    assert len(read(TRIANGLES["dates"], vintages=False).series) == 5
    unnamed = triangle().set_axis(list("abcde"), axis=1).to_csv()
    assert read(unnamed).notes[0].code == "vintages"
    np.testing.assert_array_equal(read(unnamed, vintages=True).pick().dataset().releases, triangle())


def test_dates_both_ways_without_a_triangle_ask():
    with pytest.raises(AmbiguityError) as asked:
        read(named("{:%Y-%m}").fillna(1.5).to_csv())
    assert asked.value.option == "layout"
