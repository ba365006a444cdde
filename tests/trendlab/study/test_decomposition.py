import io

import numpy as np
import pandas as pd
import pytest

import filters
import trendlab
from app.cli import main
from tests.filters.seasons import needs_x13, seasonal
from tests.filters.working_days import WEEKDAY_EFFECTS, plain_months, with_days, with_weekdays
from trendlab.study.holiday_dates import holidays_setting

RAW = with_weekdays(plain_months(144)).to_pandas()
SHUT_ON_SUNDAYS = seasonal(100, 0, "D").to_pandas().where(lambda days: days.index.day_of_week < 6, 0)
ONCE = [needs_x13, pytest.mark.slow]
SHOCK = {"shocks": "temporary:2007-03", "fill": True}
pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "options"),
    [
        (RAW, {"adjust": "each", "holidays": "DE"}),
        (RAW - 110, {"adjust": "each", "trading_days": True, **SHOCK}),
        (RAW.drop(RAW.index[70]), {"adjust": "each", "trading_days": True, **SHOCK}),
        (RAW, {"adjust": False, "trading_days": True}),
        (seasonal(220, 0, "W").to_pandas(), {"adjust": "each", "holidays": "US"}),
        (seasonal(220, 0, "W").to_pandas(), {"adjust": True, "shocks": "outlier:2002-03"}),
        (seasonal(100, 0, "D").to_pandas(), {"adjust": "each", "holidays": "US"}),
        (SHUT_ON_SUNDAYS, {"adjust": "each", "trading_days": True}),
        (SHUT_ON_SUNDAYS, {"adjust": True, "trading_days": True}),
        (seasonal(40, 0, "H").to_pandas(), {"adjust": True, "trading_days": True}),
        pytest.param(RAW, {"adjust": True}, marks=ONCE),
        pytest.param(RAW - 110, {"adjust": True}, marks=ONCE),
        pytest.param(RAW.drop(RAW.index[70]), {"adjust": True, "holidays": "DE", **SHOCK}, marks=ONCE),
    ],
)
def test_the_parts_make_up_the_series_and_the_trend_is_the_filters_own(data, options):
    parts = trendlab.decompose(data, "hp", **options)
    join = np.prod if parts.attrs["form"] == "multiplicative" else np.sum
    assert list(parts) == ["value", "calendar", "seasonal", "adjusted", "trend", "irregular"]
    np.testing.assert_array_equal(parts.value[data.index], data)
    np.testing.assert_allclose(
        join(parts[["calendar", "seasonal", "adjusted"]], axis=1), parts.value, atol=1e-8
    )
    np.testing.assert_allclose(join(parts[["trend", "irregular"]], axis=1), parts.adjusted, atol=1e-8)
    np.testing.assert_allclose(parts.trend, filters.estimate(data, "hp", **options), atol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [{"adjust": "each", "trading_days": True}, pytest.param({"adjust": True, "log": True}, marks=ONCE)],
)
def test_next_years_factors_adjust_next_years_figures(options):
    ahead = trendlab.decompose(RAW[:-12], next_year=True, **options).tail(12)
    assert ahead.index.equals(RAW.index[-12:]) and ahead.value.isna().all()
    adjusted = RAW[-12:] / ahead.calendar / ahead.seasonal
    assert np.log(adjusted / plain_months(144, seasons=0).values[-12:]).std() < 0.004


@pytest.mark.slow
def test_the_effect_of_a_working_day_is_set_against_a_day_of_the_weekend():
    effects = trendlab.Study(RAW, adjust="each", trading_days=True).table("calendar-effects").effect
    expected = WEEKDAY_EFFECTS[:5].mean() - WEEKDAY_EFFECTS[5:].mean()
    np.testing.assert_allclose(effects[["Working day", "Sunday"]], [100 * expected, -2], atol=0.12)


@pytest.mark.slow
def test_a_files_dates_travel_in_a_workspace_and_reach_the_command_line(tmp_path, capsys):
    days = pd.date_range("2000-01-12", "2011-12", freq="67B")
    data = with_days(plain_months(144), days, -0.05).to_pandas()
    data.rename("sales").to_csv(tmp_path / "sales.csv")
    pd.DataFrame({"name": "Fair", "day": days.strftime("%d/%m/%Y")}).to_csv(
        file := tmp_path / "days.csv", index=False
    )
    expected = trendlab.decompose(data, adjust="each", holidays=days)
    assert expected.calendar.std() > 0.01

    def printed(*arguments):
        with pytest.raises(SystemExit, match="0"):
            main(["decompose", *map(str, arguments)])
        return pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="date")

    np.testing.assert_allclose(printed(tmp_path / "sales.csv", "--adjust-each", "--holidays", file), expected)
    trendlab.Study(data, "henderson", adjust="each", holidays=file).save(tmp_path / "saved.json")
    file.unlink()
    np.testing.assert_allclose(printed(tmp_path / "saved.json"), expected)


@pytest.mark.parametrize(
    "content",
    ["name\nFair\n", "2020-01-05\n2020-02-30\n2020-03-07\n", "01/05/2020\n02/03/2021\n07/04/2021\n"],
)
def test_a_file_of_unclear_dates_is_refused(content, tmp_path):
    (tmp_path / "days.csv").write_text(content)
    with pytest.raises(trendlab.TrendlabError) as refusal:
        holidays_setting(tmp_path / "days.csv")
    assert refusal.value.code == "bad-holidays"


def test_the_list_of_shocks_stays_as_it_is_ticked_and_tells_of_its_hindsight():
    data = RAW.mask(RAW.index == "2008-05-01", RAW * 0.7)
    before = trendlab.Study(data).table("likely-shocks")
    after = trendlab.Study(data, shocks=list(before.shocks)).table("likely-shocks")
    assert list(before.shocks) == list(after.shocks) == ["outlier:2008-05"]
    assert (before.marked.item(), after.marked.item()) == (False, True)
    assert "hindsight" in [note["code"] for note in before.attrs["notes"]]


def test_a_total_has_no_factors_of_its_own():
    study = trendlab.Study(pd.DataFrame({"a": RAW, "b": RAW + 50}), combine="sum", adjust="each")
    assert "decomposition" not in study.tables and "adjustment" not in study.plots
    with pytest.raises(trendlab.TrendlabError) as refusal:
        study.decompose()
    assert refusal.value.code == "combined"
