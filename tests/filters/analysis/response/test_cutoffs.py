"""Cut-offs, and filters matched to them."""

import numpy as np
import pytest

from filters import pipeline
from filters.algorithms.half_gain import Cutoff
from filters.analysis.response.cutoffs import cutoff_of, furthest_apart, matched
from filters.series import Series
from filters.spec import parse
from tests.samples import wavy

SERIES = wavy(400)


def cutoff(spec, series=SERIES):
    return cutoff_of(parse(spec).resolved(series), series)


@pytest.mark.parametrize(
    "spec",
    [
        "henderson",
        "hp:lambda=1600",
        "moving-average",
        "custom:weights=2x12",
        "rkhs",
        "double-hp:high=40",
        "bk:output=trend",
    ],
)
def test_a_wave_of_that_length_comes_out_halved(spec):
    angles = 2 * np.pi * np.arange(1200) / cutoff(spec).period
    middle = [pipeline.estimate(Series.regular(wave(angles)), parse(spec))[600] for wave in (np.sin, np.cos)]
    assert np.hypot(*middle) == pytest.approx(0.5, abs=1e-6)


def test_known_cutoffs():
    assert cutoff("hp:lambda=1600", wavy(20)).period == pytest.approx(39.7, abs=0.01)
    assert cutoff("cf:low=6,high=32") == Cutoff(32, 6)
    assert cutoff("henderson:forecast=6") == cutoff("henderson")
    assert [cutoff(spec) for spec in ("x11", "none")] == [None, None]


@pytest.mark.parametrize(
    "spec",
    [
        "henderson:length=auto",
        "fst",
        "hp:lambda=9",
        "moving-average:centred=true",
        "dfa",
        "ats",
        "one-sided-hp",
        "cf",
    ],
)
def test_a_matched_filter_has_the_cutoff(spec):
    assert cutoff(matched(parse(spec), Cutoff(30), SERIES).spec).period == pytest.approx(30, rel=0.04)


def test_matching_keeps_the_other_parameters_and_fits_the_series():
    assert (
        matched(parse("hp:lambda=9,forecast=2"), Cutoff(8.0645), SERIES).spec == "hp:cutoff=8.06,forecast=2"
    )
    assert matched(parse("cascade"), Cutoff(30), SERIES).spec == "cascade"
    assert matched(parse("henderson"), Cutoff(120), wavy(60)).length <= 60


@pytest.mark.parametrize("frequency", ["M", "Q", "A", "W", "D", "H", "2M"])
def test_the_word_henderson_matches_at_every_frequency(frequency):
    series = wavy(100, frequency=frequency, start="1900-01-01")
    wanted = cutoff("henderson", series).period
    assert cutoff("hp:cutoff=henderson", series).period == pytest.approx(wanted, rel=0.005)
    assert cutoff("moving-average:length=henderson", series).period == pytest.approx(wanted, rel=0.15)


def test_filters_far_apart():
    assert furthest_apart({1: Cutoff(40), 2: None, 3: Cutoff(8), 4: Cutoff(9)}) == (3, 1)
    assert furthest_apart({1: Cutoff(8), 2: Cutoff(9.3)}) is None
    assert furthest_apart({1: None}) is None
