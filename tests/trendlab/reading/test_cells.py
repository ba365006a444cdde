"""Dates and numbers, in the spellings that files have."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from filters.errors import TrendlabError
from trendlab.reading import AmbiguityError, GapError, ReadOptions, read_file

NAMES = {
    "fr": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "es": "ene feb mar abr may jun jul ago sep oct nov dic",
    "it": "gen feb mar apr mag giu lug ago set ott nov dic",
    "pt": "jan fev mar abr mai jun jul ago set out nov dez",
    "nl": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "pl": "sty lut mar kwi maj cze lip sie wrz paź lis gru",
}
MONTHLY = [
    *("{d:%Y-%m}", "{d:%YM%m}", "{d:%Y-M%m}", "{d:%Y}m{d.month}", "{d:%Y %b}", "{d:%Y%m}", "{d:%b-%y}"),
    *("{d:%y-%b}", "{d:%B %Y}", "{d:%m/%Y}", "{d:%Y.%m}", "{d:%Y}.{d.month}", "{d:%Y:%m}", "{d:%b%Y}"),
    *("{d:%Y}年{d.month}月", "{d:%YMM%m}", "{d:%Y-%m} (p)", "{d:%d/%m/%Y}", "{d:%m/%d/%Y}", "{d:%d.%m.%y}"),
    *("{end:%Y-%m-%d}", "{end:%Y%m%d}", "{end:%d %b %y}", "{end:%B %d, %Y}", "{d:%Y-%m-%dT%H:%M:%SZ}"),
    *("{serial}", "{fraction:.3f}", "{fraction:.2f}", "{fraction}", "{middle:.4f}", "{dotted:g}", "{epoch}"),
    *(f"{{{language}}} {{d:%Y}}" for language in NAMES),
]
QUARTERLY = [
    *("{d:%Y}-Q{d.quarter}", "{d:%Y}q{d.quarter}", "Q{d.quarter} {d:%Y}", "{d.quarter}Q{d:%y}"),
    *(
        "{d:%Y}-T{d.quarter}",
        "{d:%Y}.{d.quarter}",
        "{d:%Y}:0{d.quarter}",
        "{d:%Y}{d.quarter}",
        "{fraction:g}",
    ),
    *("{d.quarter}. Quartal {d:%Y}", "{d:%Y} {roman}", "{end:%b-%Y}", "{d:%b}-{end:%b %Y}", "{d:%d/%m/%Y}"),
    *("{end:%m/%d/%y}", "{d:%Y}KW0{d.quarter}", "{d:%Y}K{d.quarter}", "{serial}"),
]
ANNUAL = [
    "{d:%Y}",
    "{d:%Y}.0",
    "{d:%Y} [YR{d:%Y}]",
    "{end:%d/%m/%Y}",
    "{d:%Y}/{next:%y}",
    "FY{d:%Y}",
    "{d:%Y}*",
]
WEEKLY = ["{d:%G-W%V}", "{d:%d/%m/%Y}", "{d:%m/%d/%Y}", "{serial}"]
DAILY = ["{d:%Y-%m-%d}", "{d:%d/%m/%Y}", "{d:%m/%d/%y}", "{d:%a %d %b %Y}", "{d:%Y%m%d}"]
SPELLINGS = [
    (frequency, step, pattern)
    for frequency, step, patterns in [
        ("M", "MS", MONTHLY),
        ("Q", "QS", QUARTERLY),
        ("A", "YS", ANNUAL),
        ("W", "W-MON", WEEKLY),
        ("D", "D", DAILY),
        ("D", "B", DAILY),
    ]
    for pattern in patterns
]
NUMBERS = [
    lambda x: repr(x),
    lambda x: f"{x:,.2f}",
    lambda x: f"{x:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda x: f"{x:,.2f}".translate(str.maketrans(",.-", "\u202f,−")),
    lambda x: f"{x:,.2f}".replace(",", "’"),
    lambda x: f"{x:.2f}%",
    lambda x: f"{x:+.2f} p",
    lambda x: f"{x:.2f} (r)",
    lambda x: f"{x:.12E}".replace(".", ","),
    lambda x: f"${x:,.2f}" if x >= 0 else f"(${-x:,.2f})",
]


def spelled(pattern, date, step):
    fraction = date.year + (date.month - 1) / 12
    return pattern.format(
        d=date,
        end=date + pd.offsets.MonthEnd({"QS": 3, "YS": 12}.get(step, 1)),
        next=date + pd.DateOffset(years=1),
        serial=(date - pd.Timestamp("1899-12-30")).days,
        epoch=int(date.timestamp()),
        fraction=fraction,
        middle=fraction + 1 / 24,
        dotted=date.year + date.month / 100,
        roman=["I", "II", "III", "IV"][date.quarter - 1],
        **{language: names.split()[date.month - 1] for language, names in NAMES.items()},
    )


def read(text, **options):
    return read_file(text.encode(), "data.csv", ReadOptions(**options))


def column(*cells, separator=";"):
    dates = pd.period_range("2020-01", periods=len(cells), freq="M")
    return f"date{separator}x\n" + "\n".join(f"{d}{separator}{c}" for d, c in zip(dates, cells, strict=True))


def check_round_trip(spelling, year, values, style, separator, across=False, backwards=False):
    frequency, step, pattern = spelling
    dates = pd.date_range(f"{year}-03-01", periods=len(values), freq=step)
    rows = [(spelled(pattern, date, step), style(value)) for date, value in zip(dates, values, strict=True)]
    table = pd.DataFrame([("when", "x"), *(rows[::-1] if backwards else rows)])
    text = (table.T if across else table).to_csv(sep=separator, header=False, index=False)
    series = read(text).pick().dataset().series
    assert (series.frequency, list(series.index)) == (frequency, list(dates))
    assert series.values.tolist() == values


@pytest.mark.slow
@pytest.mark.parametrize("spelling", SPELLINGS, ids=lambda spelling: " ".join(spelling[1:]))
def test_date_spelling(spelling):
    check_round_trip(spelling, 1998, [at * 1.5 for at in range(40)], str, ",")


@pytest.mark.slow
@settings(max_examples=80)
@given(
    spelling=st.sampled_from(SPELLINGS),
    year=st.integers(1975, 2005),
    values=st.lists(st.integers(10**5, 10**9) | st.integers(-5000, 5000), min_size=35, max_size=40),
    style=st.sampled_from(NUMBERS),
    separator=st.sampled_from(",;\t|"),
    across=st.booleans(),
    backwards=st.booleans(),
)
def test_any_mix_of_layout_dates_and_numbers(spelling, year, values, style, separator, across, backwards):
    check_round_trip(spelling, year, [value / 100 for value in values], style, separator, across, backwards)


def test_day_against_month_is_asked_where_spacing_cannot_settle_it():
    text = "\n".join(f"01/{month:02}/2020,{month}.5" for month in range(1, 13))
    with pytest.raises(AmbiguityError) as asked:
        read(text)
    assert (asked.value.option, asked.value.choices) == ("date_order", ("dmy", "mdy"))
    assert read(text, date_order="dmy").pick().end == "2020-12-01"
    assert read(text, date_order="mdy").pick().end == "2020-01-12"
    assert read(text, frequency="M").guessed.date_order == "dmy"
    assert read(text + "\n01/01/2021,1").pick().frequency == "M"


def test_two_digit_years_form_one_run():
    text = "\n".join(f"{date:%b-%y},1.5" for date in pd.date_range("1935", "2022", freq="MS"))
    found = read(text).pick()
    assert (found.start, found.end, found.gaps) == ("1935-01-01", "2022-01-01", 0)


@pytest.mark.parametrize("cells", [("1,234", "2,345"), ("1.234", "2.345")])
def test_thousands_against_decimals_is_asked(cells):
    with pytest.raises(AmbiguityError) as asked:
        read(column(*cells))
    assert asked.value.option == "decimal"
    firsts = {read(column(*cells), decimal=mark).pick().values[0] for mark in asked.value.choices}
    assert firsts == {1.234, 1234}


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (("998", "1,002"), [998, 1002]),
        (("998", "1.002"), [998, 1002]),
        (("1", "1,002"), [1, 1.002]),
        (("1.234", "1.234,5"), [1234, 1234.5]),
        (("1,234", "0,125"), [1.234, 0.125]),
        (("..", "1.5", "2.5", "n/a", ":", "-999"), [1.5, 2.5]),
    ],
)
def test_other_cells_settle_a_number(cells, values):
    assert read(column(*cells)).pick().dataset().series.values.tolist() == values


@pytest.mark.parametrize("cell", ["1.2M", "3 bn", "<0.1", "1..5", "1,5", "1e999", "12 34"])
def test_a_cell_that_is_nearly_a_number_is_refused(cell):
    found = read(column("1.5", "2.5", "3.5", cell)).pick()
    with pytest.raises(TrendlabError, match=r"Apr 2020 \(row 5\)"):
        found.dataset(fill=True)
    assert len(found.dataset(end="2020-03").series) == 3


def test_gaps_need_consent():
    found = read(column("", "1", "x", "NA", "4", "5", "")).pick()
    assert found.gaps == 2
    with pytest.raises(GapError, match="Mar 2020"):
        found.dataset()
    filled = found.dataset(fill=True)
    assert (filled.series.values.tolist(), filled.filled) == ([1, 2, 3, 4, 5], ("2020-03-01", "2020-04-01"))
    assert found.dataset(start="2020-04").series.values.tolist() == [4, 5]


def test_duplicates_are_merged_or_refused_with_their_rows():
    assert read(column(1, 2, 3) + "\n2020-02;2").pick().dataset().series.values.tolist() == [1, 2, 3]
    with pytest.raises(TrendlabError, match="2 in row 3 and 7 in row 5"):
        read(column(1, 2, 3) + "\n2020-02;7").pick().dataset()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (column(1, 2, 3) + "\n2020-13;4", "'2020-13' in row 5"),
        (column("1,5", "2,5", "3,5", separator=","), "more cells than the heading"),
        (column(1, 2, '"3', 4, 5), "quotation mark in row 4"),
        ("2020-01-01,1\n2020-01-21,2\n2020-02-10,3", "not evenly spaced"),
    ],
)
def test_faults_that_would_shorten_or_shift_a_series(text, message):
    with pytest.raises(TrendlabError, match=message):
        read(text)


def test_holidays_are_not_gaps_but_a_missing_fortnight_is():
    days = pd.bdate_range("2020-01-01", periods=40)
    data = pd.Series(np.arange(40.0), days)
    assert read(data.drop(days[5]).to_csv()).pick().dataset().series.working_days
    assert read(data.drop(days[5:15]).to_csv()).pick().dataset(fill=True).series.values.tolist() == list(data)


def test_a_frequency_that_the_file_lacks_is_refused():
    with pytest.raises(AmbiguityError, match="no quarterly series, only monthly"):
        read(column(*range(12)), frequency="Q")
