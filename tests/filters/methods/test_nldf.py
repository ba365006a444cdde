import numpy as np
import pytest

from filters import pipeline
from filters.errors import TrendlabError
from filters.prepare import census
from filters.prepare.arima import fit_arima
from filters.spec import parse
from tests.filters.seasons import needs_x13
from tests.samples import wavy


def census_table(series, words, ending):
    return census.table(
        census.run(series, f"x11{{mode=add trendma=13 {words} save={ending}}}", ending)[0], series
    )


@needs_x13
def test_nldf_is_the_papers_three_steps_run_in_the_census_program():
    series = wavy(156, seed=2)
    series.values[[40, 150]] += [9, -7]
    modified = series.with_values(census_table(series, "type=trend", "e2"))
    extended = modified.extended(fit_arima(modified, "(0 1 1)").forecast(modified.values, 12))
    expected = census_table(extended, "type=summary sigmalim=(0.7 1.0)", "d12")[:156]
    np.testing.assert_allclose(pipeline.estimate(series, parse("nldf")), expected, rtol=1e-8)


def test_nldf_refuses_a_model_that_is_no_order():
    with pytest.raises(TrendlabError, match="not an ARIMA order"):
        parse("nldf:model=airline")
