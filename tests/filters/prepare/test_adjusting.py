"""Adjusting each vintage, and adjusting calendars other than months and quarters."""

import numpy as np
import pytest

from filters import pipeline
from filters.calendars.calendar import Calendar
from filters.core.history import History
from filters.errors import TrendlabError
from filters.prepare import census
from filters.prepare.preparation import Preparation
from filters.prepare.seasonal import adjusted_each, adjustment, each_note, seasonality
from filters.series import Series
from filters.spec import parse
from tests.filters.seasons import needs_x13, seasonal
from tests.samples import wavy
from trendlab.data.examples import load_example


@needs_x13
def test_each_vintage_is_the_census_programs_x11_of_its_own_data():
    series = seasonal(100, noise=1)
    history = adjusted_each(History(series))
    assert history.shortest == 36
    for size in (36, 71, 100):
        (saved,) = census.run(series.head(size), "x11{seasonalma=x11default save=d11}", "d11")
        np.testing.assert_allclose(history.vintage(size - 36).values, census.table(saved, series.head(size)))


def test_each_release_is_adjusted_from_its_own_figures():
    plain = History(seasonal(60), 58)
    doubled = plain.with_rows(plain.rows * np.array([[2], [1], [1]]))
    np.testing.assert_allclose(adjusted_each(doubled).rows[0], 2 * adjusted_each(plain).rows[0])


@pytest.mark.parametrize(
    ("frequency", "years", "program"),
    [
        ("H", 30, "X-11"),
        ("2M", 15, "X-11"),
        ("4M", 25, "STL"),
        ("4W", 9, "STL"),
        ("W", 12, "STL"),
        ("D", 5, "STL"),
    ],
)
def test_any_calendars_seasons_are_found_and_removed(frequency, years, program):
    size = years * Calendar(frequency).per_year
    plain = Series.regular(
        100 + np.linspace(0, 20, size) + np.random.default_rng(0).normal(0, 0.3, size),
        "2001-01-01",
        frequency,
    )
    series = plain.with_values(
        plain.values * (1 + 0.1 * np.cos(2 * np.pi * plain.index.day_of_year.to_numpy() / 365.25))
    )
    assert seasonality(series).seasonal and seasonality(series).adjustable and not seasonality(plain).seasonal
    once = adjustment(series)
    assert (once.program, once.reason) == (program, "")
    for result in (once.series, adjusted_each(History(series, size)).series):
        assert np.abs(result.values - plain.values).mean() < np.abs(series.values - plain.values).mean() / 10


@pytest.mark.parametrize("week", ["1111111", "1111100", "1111001"])
def test_a_short_run_of_days_loses_its_weekly_pattern_across_holidays(week):
    full = Series.regular(np.linspace(-20, 20, 200), "2024-01-01", Calendar("D", week=week))
    kept = np.arange(200) % 47 != 46 if week != "1111111" else np.ones(200, bool)
    plain = Series(full.values[kept], full.dates[kept], full.calendar)
    series = plain.with_values(plain.values + 5 * (plain.index.day_of_week == 0))
    result = adjustment(series)
    assert np.ptp(result.series.values - plain.values) < 0.3
    assert "Only the weekly pattern" in result.note and "Only the weekly pattern" in each_note(series)


def test_the_remedy_for_petrols_seasons_works():
    petrol = load_example("us-petrol").series
    assert seasonality(petrol).seasonal
    for adjust in (True, "each"):
        found = pipeline.replay(petrol, parse("henderson"), Preparation(adjust=adjust), last=1)
        assert not seasonality(found.series).seasonal


@pytest.mark.parametrize("choice", [Preparation(adjust=True), Preparation(adjust="each")])
def test_a_positive_series_stays_positive_through_a_collapse(choice):
    jobs = load_example("us-construction-jobs").series.between("2009", "2016")
    jobs = jobs.with_values(
        jobs.values * np.where((jobs.index >= "2015-04") & (jobs.index < "2015-10"), 0.01, 1)
    )
    shown = pipeline.replay(jobs, parse("moving-average"), choice, last=1).series
    assert shown.values[jobs.position("2015-06")] == pytest.approx(65, abs=3) and shown.values.min() > 0


@needs_x13
def test_logs_mean_a_multiplicative_adjustment():
    series = wavy(60)
    series = series.with_values(series.values + np.linspace(-80, 200, 60) + 10 * np.resize([1, -1, 0], 60))
    assert [adjustment(series, log).multiplicative for log in (False, True)] == [False, True]


def test_years_have_no_seasons_to_remove():
    with pytest.raises(TrendlabError, match="no seasons") as refusal:
        adjusted_each(History(wavy(frequency="A")))
    assert refusal.value.remedy.setting == "adjust"
