"""A date's path, typed next figures, and the units of revisions."""

import pytest

import trendlab
from tests.app.studies import study
from trendlab.text.typed_numbers import typed_values
from trendlab.views import chart_named

ALONE = {"trend1": "henderson", "trend2": "", "trend3": ""}


@pytest.mark.parametrize("date", ["2001-04", "1980-05"])
def test_a_path_before_the_replayed_vintages_starts_from_the_first_estimate(date):
    chart = chart_named(study("us-industrial-production", **ALONE), "path", {"date": date})
    whole = trendlab.Study("example:us-industrial-production", "henderson")
    first, final = (each.loc[f"{date}-01"].item() for each in (whole.first_estimates, whole.estimates))
    assert chart.figure["data"][0]["y"][[0, -1]] == pytest.approx([first, final])
    assert f"moved from {first:.2f} to" in chart.title


@pytest.mark.parametrize(
    ("text", "likely", "values"),
    [
        ("1200,1400", (900, 2000), [1200, 1400]),
        ("1200,1300,1400", (900, 2000), [1200, 1300, 1400]),
        ("1,100 1500", (0, 2000), [1100, 1500]),
        ("1200, 1400;1,500.5", (900, 2000), [1200, 1400, 1500.5]),
        ("98,102", (90, 110), [98, 102]),
        ("101,25", (90, 110), [101.25]),
        ("101.5,102.5", (90, 110), [101.5, 102.5]),
        ("2,5 −0,75", (-5, 8), [2.5, -0.75]),
        ("158,200", (150_000, 170_000), [158_200]),
    ],
)
def test_a_comma_is_read_as_the_series_makes_likely(text, likely, values):
    assert typed_values(text, likely) == values


def test_a_comma_that_could_mean_either_is_asked_about():
    with pytest.raises(trendlab.TrendlabError, match=r"one figure or 2\? Type 98.99, or 98 99"):
        typed_values("98,99", (90, 110))
    assert "1,200 or 1,400" in chart_named(study(**ALONE), "what-if", {"next": "1200,1400"}).title


@pytest.mark.parametrize(("more", "units"), [("normalise", "Index points"), ("log", "Percentage points")])
def test_revisions_of_a_cycle_have_their_own_units(more, units):
    figure = trendlab.Study("example:us-gdp", "cf", last=40, **{more: True}).plot("by-age")
    assert figure.layout.yaxis.title.text == units
