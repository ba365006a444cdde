import numpy as np
import pytest

from filters.errors import TrendlabError
from trendlab.data.examples import DEFAULT_EXAMPLE, EXAMPLES, SHOCK_EXAMPLE, load_example


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_is_long_and_credited(name):
    dataset, example = load_example(name), EXAMPLES[name]
    assert len(dataset.series) > 100
    assert (dataset.series.name, dataset.series.frequency) == (example.title, example.frequency)
    assert all([dataset.units, dataset.source, example.licence, example.package])


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name].frequency == "M"])
def test_adjusted_flag_agrees_with_the_data(name):
    changes = np.diff(np.log(load_example(name).series.values))
    assert (np.corrcoef(changes[12:], changes[:-12])[0, 1] < 0.5) == EXAMPLES[name].adjusted


def test_default_and_shock_examples_are_monthly_and_cover_spring_2020():
    for name in (DEFAULT_EXAMPLE, SHOCK_EXAMPLE):
        series = load_example(name).series.to_pandas()
        assert series["2020-04-01"] < 0.85 * series["2020-02-01"]


def test_published_vintages_end_with_the_series():
    dataset = load_example("brazil-gdp")
    assert dataset.releases.count().is_monotonic_increasing
    np.testing.assert_array_equal(dataset.releases.iloc[:, -1], dataset.series.values)


def test_unknown_name_lists_the_examples():
    with pytest.raises(TrendlabError, match="us-gdp"):
        load_example("../dataset")


def test_unemployment_runs_past_its_missing_month_which_is_filled_and_marked():
    dataset = load_example("us-unemployment")
    assert (dataset.filled, dataset.series.label(-1)) == (("2025-10-01",), "Jul 2026")
    assert dataset.series.between("2025-09", "2025-11").values == pytest.approx([4.4, 4.45, 4.5])
