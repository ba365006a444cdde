"""How parameters may be written, and what a method says of its own choices."""

import pytest

from filters.errors import TrendlabError
from filters.methods import registry
from filters.spec import parse
from tests.samples import wavy


@pytest.mark.parametrize(
    ("name", "written", "right"),
    [
        ("hp", "lamb", "lambda"),
        ("hp", "lamda", "lambda"),
        ("hp", "cut-off", "cutoff"),
        ("rkhs", "len", "length"),
    ],
)
def test_an_unknown_parameter_gets_the_nearest_spelling(name, written, right):
    with pytest.raises(TrendlabError, match=rf"Did you mean {right}\?$"):
        registry()[name].build({written: 9})


def test_numbers_are_read_as_labels_print_them():
    hp = registry()["hp"]
    for printed in ("1,600", "133,108", "400,000", "1e+08"):
        assert hp.build({"λ": printed}).label == f"HP λ={printed}"
    assert parse("dfa:λ=6").speed == 6
    for unclear in ("1,6", "0,125", "16,00"):
        with pytest.raises(TrendlabError, match="lambda must be a number"):
            hp.build({"lambda": unclear})
    with pytest.raises(TrendlabError, match="given twice"):
        hp.build({"λ": 1, "lambda": 2})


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
