import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import app
import filters
from tests.panels import assert_scores, boards, panel, read_scores, written
from trendlab.batch.local import MOST_REPLAYS_IN_PROCESS

SPECS = ["henderson", "henderson:length=15", "rkhs"]
QUERY = "view=many&" + "&".join(f"trend{slot}={spec}" for slot, spec in enumerate(SPECS, 1))
POLLS = "**/_trendlab/poll"


def rows(dashboard, name):
    """The first line of each cell of a panel's table, by the row's header."""
    script = """(rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText.split("\\n")[0]))"""
    return {row[0]: row[1:] for row in dashboard.panel(name).locator("tbody tr").evaluate_all(script)}


def figures(dashboard, name, skip=0):
    return pd.DataFrame({key: list(map(float, row[skip:])) for key, row in rows(dashboard, name).items()}).T


def half_done(route):
    """Answers the page's polls, so that the run cannot end before it is cancelled."""
    route.fulfill(json={"progress": dict.fromkeys(route.request.post_data_json["jobs"], 0.545)})


def test_a_file_is_scored_cancelled_resumed_sorted_downloaded_and_opened(dashboard, tmp_path):
    page, frame = dashboard.page, panel(MOST_REPLAYS_IN_PROCESS // len(SPECS) + 2, 120)
    frame = frame.rename(columns={"s001": "<b>=Sales</b>"})
    frame.loc["2004-05-01", "s002"] = np.nan
    expected = boards(frame.drop(columns="s002"), SPECS)
    errors = expected["error"].unstack()[SPECS]
    ratios = errors.div(errors[SPECS[0]], axis=0)
    dashboard.open(f"{QUERY}&many-measure=error")

    page.route(POLLS, half_done)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file").click()
    chooser.value.set_files(written(frame, tmp_path / "panel.csv"))
    expect(dashboard.panel("many").locator(".progress > span")).to_have_attribute("data-done", "54%")
    dashboard.press("Cancel")
    expect(page.locator("#many-title")).to_contain_text("cancelled")
    page.unroute(POLLS)
    page.get_by_role("button", name="Resume").click()
    firsts = (expected["rank"] == 1).groupby("filter").sum()
    finding = f"{firsts.max()} of {len(errors)} series; 1 more could not be scored"
    expect(page.locator("#many-title")).to_contain_text(finding, timeout=120_000)
    dashboard.settle()

    wins = errors.idxmin(axis=1).value_counts(normalize=True).reindex(SPECS, fill_value=0)
    assert dashboard.traces("many-wins")[0]["x"] == pytest.approx(list(100 * wins))
    for trace, spec in zip(dashboard.traces("many-distribution"), SPECS[1:], strict=True):
        assert trace["x"][1:] == pytest.approx(sorted(ratios[spec]))
    deciles = ratios.quantile(np.linspace(0, 1, 11)).T
    dashboard.switch("Show the deciles")
    np.testing.assert_allclose(figures(dashboard, "many-deciles", 1), deciles, atol=0.0051)
    assert "May 2004" in rows(dashboard, "many-failures")["s002"][1]

    listing, ordered = dashboard.panel("many-series"), ratios.sort_values(SPECS[1], ascending=False)
    for arrow in ("ascending", "descending"):
        listing.get_by_role("button", name="Henderson 15").click()
        expect(listing.get_by_role("img", name=arrow)).to_be_visible()
    dashboard.press("Next", listing)
    shown = figures(dashboard, "many-series", 1)
    assert list(shown.index) == list(ordered.index[15:30])
    np.testing.assert_allclose(shown, ordered[15:30], atol=0.0051)

    name, content = dashboard.press("Download").download(
        page.get_by_role("menuitem", name="All scores").click
    )
    assert name == "trendlab-scores.csv"
    assert_scores(read_scores(io.BytesIO(content)), expected)

    page.reload()
    dashboard.settle().type("Find", "sales")
    expect(listing.locator("tbody tr")).to_have_count(1)
    dashboard.press("<b>=Sales</b>", listing)
    expect(page.locator("body")).to_have_attribute("data-view", "compare")
    plotted = dashboard.view("Trend").plotted("trend", "Henderson 15")
    np.testing.assert_allclose(plotted, filters.estimate(frame["<b>=Sales</b>"], SPECS[1])[plotted.index])


def test_the_examples_on_a_phone(visit, server):
    dashboard = visit(server.url, 390, color_scheme="dark").open(f"{QUERY}&many-measure=delay")
    expected = filters.compare(app.read("example:us-unemployment"), SPECS, last=300)["delay"]
    shown = figures(dashboard, "many-series", 1).loc["US unemployment rate"]
    np.testing.assert_allclose(shown, expected, atol=0.051)
    expect(dashboard.panel("many")).to_contain_text("head start")
    for frame in (dashboard.page.locator("html"), dashboard.panel("many-series").locator(".table")):
        assert frame.evaluate("(frame) => frame.scrollWidth <= frame.clientWidth")
    dashboard.press("US unemployment rate")
    assert (dashboard.settings["series"], dashboard.settings["view"]) == ("us-unemployment", "compare")
