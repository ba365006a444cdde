import re

import numpy as np
import pytest

from filters.errors import TrendlabError
from filters.prepare import census
from filters.prepare.noise import cyclical_dominance, ic_ratio
from filters.series import Series
from filters.spec import parse
from tests.filters.seasons import census_case, needs_x13
from tests.samples import wavy


def test_noise_matches_the_census_programs_figures():
    case, series, _ = census_case("c12")
    assert ic_ratio(series) == pytest.approx(case.ic_ratio, abs=0.005)
    assert cyclical_dominance(series) == case.mcd


@needs_x13
@pytest.mark.parametrize("frequency", "MQ")
def test_noise_and_the_automatic_length_match_the_installed_program(frequency):
    lengths = set()
    for noise in (0, 0.3, 0.6, 1, 1.5, 3):
        wiggle = noise * np.random.default_rng(7).normal(size=150)
        series = Series.regular(100 + 5 * np.sin(np.arange(150) / 7) + 0.1 + wiggle, frequency=frequency)

        def figure(name, words="", series=series):
            (text,) = census.run(series, f"x11{{type=trend mode=add sigmalim=(40 50) {words}}}", "udg")
            return float(re.search(rf"{name}:\s*(\S+)", text)[1])

        cap = series.per_year // 2 + 1
        assert ic_ratio(series) == pytest.approx(figure("f2.ic"), abs=0.0051)
        assert cyclical_dominance(series, cap) == min(figure("f2.mcd", f"trendma={series.per_year + 1}"), cap)
        lengths.add(length := parse("henderson:length=auto").chosen(series).length)
        assert length == figure("finaltrendma")
    assert lengths == ({9, 13, 23} if frequency == "M" else {5, 7})


@pytest.mark.parametrize("measure", [ic_ratio, cyclical_dominance])
def test_noise_needs_a_filters_length_of_data(measure):
    assert measure(wavy(14)) > 0
    with pytest.raises(TrendlabError, match="at least 14 observations"):
        measure(wavy(13))
