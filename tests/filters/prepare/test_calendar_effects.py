import holidays
import numpy as np
import pandas as pd
import pytest

import filters
from filters.calendars.regressors import WEEKDAYS
from filters.prepare.adjusting import Adjusting
from filters.series import Series
from tests.filters.seasons import needs_x13
from tests.filters.working_days import WEEKDAY_EFFECTS, plain_months, with_days, with_weekdays
from tests.shared import real_series

YEARS = range(2000, 2020)
EASTER = [
    pd.Timestamp(year, 1, 1) + pd.offsets.Easter() + pd.Timedelta(days=k)
    for year in YEARS
    for k in range(-3, 3)
]


def fitted(series, place="", shocks=()):
    fit = Adjusting("each", calendar=True, holidays=place, shocks=shocks).fit(series)
    return {each.name: size for each, size in zip(fit.regressors, fit.coefficients, strict=True)}


def distance(series, truth, **options):
    """Between the adjusted series' changes and those that the series without calendar effects gives."""
    ours = filters.estimate(series.to_pandas(), "none", **options)
    plain = filters.estimate(truth.to_pandas(), "none", adjust=options.get("adjust", False))
    return np.log(ours / plain).diff().std()


@pytest.mark.parametrize("spike", [1, 0.5])
def test_weekday_and_easter_effects_come_back_whatever_one_month_does(spike):
    series = with_days(with_weekdays(plain_months()), EASTER, -0.04 / 6)
    series.values[100] *= spike
    found = fitted(series)
    np.testing.assert_allclose([found[day] for day in WEEKDAYS[:6]], WEEKDAY_EFFECTS[:6], atol=0.002)
    assert found["Easter"] == pytest.approx(-0.04, abs=0.003)


def test_a_series_that_changes_sign_has_additive_effects():
    logs = np.log(with_weekdays(plain_months()).values)
    assert fitted(Series.regular(100 * (logs - logs.mean())))["Saturday"] == pytest.approx(-1.6, abs=0.2)


@pytest.mark.parametrize(("place", "name"), [("CN", "Chinese New Year"), ("TR", "Eid al-Fitr")])
def test_a_lunar_feast_gives_back_its_own_effect_among_other_holidays(place, name):
    days = holidays.country_holidays(place, years=YEARS, language="en_US").get_named(name)
    truth = plain_months()
    series = with_days(truth, days, -0.02)
    assert fitted(series, place)[f"{name}: each day"] == pytest.approx(-0.02, abs=0.002)
    assert distance(series, truth, adjust="each", holidays=place) < 0.15 * distance(
        series, truth, adjust="each"
    )


def test_own_dates_do_what_a_country_does():
    days = [day for day in holidays.country_holidays("FR", years=YEARS) if day.weekday() < 5]
    series = with_days(plain_months(), days, -0.03)
    for place in ("FR", " ".join(map(str, days))):
        assert fitted(series, place)["Holiday on a working day"] == pytest.approx(-0.03, abs=0.001)


@pytest.mark.parametrize("adjust", [False, "each", pytest.param(True, marks=[needs_x13, pytest.mark.slow])])
def test_effects_are_removed_with_every_adjustment(adjust):
    truth = plain_months(120)
    assert distance(with_weekdays(truth), truth, adjust=adjust, trading_days=True) < 0.0025


@pytest.mark.slow
def test_effects_that_are_not_significant_are_seldom_removed():
    how = Adjusting("each", calendar=True, holidays="DE")
    assert sum(how.fit(plain_months(120, seed)).significant for seed in range(100)) <= 8
    data = plain_months().to_pandas()
    assert filters.replay(data, "hp", trading_days=True, last=5).equals(filters.replay(data, "hp", last=5))


@pytest.mark.parametrize("dated", ["first", "last"])
def test_weeks_lose_their_holidays_whichever_day_dates_them(dated):
    days = pd.date_range("2010-01-04", periods=7 * 330)
    off = days.isin(pd.DatetimeIndex(list(holidays.country_holidays("DE", years=YEARS)))) & (
        days.day_of_week < 5
    )
    noise = 0.003 * np.random.default_rng(0).normal(size=330)
    weeks = np.exp(5 + noise - 0.15 * off.reshape(-1, 7).sum(axis=1))
    data = pd.Series(weeks, days[::7] if dated == "first" else days[6::7])
    assert np.log(filters.estimate(data, "none", holidays="DE")).std() < 0.0035
    assert np.log(filters.estimate(data, "none", holidays="DE", adjust="each")).std() < 0.004


@pytest.mark.parametrize("week", ["D", "B"])
def test_days_lose_their_weekdays_and_holidays(week):
    days = pd.date_range("2015", periods=700, freq=week)
    off = days.isin(pd.DatetimeIndex(list(holidays.country_holidays("DE", years=YEARS))))
    logs = 5 + 10 * WEEKDAY_EFFECTS[days.day_of_week] - 0.4 * (off & (days.day_of_week < 5))
    data = pd.Series(np.exp(logs + 0.01 * np.random.default_rng(0).normal(size=700)), days)
    assert np.log(filters.estimate(data, "none", holidays="DE")).std() < 0.011


def test_marked_shocks_have_no_say_in_the_fit():
    series = with_weekdays(plain_months())
    struck = series.with_values(series.values * np.where(np.arange(240) >= 125, 2, 1))
    struck.values[60:63] = 0
    shocks = "outlier:2005-01..2005-03", "shift:2010-06"
    assert fitted(struck, shocks=shocks) == pytest.approx(fitted(series, shocks=shocks))


@pytest.mark.slow
def test_the_calendar_brings_fourteen_countries_near_to_eurostat():
    from benchmarks.panel_calendar import FIRST, scores

    raw, official = (real_series(f"eurostat_ipi_manufacturing_{kind}")[:"2019"] for kind in ("nsa", "sca"))
    before, after = (
        pd.DataFrame([scores(raw[c].dropna(), official[c].dropna(), holidays=c * on) for c in FIRST]).median()
        for on in (False, True)
    )
    assert after["distance"] <= 1.5 and after["false turns"] < 0.7 * before["false turns"]
