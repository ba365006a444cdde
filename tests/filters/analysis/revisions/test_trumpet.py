import numpy as np
import pytest

from benchmarks.panel_data import read_panel
from benchmarks.panel_trumpet import pooled_coverage
from filters.analysis.revisions.trumpet import Coverage, bands, coverage, trumpet, volatility
from filters.analysis.revisions.what_if import next_values, what_if
from filters.core.history import History
from filters.errors import TrendlabError
from filters.pipeline import estimate
from filters.prepare.preparation import Preparation
from filters.series import Series
from filters.spec import parse
from tests.filters.made_vintages import replayed
from tests.samples import wavy
from tests.shared import shared_path


def test_volatility_is_a_weighted_mean_of_second_differences():
    # Second differences 1 and 2, the older halved; the mean absolute change is 7/3.
    assert volatility(np.array([0, 1, 3, 7.0]), half_life=1)[-1] == pytest.approx(2.5 / 1.5 + 0.02 * 7 / 3)


def test_the_band_is_an_order_statistic_of_scaled_past_revisions():
    series, method = wavy(61), parse("moving-average:length=3,centred=true")
    scale, y = volatility(series.values), series.values
    errors = sorted(abs(y[t - 1 : t + 2].mean() - y[t - 1 : t + 1].mean()) / scale[t] for t in range(2, 60))
    band = trumpet(replayed(series, method.spec))
    assert (band.positions.tolist(), band.count) == ([60], 58)
    # 0.9 × 59 rounds up to the 54th.
    assert band.upper - band.estimate == pytest.approx(errors[53] * scale[60])
    assert band.estimate - band.lower == pytest.approx(errors[53] * scale[60])


@pytest.mark.parametrize(
    ("spec", "preparation"),
    [
        ("henderson", {}),
        ("rkhs", {"log": True}),
        ("cf:high=40", {"normalise": True}),
        ("bk:lags=12,forecast=4", {}),
    ],
)
def test_each_vintages_band_is_what_was_known_then_and_widens(spec, preparation):
    series = wavy(170)
    every = bands(replayed(series, spec, **preparation))
    for size in (120, 170):
        then, row = trumpet(replayed(series.head(size), spec, **preparation)), size - 1 - every.ends[0]
        np.testing.assert_array_equal(then.positions, size - 1 - every.ages)
        np.testing.assert_allclose([then.lower, then.upper], [every.lower[row], every.upper[row]], atol=1e-8)
        widths = np.log(then.upper / then.lower) if "log" in preparation else then.upper - then.lower
        assert widths[0] > 0 and (np.diff(widths) > -1e-12).all()


def test_published_vintages_take_their_volatility_from_their_own_release():
    series = wavy(120)
    rows = History(series, 20).rows
    rows[-1, 60:] += np.random.default_rng(0).normal(0, 9, 60)
    history = History(series, 20).with_rows(rows)
    known = bands(replayed(History(series, 20))).upper[:-1]
    np.testing.assert_allclose(bands(replayed(history), published=history).upper[:-1], known)


@pytest.mark.parametrize("level", [0.5, 0.9])
def test_coverage_holds_where_volatility_changes(level):
    noise = np.random.default_rng(1).normal(size=1500) * np.exp(np.sin(np.arange(1500) / 60))
    record = coverage(replayed(Series.regular(noise.cumsum())), level)
    assert record.ages.tolist() == list(range(6)) and record.counts.min() > 1400
    assert record.by_age == pytest.approx(level, abs=0.06)


@pytest.mark.parametrize("spec", ["moving-average", "bk"])
def test_a_filter_that_is_never_revised_has_no_trumpet(spec):
    vintages = replayed(wavy(), spec)
    assert trumpet(vintages).positions.size == 0 and coverage(vintages).count == 0


def test_too_few_revisions_are_refused_with_the_number_needed():
    assert trumpet(replayed(wavy(), last=15)).count == 9
    with pytest.raises(TrendlabError, match="needs 15 vintages"):
        trumpet(replayed(wavy(), last=14))
    assert np.isnan(bands(replayed(wavy(30), "hp")).lower).all()
    with pytest.raises(TrendlabError, match="level"):
        trumpet(replayed(wavy()), float("nan"))


@pytest.mark.slow
def test_ninety_per_cent_bands_cover_the_fred_md_panel():
    shares = pooled_coverage(read_panel(shared_path("series/fred_md_2026_01.csv")), last=300)
    assert len(shares) == 4 and shares.min() >= 0.87 and shares.max() <= 0.93


def test_the_fan_is_the_estimate_of_each_longer_series():
    series, method, logs = wavy(), parse("henderson"), Preparation(log=True)
    fan = what_if(series, method, logs, [[110, 111], [120, 125]])
    np.testing.assert_allclose(
        fan.estimates[1], estimate(series.extended(np.array([120, 125])), method, logs)
    )
    assert fan.dates.astype(str).tolist() == ["2013-05-01", "2013-06-01"]
    assert (np.diff(what_if(series, method, logs).estimates[:, -1]) > 0).all()


def test_the_next_value_usually_falls_between_low_and_high():
    series = wavy(200)
    ranges = np.array([next_values(series.head(size), level=0.8) for size in range(10, 200, 3)])
    assert (
        (ranges[:, 0] < series.values[10::3]) & (series.values[10::3] < ranges[:, 2])
    ).mean() == pytest.approx(0.8, abs=0.12)


@pytest.mark.parametrize("values", [[], ["a"], [np.nan], [[1], [1, 2]], [1e200], [1] * 51, [-1]])
def test_unusable_scenarios_are_refused(values):
    with pytest.raises(TrendlabError):
        what_if(wavy(), parse("henderson"), Preparation(log=True), values)


@pytest.mark.slow
@pytest.mark.parametrize("spec", ["hp:output=cycle", "cf"])
def test_ranges_of_cycles_hold_on_twelve_years_of_record(spec):
    held = []
    for seed in range(100):
        walk = Series.regular(np.random.default_rng(seed).normal(size=224).cumsum())
        band, final = trumpet(replayed(walk.head(144), spec)), estimate(walk, parse(spec))[143]
        held.append(band.lower[-1] <= final <= band.upper[-1])
    assert 0.85 <= np.mean(held) <= 0.96


def test_the_coverage_of_a_slow_filter_leaves_out_bands_on_a_sliver_of_the_record():
    vintages = replayed(wavy(400), "double-hp", last=300)
    record, every = coverage(vintages), bands(vintages)
    assert record.counts[0] == 120 < every.coverage().counts[0]
    np.testing.assert_array_equal(record.hits, every.coverage(since=200).hits)


def test_a_poor_record_is_a_typed_note():
    ages, counts = np.array([0]), np.array([100])
    note = Coverage(ages, np.array([31]), counts).warning(0.9, "HP")
    assert note.code == "poor-ranges" and "90% ranges of HP held only 31%" in note.text
    assert Coverage(ages, np.array([85]), counts).warning(0.9, "HP") is None
