"""No vintage knows the far side of a gap, or seasons that only later data shows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from filters import pipeline
from filters.analysis.revisions.trumpet import bands
from filters.analysis.turns.logit import rise_probabilities
from filters.core.history import History
from filters.methods import registry
from filters.prepare.preparation import Preparation
from filters.prepare.yearly import sharing_fits
from filters.series import Series
from filters.spec import parse
from tests.filters.seasons import needs_x13, seasonal
from tests.samples import wavy


def gapped(series, gap, jump=1.0):
    """`series` without the periods in the slice `gap`, filled; all after it is multiplied by `jump`."""
    values = series.values.copy()
    values[gap.stop :] *= jump
    values[gap] = np.nan
    return series.with_values(values).checked(fill=True)


@pytest.mark.slow
@pytest.mark.parametrize("adjust", [False, "each"])
@pytest.mark.parametrize(
    "spec",
    [
        *(pytest.param(name, marks=[needs_x13] * (name == "x13")) for name in registry()),
        "henderson:forecast=3",
        "hp:forecast=3,forecaster=ridge",
    ],
)
def test_a_vintage_inside_a_gap_knows_only_what_came_before(spec, adjust):
    size, method, choice = 63 if spec == "x13" else 159, parse(spec), Preparation(adjust=adjust)
    with sharing_fits():
        one, other = (
            pipeline.replay(
                gapped(seasonal(size), slice(size - 2, size - 1), jump), method, choice, last=3
            ).rows
            for jump in (1, 1.5)
        )
    assert np.isfinite(one[1]).any()
    np.testing.assert_allclose(other[:2], one[:2], rtol=0, atol=1e-9)
    assert not np.array_equal(other[2], one[2], equal_nan=True)


@pytest.mark.parametrize(
    ("frequency", "size", "choice"),
    [
        ("M", 80, Preparation(log=True, outliers=True, shocks=("outlier:2005-11",))),
        ("M", 80, Preparation(adjust="each", log=True)),
        ("M", 80, Preparation(growth="year")),
        ("M", 80, Preparation(to="Q", how="sum")),
        ("M", 80, Preparation(adjust="each", to="Q", growth="annualised")),
        ("H", 40, Preparation(adjust="each")),
        ("4W", 70, Preparation(adjust="each", growth="change")),
        ("W", 215, Preparation(adjust="each")),
        ("W", 215, Preparation(to="M", how="last")),
        ("D", 175, Preparation(adjust="each")),
    ],
)
def test_every_vintage_is_what_the_data_cut_there_gives(frequency, size, choice):
    series, method = gapped(seasonal(size, 1, frequency), slice(size - 10, size - 6)), parse("hp:lambda=50")
    whole = pipeline.replay(series, method, choice)
    for count in range(size - 13, size):
        then = pipeline.estimate(series.head(count), method, choice)
        row = whole.rows[len(then) - 1 - whole.first_end]
        np.testing.assert_allclose(row[: len(then)], then, rtol=1e-9, atol=1e-9)


def test_a_gap_carries_the_last_figure_until_the_next_is_known():
    history = History(gapped(Series.regular([1, 2, 0, 0, 8, 9]), slice(2, 4)), 2)
    expected = [[1, 2], [1, 2, 2], [1, 2, 2, 2], [1, 2, 4, 6, 8], [1, 2, 4, 6, 8, 9]]
    assert [vintage.values.tolist() for vintage in history] == expected
    assert history.tails(2).tolist() == [values[-2:] for values in expected]
    assert History(history.series.head(4)).series.values.tolist() == expected[2]


def test_a_span_that_starts_in_a_gap_has_no_vintage_there():
    series = gapped(wavy(30), slice(2, 12)).between("2000-04")
    assert pipeline.replay(series, parse("moving-average")).first_end == 9


@pytest.mark.parametrize("beforehand", [False, True])
def test_no_release_stands_in_for_a_gap_that_it_came_after(beforehand):
    blank = np.nan
    table = pd.DataFrame(
        {"March": [1, 2, 3, blank, blank], "May": [1, 2, 4, blank, 10]},
        pd.date_range("2020", periods=5, freq="MS"),
    )
    if beforehand:
        history = History.of(
            Series.from_pandas(table["May"], fill=True), table.interpolate(limit_area="inside")
        )
    else:
        history = History.from_frame(table.dropna(how="all"), fill=True)
    assert [vintage.values.tolist() for vintage in history] == [[1, 2, 3], [1, 2, 3, 3], [1, 2, 4, 7, 10]]
    assert history.series.filled == ("2020-04-01",)


def test_ranges_and_the_logit_inside_a_gap_ignore_its_far_side():
    one, other = (
        pipeline.replay(gapped(wavy(150), slice(146, 149), jump), parse("henderson")) for jump in (1, 1.5)
    )
    np.testing.assert_allclose(rise_probabilities(other)[:-1], rise_probabilities(one)[:-1])
    np.testing.assert_allclose(bands(other).upper[:-1], bands(one).upper[:-1])
    np.testing.assert_array_equal(other.as_of(147).series.values, one.as_of(147).series.values)


@pytest.mark.parametrize("last", [-5, 1])
def test_a_later_collapse_changes_no_earlier_adjustment(last):
    series = seasonal(60)
    sunk = replace(series, values=np.append(series.values[:-2], [last, 3]))
    one, other = (
        pipeline.replay(each, parse("henderson"), Preparation(adjust="each")) for each in (series, sunk)
    )
    np.testing.assert_allclose(other.rows[:-2], one.rows[:-2])
