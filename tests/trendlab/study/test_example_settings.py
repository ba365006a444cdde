from itertools import combinations

import numpy as np
import pytest

import trendlab
from trendlab.study.workspace import OPENING


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
@pytest.mark.parametrize(("question", "months"), [("trend", 1), ("cycle", 24)])
def test_the_opening_filters_differ_at_the_end_and_all_have_a_trumpet(question, months):
    specs = [spec for key, spec in OPENING.items() if key.startswith(question)]
    data = f"example:{OPENING['series']}"
    lines = trendlab.Study(data, specs).estimates.tail(120)
    for one, other in combinations(specs, 2):
        assert (lines[one] - lines[other]).tail(months).abs().max() > 0.05 * np.ptp(lines.to_numpy())
    for spec in specs:
        newest = trendlab.trumpet(data, spec).iloc[-1]
        assert newest["lower"] < newest["upper"]
