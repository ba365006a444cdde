"""Calendars: found from dates, named as their users name them, and kept in results."""

import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from filters.calendars.calendar import Calendar
from filters.errors import TrendlabError
from filters.series import Series, by_frequency
from trendlab.data.dataset import Dataset
from trendlab.data.stored import StoredSeries
from trendlab.reading import Reading, read_file


def dates(step, count=80, start="2000-01-01", **more):
    return pd.date_range(start, periods=count, freq=step, **more)


def walk(index):
    return pd.Series(100 + np.random.default_rng(0).normal(size=len(index)).cumsum().round(2), index)


RETAIL = pd.Timestamp("2000-01-01") + pd.to_timedelta(np.cumsum([28, 28, 35] * 30), "D")
GULF = dates(pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu"), 400)
WEEKDAYS = dates("B", 400)
# The index, its periods in a year, and the name of its second period.
CALENDARS = {
    "half-years": (dates("6MS"), 2, "2000 H2"),
    "two months": (dates("2MS"), 6, "Mar 2000"),
    "even months": (dates("2MS", start="2000-02-01"), 6, "Apr 2000"),
    "four months": (dates("4MS"), 3, "May 2000"),
    "quarters from March": (dates("QS-MAR", start="2000-03-01"), 4, "Jun 2000"),
    "quarters to January": (dates("QE-JAN"), 4, "Apr 2000"),
    "years to June": (dates("YE-JUN"), 1, "2001"),
    "13 weeks": (dates("13W-SAT"), 4, "1 Apr 2000"),
    "52 weeks": (dates("52W-SAT"), 1, "30 Dec 2000"),
    "4-4-5 weeks": (RETAIL, 12, "26 Feb 2000"),
    "fortnights": (dates("2W-SAT"), 26, "15 Jan 2000"),
    "four weeks": (dates("4W-SAT"), 13, "29 Jan 2000"),
    "Sunday to Thursday": (GULF, 261, "3 Jan 2000"),
    "one Saturday": (WEEKDAYS.union([pd.Timestamp("2000-03-04")]), 261, "4 Jan 2000"),
    "closure": (WEEKDAYS.delete(range(50, 56)), 261, "4 Jan 2000"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CALENDARS)
def test_a_calendar_survives_files_workers_and_workspaces(name):
    index, per_year, label = CALENDARS[name]
    data = walk(index)
    reading = Reading.from_bytes(read_file(data.to_csv().encode(), "x.csv").to_bytes())
    stored = StoredSeries.of(reading.pick().dataset()).model_dump_json()
    for series in Series.from_pandas(data), StoredSeries.model_validate_json(stored).dataset().series:
        assert (series.per_year, series.label(1), series.filled) == (per_year, label, ())
        assert list(series.index) == list(index)
        assert (series.position(label), series.stop(label)) == (1, 2)
    assert filters.estimate(data, "hp").index.equals(index)


@pytest.mark.parametrize("name", [name for name, each in CALENDARS.items() if each[1] < 200])
def test_gaps_are_found_in_any_calendar(name):
    index, _, label = CALENDARS[name]
    data = walk(index).drop(index[1])
    with pytest.raises(TrendlabError, match=f"gap at {label}"):
        Series.from_pandas(data)
    assert Series.from_pandas(data, fill=True).filled == (str(index[1].date()),)


def test_fiscal_quarters_keep_their_names():
    data = walk(pd.period_range("2005Q1", periods=60, freq="Q-MAR"))
    series = Series.from_pandas(data)
    again = StoredSeries.model_validate_json(StoredSeries.of(Dataset(series)).model_dump_json()).dataset()
    for each in series, again.series, Series.from_pandas(series.to_pandas()):
        assert (each.label(28), str(each.dates[28])) == ("2012 Q1", "2011-04-01")
        assert {each.position(text) for text in ("2012Q1", "FY2012", "2011/12 Q1", "2011-05")} == {28}
        assert len(each.between("2012", "2012")) == 4
    with pytest.raises(TrendlabError, match="gap at 2012 Q1"):
        filters.estimate(data.drop(data.index[28]), "hp")
    shocked = data + 50 * (np.arange(60) == 28)
    marked = [filters.estimate(each, "hp", shocks=["outlier:2012Q1"]) for each in (data, shocked)]
    pd.testing.assert_series_equal(*marked)
    assert marked[0].index.equals(data.index)


def test_a_year_on_quarters_from_march_is_those_dated_in_it():
    series = Series.from_pandas(walk(CALENDARS["quarters from March"][0]))
    assert (series.position("2000"), series.position("1999-12"), series.position("2000-Q2")) == (0, -1, 1)
    assert series.between("2003", "2003").label(0) == "Mar 2003"


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "Asia/Tokyo", "America/Chicago"])
@pytest.mark.parametrize("step", ["MS", "QS", "B"])
def test_local_midnights_in_utc_keep_their_days(zone, step):
    data = walk(dates(step, 200, tz=zone).tz_convert("UTC"))
    assert list(Series.from_pandas(data).index) == list(dates(step, 200))
    assert filters.estimate(data, "hp").index.equals(data.index)


@pytest.mark.parametrize("step", ["B", "BME", "W-FRI"])
def test_closing_times_in_utc_stay_on_their_days(step):
    closes = (dates(step, 200) + pd.Timedelta(hours=16)).tz_localize("America/New_York").tz_convert("UTC")
    assert Series.from_pandas(walk(closes)).label(0) == Series.from_pandas(walk(dates(step, 200))).label(0)


def test_defaults_follow_the_periods_in_a_year():
    table = by_frequency({"A": 10, "Q": 40, "M": 120, "W": 520})
    assert (table["H"], table["2M"], table["2W"], table["Q"]) == (20, 60, 260, 40)
    assert by_frequency({"A": "few", "M": "many"})["2M"] == "many"


def test_a_stored_series_without_a_calendar_has_the_usual_one():
    old = StoredSeries(name="x", frequency="Q", dates=["2020-03-01", "2020-06-01"], values=[1, 2])
    assert old.dataset().series.calendar == Calendar("Q")


@pytest.mark.parametrize("name", CALENDARS)
@pytest.mark.filterwarnings("ignore:.*read as a closure")
def test_the_library_keeps_the_callers_index(name):
    data = walk(CALENDARS[name][0])
    pd.testing.assert_series_equal(
        trendlab.estimate(data, "hp"), filters.estimate(data, "hp"), check_names=False
    )


def test_the_library_takes_fiscal_periods_and_tells_of_time_zones():
    data = walk(pd.period_range("2005Q1", periods=60, freq="Q-MAR"))
    assert trendlab.estimate(data, "hp").index.equals(data.index)
    with pytest.raises(TrendlabError, match="gap at 2012 Q1"):
        trendlab.estimate(data.drop(data.index[28]), "hp")
    study = trendlab.Study(walk(dates("MS", tz="Europe/Berlin").tz_convert("UTC")), ["hp"])
    assert "time-zone" in [note.code for note in study.notes]
    with pytest.raises(TrendlabError, match="by the hour"):
        trendlab.estimate(walk(dates("h")), "hp")
