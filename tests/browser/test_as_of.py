"""One date for the whole page, and the clicks that move it."""

import struct

import pytest
from playwright.sync_api import expect

from tests.browser.driver import serious_violations

STATE = """(graph) => [graph._fullLayout.xaxis.range, graph._fullData.map(({visible}) => visible)]"""
WORDS = ".textpoint text"


def graph(dashboard, panel):
    return dashboard.panel(panel).locator(".js-plotly-plot")


def test_playing_keeps_the_zoom_and_the_hidden_lines_and_the_date_follows_to_other_views(dashboard):
    page, trend = dashboard.open("asof=2026-01-01").page, graph(dashboard, "trend")
    box = trend.bounding_box()
    page.mouse.move(box["x"] + 600, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 900, box["y"] + 200, steps=3)
    page.mouse.up()
    trend.locator(".legendtoggle").nth(1).click()
    page.wait_for_function("() => document.querySelector('.js-plotly-plot').data[1].visible === 'legendonly'")
    before = trend.evaluate(STATE)
    dashboard.press("One month earlier").switch("Show what happened next").switch("Show what happened next")
    assert trend.evaluate(STATE) == before
    page.get_by_role("button", name="Play or pause").click()
    expect(page.locator("#as-of-date")).to_have_text("Jul 2026")
    assert graph(dashboard.settle(), "trend").evaluate(STATE) == before
    assert dashboard.plotted("first-final", "Henderson 13, first").index[-1].month == 7

    dashboard.slide("As of", -3).view("Revisions")
    assert f"{dashboard.plotted('trumpet', 'Henderson 13, upper').index[-1]:%b %Y}" == "Apr 2026"
    page.mouse.wheel(0, 900)
    expect(page.locator("#as-of-date")).to_be_in_viewport()
    expect(dashboard.view("Brief").page.locator("#as-of")).to_be_empty()


@pytest.mark.parametrize("size", [(1440, 900), (1366, 650), (1280, 720), (390, 844)], ids=str)
def test_the_first_screen_tells_who_saw_the_2007_peak_and_a_click_opens_it(dashboard, size):
    page = dashboard.page
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    dashboard.open("series=us-industrial-production&view=turns")
    expect(page.locator("#history-title")).to_contain_text("saw the peak of Dec 2007 first")
    row = graph(dashboard, "history").locator(WORDS, has_text="Dec 2007")
    expect(row).to_be_in_viewport(ratio=1)
    if size == (1440, 900):
        expect(graph(dashboard, "history")).to_be_in_viewport(ratio=1)
        assert not serious_violations(page, "#main")
        expect(graph(dashboard.segment("OECD triangle"), "history")).to_be_in_viewport(ratio=1)
        dashboard.segment("Turn by turn")
    box = row.bounding_box()
    page.mouse.move(box["x"] + 20, box["y"] + 8)
    graph(dashboard, "history").locator(".hovertext").wait_for()
    page.mouse.click(box["x"] + 20, box["y"] + 8)
    expect(page.locator("#as-of-date")).to_have_text("Jun 2008")
    expect(graph(dashboard.settle(), "turn-vintages")).to_be_in_viewport(ratio=0.3)


def test_the_path_stays_when_its_box_is_emptied(dashboard):
    dashboard.open("view=revisions&date=2020-04").type("Date", "")
    expect(graph(dashboard, "path")).to_be_visible()
    expect(dashboard.press("Close", dashboard.panel("path")).panel("path")).to_have_count(0)


def test_a_slide_of_stacked_trumpets_has_a_slide_s_size(dashboard, tmp_path):
    dashboard.page.set_viewport_size({"width": 390, "height": 844})
    panel = dashboard.open("view=revisions").panel("trumpet")
    panel.locator(".picture-size").evaluate("(select) => select.value = 'slide'")
    _, content = dashboard.download(panel.get_by_role("button", name="PNG").click)
    assert struct.unpack(">II", content[16:24]) == (1920, 1080)


def test_a_failure_to_redraw_in_place_falls_back_on_a_full_drawing(dashboard):
    trend = graph(dashboard.open(), "trend")
    trend.evaluate(
        """(graph) => {
            const full = graph._fullData[1];
            full._module = {...full._module, calc: () => { throw new Error("broken"); }};
        }"""
    )
    dashboard.slide("As of", -1)
    assert trend.evaluate("(graph) => graph.calcdata.every(([{trace}]) => trace.x.at(-1) < '2026-07')")
    assert f"{dashboard.plotted('trend', 'Henderson 13').index[-1]:%b %Y}" == "Jun 2026"
