import numpy as np
import pandas as pd
import pytest

from filters.analysis.revisions.revision_split import on_latest_base, split_revisions
from filters.analysis.revisions.revisions import AGE_MEASURES, revisions_by_age, scorecard
from filters.analysis.turns.direction import real_time_directions, wrong_direction
from filters.core.history import History
from filters.errors import TrendlabError
from filters.series import Series
from filters.spec import parse
from tests.filters.made_vintages import replayed, written
from tests.samples import wavy
from tests.shared import real_series

# Dates 1, 2 and 3 are first revised by +2, −3 and +4; dates 1 and 2 then by −1 and 0.
CYCLE = written(
    [[100, 99], [100, 101, 102], [100, 100, 99, 101], [100, 100, 99, 105, 103]], 2, "cycle", centre=100
)


def test_every_measure_by_age_on_a_case_worked_by_hand():
    table = revisions_by_age(CYCLE, 2)
    assert table.counts.tolist() == [3, 2]
    expected = {
        "mean": [1, -0.5],
        "mean_absolute": [3, 0.5],
        "deviation": [13**0.5, 0.5**0.5],
        "cumulated_mean": [1, -1],
        "cumulated_absolute": [3, 2],
        "autocorrelation": [-16 / 26, -0.5],
        "conditional_bias": [(-2 - 3 + 4) / 3, -0.5],
        "sign_changes": [200 / 3, 50],
        "direction_changes": [200 / 3, 50],
        # One lag at half weight: (26 − 16) / 9 and (0.5 − 0.25) / 4.
        "standard_error": [10**0.5 / 3, 0.25],
        "t": [3 / 10**0.5, -2],
    }
    assert {measure.key: table[measure.key].tolist() for measure in AGE_MEASURES} == {
        key: pytest.approx(values) for key, values in expected.items()
    }


@pytest.mark.parametrize("size", [60, 400])
def test_newey_west_agrees_with_statsmodels(size):
    from statsmodels.regression.linear_model import OLS

    vintages = replayed(wavy(size), "double-hp")
    table = revisions_by_age(vintages, 12)
    for age in (1, 12):
        steps = (vintages.at_age(age) - vintages.at_age(age - 1))[vintages.first_end : -age]
        fit = OLS(steps, np.ones(len(steps))).fit(cov_type="HAC", cov_kwds={"maxlags": None})
        assert table.t[age - 1] == pytest.approx(fit.tvalues[0], rel=1e-9)


def test_only_the_marked_dates_count():
    assert revisions_by_age(CYCLE, 1, np.array([1, 1, 0, 1, 1], bool)).mean.tolist() == [3]


def test_blank_ends_unrevised_filters_and_single_vintages_give_blanks_or_zeros():
    table = revisions_by_age(replayed(wavy(), "bk:lags=12,forecast=4"))
    assert np.isnan(table.mean[:8]).all() and (table.mean_absolute[8:12] > 0).all()
    assert not table.mean_absolute[12:].any()
    trailing = revisions_by_age(replayed(wavy(), "moving-average"))
    assert not trailing.revised and np.isnan(trailing.t).all() and np.isnan(trailing.sign_changes).all()
    assert revisions_by_age(replayed(wavy(), last=1)).counts.tolist() == [0]


def test_the_scorecard_rates_against_the_best_and_skips_a_filter_never_revised():
    def magnified(factor):
        return written([100 + factor * (row[np.isfinite(row)] - 100) for row in CYCLE.rows], 2, "cycle", 100)

    card = scorecard([magnified(factor) for factor in (1, 1.05, 1.4, 2, 0)])
    points = {
        measure.key: column.tolist() for measure, column in zip(card.measures, card.points.T, strict=True)
    }
    assert points["mean_absolute"] == [3, 3, 2, 1, 0]
    assert points["sign_changes"] == [3, 3, 3, 3, 0]
    assert card.totals[[0, 4]].tolist() == [30, 0]


def test_wrong_signals_split_into_delays_anticipations_and_alarms():
    benchmark = np.array([0, 1, 2, 3, 4, 3, 2, 1, 0, -1, 0, 1, 2.0])
    signals = np.array([np.nan, 1, -1, 1, 1, 1, 1, -1, -1, 0.3, 1, 1, np.nan])
    split = wrong_direction(signals, benchmark)
    assert [np.flatnonzero(part).tolist() for part in (split.delays, split.anticipations, split.alarms)] == [
        [5, 6],
        [9],
        [2],
    ]
    assert split.rates == pytest.approx(
        {"total": 400 / 11, "delays": 200 / 11, "anticipations": 100 / 11, "alarms": 100 / 11}
    )


def test_real_time_directions_are_each_vintages_newest_change():
    np.testing.assert_array_equal(real_time_directions(CYCLE), [np.nan, -1, 1, 1, -1])


def releases(*columns):
    dates = pd.date_range("2020-01-01", periods=len(columns[-1]), freq="MS")
    return History.from_frame(
        pd.DataFrame(dict(enumerate(pd.Series(each, dates[: len(each)], float) for each in columns)))
    )


def test_a_revision_splits_into_the_datas_part_and_the_filters():
    split = split_revisions(releases([1, 2, 4], [1, 2, 6, 10]), parse("moving-average:length=3,centred=true"))
    # March was (2 + 4) / 2, would have been (2 + 6) / 2, and became (2 + 6 + 10) / 3.
    assert (split.positions.tolist(), split.data, split.filter) == (
        [2],
        pytest.approx([1]),
        pytest.approx([2]),
    )
    assert split.data_share == pytest.approx(1 / 3)
    with pytest.raises(TrendlabError, match="earlier releases"):
        split_revisions(releases([1, 2, 4]), parse("moving-average:length=3,centred=true"))


def test_a_new_base_year_is_not_a_revision():
    history, method = releases([2, 4, 8], [1, 2, 4, 5]), parse("moving-average")
    assert split_revisions(history, method).mean_absolute["data"] > 1
    assert split_revisions(on_latest_base(history), method).mean_absolute == {
        "total": 0,
        "data": 0,
        "filter": 0,
    }
    with pytest.raises(TrendlabError, match="positive"):
        on_latest_base(releases([-1, 4, 8], [1, 2, 4, 5]))


def test_the_parts_add_up_on_published_payrolls():
    history = History.from_frame(real_series("vintages_payems"))
    split, vintages = split_revisions(history, parse("henderson")), replayed(history)
    np.testing.assert_allclose(split.total, (vintages.final - vintages.first)[split.positions], atol=1e-7)
    assert 0 < split.data_share < 1


def test_unrevised_data_has_no_part():
    assert split_revisions(History(Series.regular(wavy().values)), parse("henderson")).data_share == 0
