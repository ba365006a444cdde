"""Ranking a file by its leads, and combining its series, in the browser."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import trendlab

pytestmark = pytest.mark.filterwarnings("ignore::trendlab.TrendlabWarning")


@pytest.fixture
def source(tmp_path):
    walks = np.random.default_rng(3).normal(size=(500, 5)).cumsum(axis=0)
    columns = {
        "Output": walks[:480, 0],
        "Orders": walks[9:489, 0] + 0.3 * walks[:480, 1],
        "Claims": 0.3 * walks[:480, 2] - walks[5:485, 0],
        "Rain": walks[:480, 3],
    }
    frame = 200 + pd.DataFrame(columns, pd.date_range("1980", periods=480, freq="MS", name="date")).round(2)
    frame.to_csv(tmp_path / "panel.csv")
    return tmp_path / "panel.csv"


def test_leaders_are_ticked_combined_and_saved(dashboard, source):
    page = dashboard.open("view=many&cycle1=double-hp&trend1=henderson").page
    dashboard.give_file(source, lambda: page.get_by_role("button", name="Choose a file").click())
    dashboard.settle().segment("Leads")
    expect(page.locator("#many-title")).to_contain_text("Of 3 series, 2 led Output")
    for name in ("Orders", "Claims"):
        page.get_by_role("checkbox", name=f"Combine {name}").click()
        dashboard.settle()
    dashboard.press("Combine", dashboard.panel("many-combine"))
    expect(dashboard.panel("contributions")).to_contain_text("inverted")
    _, content = dashboard.download(lambda: dashboard.menu("Share", "Save workspace"))
    (saved := source.with_suffix(".json")).write_bytes(content)
    expected = trendlab.estimate(
        source, "double-hp", combine="composite", weights={"Orders": 1, "Claims": -1}
    )
    np.testing.assert_allclose(trendlab.Study.open(saved).estimates["double-hp"], expected)
    dashboard.view("Many series").segment("Latest position")
    dashboard.segment("Total")
    dashboard.type("Claims", "2")
    dashboard.press("Combine", dashboard.panel("many-combine"))
    expect(dashboard.panel("additivity")).to_contain_text("add up exactly")
    assert dashboard.download(lambda: dashboard.menu("Share", "Publication table"))[0].endswith(".xlsx")
