import pytest

from filters.errors import TrendlabError
from filters.methods import registry
from filters.spec import parse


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


@pytest.mark.parametrize(
    ("name", "spec"),
    [
        ("stl", "loess"),
        ("LOWESS:frac=0.2", "loess"),
        ("uc", "kalman"),
        ("ewma", "kalman:model=level"),
        ("savgol", "local-polynomial:kernel=uniform"),
    ],
)
def test_other_programs_names_lead_to_the_method(name, spec):
    with pytest.raises(TrendlabError, match=f"Did you mean {spec}[?]") as refusal:
        parse(name)
    assert refusal.value.remedy.text == f"Write {parse(spec).spec}"
