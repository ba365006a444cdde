from filters.spec import parse
from tests.samples import wavy


def test_the_gain_criterion_tells_its_lag():
    (note,) = parse("rkhs:criterion=gain").resolved(wavy()).notes(wavy())
    assert "2.04 months" in note.text and "0.41" in note.text
    assert not parse("rkhs").resolved(wavy()).notes(wavy())
