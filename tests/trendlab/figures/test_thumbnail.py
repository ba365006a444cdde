from xml.etree import ElementTree

import numpy as np

from filters.series import Series
from filters.spec import parse
from trendlab.figures.thumbnail import LENGTHS, gain_thumbnail

SERIES = Series.regular(np.random.default_rng(1).normal(size=400).cumsum())
OMEGA = 2 * np.pi / LENGTHS


def gains(spec, question="trend"):
    """The end filter's and the final filter's, read off the picture against its rules at 0 and 1."""
    drawn = ElementTree.fromstring(gain_thumbnail(parse(spec).answering(question).resolved(SERIES), SERIES))
    zero, one, *curves = (
        np.array([float(point.split(",")[1]) for point in line.get("points").split()]) for line in drawn
    )
    return [(curve - zero[0]) / (one[0] - zero[0]) for curve in curves]


def test_an_average_has_the_textbook_gain():
    for curve in gains("moving-average:length=5"):
        np.testing.assert_allclose(curve, np.abs(np.sin(2.5 * OMEGA) / (5 * np.sin(OMEGA / 2))), atol=0.005)


def test_a_gap_has_the_gain_of_what_the_trend_leaves():
    penalty = 1600 * 4 * (1 - np.cos(OMEGA)) ** 2
    end, final = gains("hp:lambda=1600", "cycle")
    np.testing.assert_allclose(final, penalty / (1 + penalty), atol=0.005)
    assert np.abs(end - final).max() > 0.1


def test_a_filter_that_is_not_linear_has_none():
    assert gain_thumbnail(parse("pat").resolved(SERIES), SERIES) is None
