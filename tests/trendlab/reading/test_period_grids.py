"""Tables that fold one series into many. Every figure here is made up."""

import io

import numpy as np
import pandas as pd
import pytest

from filters.errors import TrendlabError
from trendlab.reading import AmbiguityError, ReadOptions, read_file

MADE_UP = ["Wir", "Palk", "Tenn", "Gorim", "Bahu", "Lom", "Kess", "Rund", "Vol", "Hirs", "Zab", "Ult"]
ROBO = ["Robo ya kwanza", "Robo ya pili", "Robo ya tatu", "Robo ya nne"]
DAYS = pd.date_range("2019-11-01", "2021-03-31")
DAILY = pd.DataFrame({"Month": DAYS.strftime("%Y-%m"), "Day": DAYS.day, "v": np.arange(len(DAYS)) + 0.5})
BY_DAY = DAILY.pivot(index="Month", columns="Day", values="v")


def read(text, **options):
    return read_file(text.encode(), "data.csv", ReadOptions(**options))


def by_year(values, names):
    table = np.reshape(values, (-1, len(names))).round(2)
    return pd.DataFrame(table, pd.RangeIndex(2001, 2001 + len(table), name="Year"), names)


def walk(names, swing=0):
    rng = np.random.default_rng(0)
    seasons = np.tile(rng.normal(0, swing, len(names)), 15)
    return by_year(200 + rng.normal(0.3, 1, len(seasons)).cumsum() + seasons, names)


def long(table):
    return table.stack().rename_axis(["Year", "Mis"]).rename("Value").to_csv()


@pytest.mark.slow
@pytest.mark.parametrize("swing", [0, 20])
@pytest.mark.parametrize(("names", "unit"), [(MADE_UP, "M"), (ROBO, "Q")])
@pytest.mark.parametrize("written", [pd.DataFrame.to_csv, lambda table: table.T.to_csv(), long])
def test_unknown_names_that_run_on_are_a_question(written, names, unit, swing):
    table = walk(names, swing)
    with pytest.raises(AmbiguityError) as asked:
        read(written(table))
    assert (asked.value.option, asked.value.choices) == ("frequency", (unit, "A"))
    (one,) = read(written(table), frequency=unit).series
    assert (str(one.dates[0]), one.values.tolist()) == ("2001-01-01", table.to_numpy().ravel().tolist())
    assert [each.name for each in read(written(table), frequency="A").series] == names


def test_a_total_does_not_hide_unknown_months():
    table = walk(MADE_UP)
    text = table.assign(Cyfanswm=table.sum(axis=1).round(2)).to_csv()
    with pytest.raises(AmbiguityError):
        read(text)
    assert read(text, frequency="M").series[0].values.tolist() == table.to_numpy().ravel().tolist()


def test_a_yearly_swing_under_unknown_names_is_a_caution():
    weather = 10 - 8 * np.cos(np.arange(120) * np.pi / 6) + np.random.default_rng(0).normal(0, 1, 120)
    text = long(by_year(weather, MADE_UP))
    (note,) = read(text).notes
    assert (note.remedy.setting, note.remedy.value) == ("frequency", "M")
    assert len(read(text, frequency="M").series[0].values) == 120


@pytest.mark.parametrize("seed", range(12))
def test_regions_read_without_fuss(seed):
    rng, count = np.random.default_rng(seed), (12, 4)[seed % 2]
    growth = rng.normal(0.02, 0.02, (20, 1)) + rng.normal(0, 0.01, (20, count))
    sizes = np.sort(rng.uniform(50, 900, count)) if seed % 3 else 100
    table = by_year(
        sizes * np.exp(growth.cumsum(axis=0)), [f"Region {each}" for each in "ABCDEFGHIJKL"[:count]]
    )
    reading = read(table.to_csv())
    assert (len(reading.series), reading.notes) == (count, ())


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        BY_DAY.to_csv(),
        BY_DAY.T.to_csv(),
        BY_DAY.add_prefix("Day ").to_csv(na_rep="-9999"),
        DAILY.assign(Year=DAYS.year, Month=DAYS.month)
        .pivot(index=["Year", "Month"], columns="Day", values="v")
        .to_csv(),
        DAILY.assign(Year=DAYS.year, Month=DAYS.month)
        .pivot(index=["Year", "Day"], columns="Month", values="v")
        .rename(columns=lambda month: f"{pd.Timestamp(2000, month, 1):%b}")
        .to_csv(),
    ],
    ids=["days across", "days down", "nines", "year and month", "year and day"],
)
def test_months_by_days_are_daily(text):
    (one,) = read(text).series
    assert (one.frequency, one.values.tolist()) == ("D", DAILY["v"].tolist())
    assert (one.dates == DAYS).all()


def test_figures_on_days_that_do_not_exist():
    padded = BY_DAY.fillna(0).to_csv()
    with pytest.raises(AmbiguityError, match="31 monthly series"):
        read(padded)
    reading = read(padded, frequency="D")
    assert reading.series[0].values.tolist() == DAILY["v"].tolist()
    assert "left-out" in [note.code for note in reading.notes]
    assert len(read(padded, frequency="M").series) == 31
    assert len(read(BY_DAY.ffill(axis=1).to_csv()).series) == 31


@pytest.mark.slow
@pytest.mark.parametrize(
    "shaped", [lambda table: table, lambda table: table.T, lambda table: table.stack().reset_index(level=1)]
)
def test_months_stored_as_dates_of_1900_take_the_tables_years(shaped):
    table, file = walk(pd.date_range("1900-01-01", periods=12, freq="MS", name="Month")), io.BytesIO()
    shaped(table).rename(columns={0: "Sales"}).to_excel(file)
    (one,) = read_file(file.getvalue(), "data.xlsx").series
    assert (str(one.dates[0]), one.frequency) == ("2001-01-01", "M")
    assert one.values.tolist() == table.to_numpy().ravel().tolist()


@pytest.mark.parametrize(("heading", "year"), [("Year", "2020"), ("Height", "1900")])
def test_only_a_column_of_years_moves_the_months_of_1900(heading, year):
    rows = "\n".join(f"2020,1900-{month:02}-01,{month}.5" for month in range(1, 13))
    assert str(read(f"{heading},Month,Rain\n{rows}").series[-1].dates[0]) == f"{year}-01-01"


@pytest.mark.parametrize(
    ("name", "accepts"),
    [
        ("decimal", "point or comma"),
        ("year_start", "a whole number from 1 to 12"),
        ("vintages", "true or false"),
        ("start", "text of up to 40 characters"),
    ],
)
def test_a_bad_answer_is_told_what_would_do(name, accepts):
    with pytest.raises(TrendlabError) as refused:
        ReadOptions.build({name: 13})
    assert refused.value.text == f"The option {name} must be {accepts}, not '13'."
