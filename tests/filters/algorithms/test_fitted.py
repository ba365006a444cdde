import pytest

from filters.spec import parse
from tests.samples import wavy


def told(spec, series):
    return " ".join(note.text for note in parse(spec).resolved(series).notes(series))


def test_a_held_fit_says_why_it_is_not_least_squares():
    mid_year, year_end = wavy(83, frequency="Q"), wavy(84, frequency="Q")
    assert "up to 2019 Q4 and held" in told("hamilton", mid_year)
    assert "least squares" not in told("hamilton", year_end) + told("hamilton:refit=always", mid_year)


@pytest.mark.parametrize("name", ["hamilton", "dfa", "model-based"])
def test_forecasts_are_not_said_to_be_fitted_to(name):
    text = told(f"{name}:forecast=6,forecaster=ridge", wavy(166))
    assert "Dec 2012" in text
    assert "Forecasts:" in text


def test_a_chosen_length_is_told():
    assert told("henderson:length=auto", wavy()).startswith("Chose 13 terms")
    assert not told("henderson", wavy())
