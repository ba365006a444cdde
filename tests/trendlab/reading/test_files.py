"""Containers, encodings, limits, and real downloads."""

import datetime
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from filters.errors import TrendlabError
from tests.shared import shared_path
from trendlab.reading import MOST_BYTES, AmbiguityError, Reading, ReadOptions, limits, read_file
from trendlab.reading.sources import read_source
from trendlab.text.spreadsheet import spreadsheet_text

VALUES = [1.234, 2.345, 3.456, 4.567]
TABLE = pd.DataFrame({"date": [datetime.date(2020, month, 1) for month in (1, 2, 3, 4)], "Sales": VALUES})
CSV = TABLE.to_csv(index=False).encode()


def workbook(engine, **sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine=engine) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
    return file.getvalue()


def old_workbook():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for row, (date, value) in enumerate(TABLE.to_numpy()):
        sheet.write(row, 0, date, xlwt.easyxf(num_format_str="mmm-yy"))
        sheet.write(row, 1, value)
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


NOTES = pd.DataFrame({"Notes": ["Released in 2021", "Contact us"]})
CONTAINERS = {
    "xlsx": lambda: workbook("xlsxwriter", Notes=NOTES, Data=TABLE),
    "ods": lambda: workbook("odf", Data=TABLE),
    "xls": old_workbook,
    "gzip": lambda: gzip.compress(CSV),
    "zip": lambda: zipped({"about.txt": "Words", "data.csv": CSV, "__MACOSX/._data.csv": "\0"}),
    "zip of a workbook": lambda: zipped({"data.xlsx": workbook("openpyxl", Data=TABLE)}),
    "web page": lambda: b"<html><p>2021</p>" + TABLE.to_html().replace("3.456", "3.456<sup>1</sup>").encode(),
    "Excel XML": lambda: (
        '<?xml version="1.0"?><Workbook><Table>'
        + "".join(
            f'<Row><Cell><Data>{date}T00:00:00.000</Data></Cell><Cell ss:Index="3">'
            f'<Data ss:Type="Number">{value}</Data></Cell></Row>'
            for date, value in TABLE.to_numpy()
        )
    ).encode(),
    "old Mac lines": lambda: CSV.replace(b"\n", b"\r"),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", CONTAINERS)
def test_containers_are_known_by_content(kind):
    found = read_file(CONTAINERS[kind](), "misnamed.txt").pick()
    assert (found.values.tolist(), found.start, found.frequency) == (VALUES, "2020-01-01", "M")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (each, "Größe €")
            for each in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        ("cp1252", "Produção média"),
        *(("cp1252", name) for name in ("Gas m³", "Fläche m²", "Hébergement à Genève", "Beløb i år", "Año")),
        *(("cp1250", name) for name in ("Průmyslová výroba", "Počet zaměstnanců", "Sprzedaż", "Tržby v Kč")),
        *(("cp1254", name) for name in ("Sanayi üretimi değişim", "Faiz oranı", "Konut satışları")),
        *(("cp1257", name) for name in ("Kainų indeksas", "Pramonės produkcija", "Bezdarba līmenis")),
        *(("cp1252", name) for name in ("Vísitala neysluverðs", "1º trimestre")),
        ("cp932", "鉱工業生産指数"),
        ("cp1251", "Индекс промышленного производства"),
    ],
)
def test_encodings(encoding, name):
    assert read_file(CSV.decode().replace("Sales", name).encode(encoding), "x").pick().name == name


@pytest.mark.slow
def test_sheets_are_all_read_and_can_be_chosen():
    content = workbook("xlsxwriter", North=TABLE, South=TABLE.assign(Sales=[5, 6, 7, 8]))
    assert [found.name for found in read_file(content, "x").series] == ["Sales (North)", "Sales (South)"]
    assert read_file(content, "x", ReadOptions(sheet="South")).pick().values.tolist() == [5, 6, 7, 8]
    with pytest.raises(AmbiguityError) as asked:
        read_file(content, "x", ReadOptions(sheet="East"))
    assert asked.value.choices == ("North", "South")


