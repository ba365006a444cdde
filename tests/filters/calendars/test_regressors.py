import holidays
import numpy as np
import pandas as pd
import pytest

from filters.calendars.calendar import Calendar
from filters.calendars.public_holidays import parse_holidays
from filters.calendars.regressors import Periods, regressors
from filters.series import Series
from tests.filters.working_days import monthly_counts


def columns(size, place="", frequency="M", start="2000-01-01"):
    series = Series.regular(np.zeros(size), start, frequency)
    found = regressors(Periods.of(series.calendar, series.dates), parse_holidays(place))
    return pd.DataFrame({each.name: each.values for each in found}, series.index)


@pytest.mark.parametrize(
    "calendar", [Calendar("M"), Calendar("Q", 2, dated="end"), Calendar("A", 4, "start")]
)
def test_weekdays_are_those_counted_one_by_one(calendar):
    periods = Periods.of(calendar, Series.regular(np.zeros(30), "1965-01-01", calendar).dates)
    for start, stop, counts in zip(periods.starts, periods.stops, periods.weekdays(), strict=True):
        days = pd.date_range(start, stop, inclusive="left")
        assert counts.tolist() == np.bincount(days.day_of_week).tolist()


def test_holidays_on_working_days_are_counted_less_their_usual_number():
    days = [day for day in holidays.country_holidays("DE", "BY", range(2000, 2028)) if day.weekday() < 5]
    counts = monthly_counts(days, 336).reshape(-1, 12)
    np.testing.assert_allclose(
        columns(336, "DE-BY")["Holiday on a working day"], (counts - counts.mean(axis=0)).ravel(), atol=1e-12
    )


def test_no_regressor_holds_a_season_or_depends_on_later_dates():
    table = columns(336, "CN", start="2000-01-01")
    assert table.groupby(table.index.month).mean().abs().to_numpy().max() < 0.08
    pd.testing.assert_frame_equal(columns(100, "CN"), table.head(100))


def test_easter_is_shared_between_march_and_april():
    # Easter Sunday was 31 March 2013, and 20 April 2014.
    share = columns(24, start="2013-01-01")["Easter"]
    assert share["2013-03-01"] - share["2014-03-01"] == pytest.approx(4 / 6)
    assert share["2013-03-01"] + share["2013-04-01"] == pytest.approx(0)
