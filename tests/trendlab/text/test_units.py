import numpy as np
import pytest

from filters.prepare.preparation import Preparation
from filters.series import Series
from trendlab.brief.quantities import Quantities
from trendlab.study.shaping import units_of
from trendlab.text.units import is_per_cent

SERIES = Series.regular(4 + np.arange(40) / 10)


@pytest.mark.parametrize("units", ["%", "pct", "Pct.", "Percent", "per cent a year", "% of GDP", "Share (%)"])
def test_percentages_move_in_points_everywhere(units):
    assert is_per_cent(units)
    say = Quantities(SERIES, units)
    assert (say.size(0.5, 5), say.units_of_a_gap) == ("0.5 points", "percentage points")
    assert units_of(units, Preparation(growth="change"), SERIES).startswith("Percentage points")


@pytest.mark.parametrize("units", ["", "Index", "Percentile", "Cents per pound", "Percentage points"])
def test_other_units_are_not_per_cent(units):
    assert not is_per_cent(units)


def test_what_a_percentage_is_of_is_kept():
    assert units_of("% of GDP", Preparation(growth="change"), SERIES).startswith("Percentage points of GDP")
    assert Quantities(SERIES, "% of GDP").in_units == " (% of GDP)"
    assert Quantities(SERIES, "pct").level(4.25) == "4.25%"