def test_every_name_picks_its_own_series():
    names = ["GDP", "gdp", "GDP", "GDP (2)", "=cmd|' /C calc'!A0", "<script>", "GDP growth", ""]
    table = pd.DataFrame(np.arange(32).reshape(4, 8) + 0.5, TABLE["date"], names)
    reading = read_file(table.to_csv().encode(), "x")
    for written in (str, spreadsheet_text):
        assert [reading.pick(written(found.name)).values[0] for found in reading.series] == list(
            table.iloc[0]
        )
    assert reading.pick("growth").name == "GDP growth"
    with pytest.raises(AmbiguityError, match="matches"):
        reading.pick("gd")


@pytest.mark.parametrize(
    ("text", "safe"),
    [("=1+1", "'=1+1"), (" @x", "' @x"), ("-a", "'-a"), ("a;+b", "a;'+b"), ("a - b", "a - b"), ("", "")],
)
def test_spreadsheet_text(text, safe):
    assert spreadsheet_text(text) == safe


def test_a_reading_survives_storage_and_damage_is_refused():
    content = b"date,2020-03,2020-04,2020-05\n2020-01,1,2,3\n2020-02,4,5,6\n2020-03,,7,8\n2020-04,,,9"
    reading = read_file(zipped({"a.csv": content, "b.csv": CSV + b"2020-04-01,9"}), "x.zip")
    stored = reading.to_bytes()
    again = Reading.from_bytes(stored)
    assert (again.guessed, again.notes, again.sheets) == (reading.guessed, reading.notes, reading.sheets)
    pd.testing.assert_frame_equal(again.series[0].dataset().releases, reading.series[0].dataset().releases)
    assert again.series[0].values.tolist() == [3, 6, 8, 9]
    with pytest.raises(TrendlabError, match="two values"):
        again.pick("Sales").dataset()
    for damaged in (b"", stored[:-1], stored + b"x", b"[]\n"):
        with pytest.raises(TrendlabError, match="damaged"):
            Reading.from_bytes(damaged)


def test_guesses_given_back_read_the_same():
    first = read_file(CSV, "x")
    assert (first.guessed.separator, first.guessed.layout) == ("comma", "dates-down")
    assert read_file(CSV, "x", first.guessed).to_bytes() == first.to_bytes()


@pytest.mark.slow
def test_limits(monkeypatch):
    with pytest.raises(TrendlabError, match="50 MB"):
        read_file(bytes(MOST_BYTES + 1), "x")
    with pytest.raises(TrendlabError, match="10,000 series"):
        read_file(b"2020-01" + b",1" * 10_001 + b"\n2020-02" + b",2" * 10_001, "x")
    with pytest.raises(TrendlabError, match="cells"):
        read_file(CSV + b"," * 10_000 + b"\n" * 10_000, "x")
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    for content in (gzip.compress(bytes(1001)), zipped({"a": bytes(600), "b": bytes(600)})):
        with pytest.raises(TrendlabError, match="unpacks"):
            read_file(content, "x")


@pytest.mark.slow
def test_a_long_series_must_be_cut():
    found = read_file(pd.Series(1.5, pd.date_range("1960", periods=20_001)).to_csv().encode(), "x").pick()
    with pytest.raises(TrendlabError, match="20,000"):
        found.dataset()
    assert len(found.dataset(start="1961").series) == 20_001 - 366


@pytest.mark.slow
@pytest.mark.parametrize("place", ["XFD1048576", "ALL39001"])
def test_a_stray_cell_far_away_is_left_out_and_named(place):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", [2019, 2020, 2021])
        sheet.write_column("B1", [1.5, 2.5, 3.5])
        sheet.write(place, 1)
    reading = read_file(file.getvalue(), "x")
    assert reading.pick().values.tolist() == [1.5, 2.5, 3.5]
    assert place in reading.notes[0].text


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["xlsxwriter", "openpyxl"])
@pytest.mark.parametrize("step", ["MS", "ME", "D"])
def test_dates_before_excel_begins(engine, step):
    dates = pd.date_range(end="1900-02-20" if step == "D" else "1903", periods=90, freq=step)
    table = pd.DataFrame({"date": dates, "Price": np.arange(90) + 0.5})
    found = read_file(workbook(engine, Data=table), "x").pick("Price")
    assert (found.values.tolist(), found.gaps, found.faults) == (list(table["Price"]), 0, {})
    assert found.start == f"{dates[0]:%Y-%m-{'%d' if step == 'D' else '01'}}"


