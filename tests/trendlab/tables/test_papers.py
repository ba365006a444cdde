"""A paper's page gives the library's own figures, and judges the paper's comparisons by them."""

import numpy as np
import pandas as pd
import pytest

import trendlab
from app.web.drawing import encoded
from tests.app.studies import Page, workspace
from tests.samples import wavy
from trendlab.settings.learn import PAPER
from trendlab.teaching.papers import PAPERS

pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
STARTS = "example:us-housing-starts"


def here(table, measure):
    return table[table["measure"].str.startswith(measure)]["here"].to_numpy()


def test_every_paper_is_whole():
    assert list(PAPERS) == list(PAPER.options)
    for paper in PAPERS.values():
        assert {len(paper.specs(12)), *(len(each.printed) for each in paper.measures)} == {len(paper.names)}


def test_the_figures_are_the_scoreboard_s_whatever_filters_the_study_has():
    study = trendlab.Study(STARTS, ["double-hp", "cf"], log=True, rule="bbq", end="2019")
    board = trendlab.compare(trendlab.read(STARTS, end="2019"), PAPERS["dagum"].specs(12), log=True)
    table = study.table("paper", paper="dagum")
    np.testing.assert_allclose(
        here(table, "Squared"), board["revision_mspe"] / board["revision_mspe"].iloc[0]
    )
    np.testing.assert_allclose(here(table, "Lag"), board["own_delay"] - 1)
    expected = [
        board["revision_mspe"].iloc[1] < board["revision_mspe"].iloc[0],
        board["own_delay"].argmin() == 1,
    ]
    assert study.table("paper-claims", paper="dagum")["holds"].tolist() == expected


@pytest.mark.slow
def test_a_file_gives_the_median_of_its_series_ratios():
    frame = pd.DataFrame({name: wavy(seed=seed).to_pandas() for seed, name in enumerate("ABC")})
    each = [here(trendlab.Study(frame[name]).table("paper", paper="dagum"), "Squared") for name in frame]
    study = trendlab.Study(frame)
    np.testing.assert_allclose(here(study.table("paper", paper="dagum"), "Squared"), np.median(each, axis=0))
    better = sum(ratios[1] < 1 for ratios in each)
    assert study.table("paper-claims", paper="dagum")["evidence"].iloc[0] == f"so on {better} of 3 series"
    assert np.isfinite(study.table("paper", paper="ons")["here"]).all()


@pytest.mark.slow
@pytest.mark.parametrize("key", PAPERS)
def test_each_page_is_drawn_and_opens_its_own_set_up(key):
    page = Page(workspace(view="learn", lesson="papers", paper=key, start="1995", vintages="150"))
    assert page.text("paper-claims-title").startswith("On this series")
    assert page.charts["paper-chart"]["data"]
    button = encoded(page.parts["paper-claims-body"])
    assert all(spec in button for spec in PAPERS[key].specs(12))


def test_a_series_that_a_paper_s_filter_cannot_take_gets_the_reason():
    page = Page(workspace("us-gdp", view="learn", lesson="papers", paper="ons"))
    assert "cannot run here" in page.text("paper-claims-body")
