import numpy as np
import pytest

import filters
from filters.errors import TrendlabError
from tests.releases import release
from tests.shared import real_series
from trendlab import Study
from trendlab.releases.matching import plain_name

SHOCK = "outlier:2005-04"
pytestmark = pytest.mark.filterwarnings("ignore::filters.errors.TrendlabWarning")


def with_units(series, units):
    series.attrs["units"] = units
    return series


@pytest.mark.slow
@pytest.mark.parametrize(
    ("newer", "words"),
    [
        (release(151, name="Orders"), "calls its series 'Orders'"),
        (with_units(release(151), "dollars"), "units are 'dollars', not 'euros'"),
        (release(151) * 0.96, "0.96 times"),
        (release(153).resample("QS").mean(), "quarterly, not monthly"),
        (release(149), "older release"),
        (release(151, seed=5), "look like another series"),
        (release(151)[-20:], "starts only in"),
    ],
    ids=["name", "units", "base", "frequency", "older", "figures", "extract"],
)
def test_a_doubtful_file_is_refused_until_it_is_accepted(newer, words, tmp_path):
    study = Study(with_units(release(150), "euros"), "henderson", shocks=SHOCK, title="Ours")
    with pytest.raises(TrendlabError, match=f"{words}.*accept=True") as refusal:
        study.updated(newer)
    assert refusal.value.code == "doubtful-update"
    study.updated(newer, accept=True).save(tmp_path / "new.json")
    new = Study.open(tmp_path / "new.json")
    whole = newer.combine_first(release(150)) if words == "starts only in" else newer
    np.testing.assert_allclose(
        new.estimates["henderson"], filters.estimate(whole, "henderson", shocks=[SHOCK])
    )
    assert new._held.settings["title"] == "Ours"
    assert new.plot("changes").data
    np.testing.assert_allclose(new.changes["after"].dropna(), new.estimates["henderson"])


def test_a_release_seen_before_is_older_even_if_it_ends_as_late():
    study = Study(release(150)).updated(release(150, edition=1))
    with pytest.raises(TrendlabError, match="older release: one seen before"):
        study.updated(release(150))


def test_a_series_without_a_name_is_known_by_its_figures():
    assert Study(release(150)).updated(release(151, name=None)).names == ["Sales"]
    assert Study(release(150, name="2012-07")).updated(release(151, name="2012-08")).names == ["2012-08"]


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("GDPC1_20200130", "gdpc1_20200227", True),
        ("Sales, March 2020", "Sales, April 2020", True),
        ("2020-03", "Value", True),
        ("Index, 2015=100", "Index, 2020=100", False),
        ("Index, Jan 2015 = 100", "Index, Jan 2020 = 100", False),
        ("Loans 12", "Loans 13", False),
    ],
)
def test_a_release_date_is_no_part_of_a_name(one, other, same):
    assert (plain_name(one) == plain_name(other)) is same


def test_real_releases_pass_and_a_real_change_of_base_does_not():
    payrolls, output = real_series("vintages_payems"), real_series("vintages_indpro")
    study = Study(payrolls["2020-01"])
    for name in ("2020-02", "2020-05", "2020-08"):
        study = study.updated(payrolls[name])
    with pytest.raises(TrendlabError, match="change of base"):
        Study(output["2021-04"]).updated(output["2021-05"])
    with pytest.raises(TrendlabError, match="another series"):
        study.updated(output["2021-07"])