@pytest.mark.slow
def test_like_sheets_are_joined_and_others_are_not():
    first, second = TABLE[:2], TABLE[2:]
    assert (
        read_file(workbook("xlsxwriter", **{"Y 2": second, "Y 1": first}), "x").pick().values.tolist()
        == VALUES
    )
    assert len(read_file(workbook("xlsxwriter", North=first, South=second), "x").series) == 2


def test_data_by_the_minute_says_so():
    stamps = pd.date_range("2020-01-01", periods=3000, freq="min")
    with pytest.raises(TrendlabError, match="by the hour or the minute"):
        read_file(pd.Series(1.5, stamps).to_csv().encode(), "x")


PIECES = [
    *(
        b"2020-01",
        b"2020-02",
        b"2020-03",
        b"2019",
        b"2020",
        b"2021",
        b"Jan",
        b"Feb",
        b"Mar",
        b"Q1",
        b"01/02/20",
    ),
    *(
        b"1.5",
        b"1,234",
        b"1",
        b"2",
        b"43831",
        b"",
        b"",
        b"date",
        b"value",
        b"vintage",
        b"month",
        b'"',
        b"\xff",
    ),
]
TABLES = st.tuples(
    st.sampled_from([b",", b";", b"\t", b" "]),
    st.lists(st.lists(st.sampled_from(PIECES), max_size=5), max_size=9),
).map(lambda drawn: b"\n".join(drawn[0].join(row) for row in drawn[1]))
STARTS = st.sampled_from([b"", b"PK\x03\x04", b"\x1f\x8b", b"\xff\xfe", CSV])


@pytest.mark.slow
@settings(max_examples=200)
@given(TABLES | st.tuples(STARTS, st.binary(max_size=60)).map(b"".join))
def test_any_bytes_give_a_series_or_a_refusal(content):
    try:
        values = read_file(content, "x").series[0].dataset(fill=True).series.values
    except TrendlabError as error:
        assert str(error).endswith(".")
    else:
        assert len(values) >= 2
        assert np.isfinite(values).all()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "gzip"])
def test_a_truncated_file_is_refused(kind):
    content = CONTAINERS[kind]()
    with pytest.raises(TrendlabError, match="damaged"):
        read_file(content[: len(content) // 8], "x")


ANSWERS = {
    "documented_tab_thousands_points.csv": {"decimal": "comma"},
    "documented_dash_for_zero.csv": {"dash": "zero"},
}


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["downloads", "layouts"])
def test_publishers_files(folder):
    expected = pd.read_csv(shared_path(f"{folder}/expected.csv"), keep_default_na=False)
    assert len(expected) > 10
    for row in expected.to_dict("records"):
        path, answer = str(shared_path(f"{folder}/{row['file']}")), ANSWERS.get(row["file"], {})
        if answer:
            with pytest.raises(AmbiguityError) as asked:
                read_source(path).pick(row["series"]).dataset()
            assert answer[asked.value.option] in asked.value.choices
        mixed = row["file"] in ("ons_layout.csv", "flat_file_with_half_years.txt")
        options = ReadOptions(frequency=row["frequency"] if mixed else None, **answer)
        series = read_source(path, options).pick(row["series"]).dataset().series
        span = series.frequency, len(series), str(series.dates[0]), str(series.dates[-1])
        assert span == (row["frequency"], row["count"], row["first_date"], row["last_date"]), row["file"]
        figures = [series.values[0], series.values[-1], series.values.sum()]
        np.testing.assert_allclose(figures, [row["first_value"], row["last_value"], row["sum"]], rtol=1e-10)
