"""Cut-offs and matching give the same on the dashboard, the command line and in Python."""

import pytest

import trendlab
from tests.app.studies import Page, workspace
from tests.test_interfaces_agree import command
from trendlab.study.workspace import OPENING

SOURCE, SPECS = "example:us-housing-starts", ["henderson", "hp:lambda=1600"]
FLAGS = [part for spec in SPECS for part in ("-f", spec)]


@pytest.mark.slow
def test_every_face_warns_of_unlike_filters_and_can_match_them(capsys):
    with pytest.warns(trendlab.TrendlabWarning, match="Pass match='henderson'") as heard:
        trendlab.compare(SOURCE, SPECS, last=90)
    text = str(heard[0].message).partition(" Pass")[0]
    assert f"{text} Use --match henderson." in command(capsys, "compare", SOURCE, *FLAGS, "--last", "90")[1]
    page = Page(workspace(view="compare", trend3="", vintages="90", advice_paused="true"))
    assert page.text("notices") == f"{text}Match the others to Henderson 13"

    table, told = command(capsys, "compare", SOURCE, *FLAGS, "--last", "90", "--match", "henderson")
    assert list(table.index) == ["henderson", "hp:cutoff=8.06"] and "far apart" not in told
    printed = command(capsys, "cutoffs", SOURCE, *FLAGS, "--match", "24")[0]["cutoff"]
    assert printed.to_dict() == trendlab.cutoffs(SOURCE, SPECS, match=24)["cutoff"].to_dict()
    assert printed.tolist() == pytest.approx([24, 24], rel=0.02)


@pytest.mark.parametrize("example", ["us-housing-starts", "us-gdp", "global-temperature", "us-petrol"])
@pytest.mark.parametrize("question", ["trend", "cycle"])
@pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")
def test_the_opening_filters_share_a_cutoff(example, question):
    specs = [spec for key, spec in OPENING.items() if key.startswith(question) and spec != "pat"]
    found = trendlab.cutoffs(f"example:{example}", specs)["cutoff"]
    assert found.notna().all() and found.max() < 1.12 * found.min()
