import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from filters.calendars.public_holidays import easter, holidays_text, moving_feasts, parse_holidays
from filters.errors import TrendlabError
from filters.spec import LONGEST_SPEC


def test_easter_is_that_of_pandas():
    years = np.arange(1700, 2250)
    assert easter(years).tolist() == [
        (pd.Timestamp(year, 1, 1) + pd.offsets.Easter()).date() for year in years
    ]


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ("de", "DE"),
        ("United Kingdom", "GB"),
        ("EL", "GR"),
        ("Germany-Bayern", "DE-BY"),
        ("Guinea-Bissau", "GW"),
        (["DEU", datetime.date(2020, 5, 8), pd.Timestamp("2017-10-30")], "DE 2017-10-30 2020-05-08"),
        ("2024-02-28..2024-03-01", "2024-02-28 2024-02-29 2024-03-01"),
        (np.array(["2020-01-02"], "datetime64[ns]"), "2020-01-02"),
        ([], ""),
    ],
)
def test_holidays_have_one_spelling(given, text):
    assert holidays_text(given) == text == holidays_text(text)


def test_the_longest_list_fits_into_a_link_and_comes_back_whole():
    days = pd.date_range("1960", periods=800, freq="29D")
    text = holidays_text(days)
    assert len(text) < LONGEST_SPEC
    assert list(parse_holidays(text).own) == list(days.strftime("%Y-%m-%d"))


@pytest.mark.parametrize(("given", "nearest"), [("Germny", "DE"), ("Emirates", "AE"), ("DE-Bayer", "DE-BY")])
def test_an_unknown_place_gets_the_nearest_names(given, nearest):
    with pytest.raises(TrendlabError) as refusal:
        parse_holidays(given)
    assert nearest in refusal.value.remedy.choices and nearest in refusal.value.text


@pytest.mark.parametrize(
    "given", ["2020-02-30", "2020-05", "2020-05-02..2020-05-01", "1900-01-01..2100-01-01"]
)
def test_unusable_dates_are_refused(given):
    with pytest.raises(TrendlabError) as refusal:
        parse_holidays(given)
    assert refusal.value.remedy.setting == "holidays"


def test_lunar_feasts_are_told_from_fixed_days_and_those_of_easter():
    assert not moving_feasts("DE") and not moving_feasts("US")
    assert list(moving_feasts("TR")) == ["Eid al-Adha", "Eid al-Fitr"]
    assert len(moving_feasts("KR")["Korean New Year"]) >= 3


@pytest.mark.slow
def test_the_package_is_loaded_only_for_a_place():
    program = (
        "import sys, trendlab\n"
        "trendlab.estimate('example:us-drinks-sales', 'hp', trading_days=True, holidays=['2010-01-04'])\n"
        "sys.exit('holidays' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False, capture_output=True).returncode == 0
