import re
import struct

import numpy as np
import pytest
from playwright.sync_api import expect

from filters.analysis.revisions.trumpet import trumpet
from tests.app.studies import study
from tests.browser.driver import serious_violations
from trendlab.views.briefing import Briefing

FITS = """() => [document.documentElement, document.querySelector(".brief-story")].every(
    (part) => part.scrollHeight <= part.clientHeight && part.scrollWidth <= part.clientWidth)"""


def shows(dashboard, shown=15, slot=1, **settings):
    """Words and lines are those of a study that holds no later data."""
    cut = study(briefed=str(slot), **settings)
    frame, vintages = Briefing(cut).on_screen(), cut.runs[slot - 1].vintages
    expect(dashboard.page.locator("#brief-title")).to_have_text(frame.headline)
    expect(dashboard.page.locator(".brief-story p")).to_have_text(frame.sentences)
    dashboard.settle()
    solid, dashed = (dashboard.plotted("brief", name) for name in ("Trend", "Trend, less certain"))
    figures = dashboard.plotted("brief", "Monthly figures")
    assert list(figures.index) == list(cut.series.index[-shown:])
    np.testing.assert_allclose(figures, cut.series.values[-shown:], rtol=1e-6)
    np.testing.assert_allclose([*solid, *dashed.iloc[1:]], vintages.latest[-shown:], rtol=1e-6)
    upper = dashboard.plotted("brief", "Likely range, upper")
    np.testing.assert_allclose(upper.iloc[-6:], trumpet(vintages).upper[-6:], rtol=1e-6)


def film_ready(dashboard):
    dashboard.page.wait_for_selector("body[data-film=ready]")


def test_keys_step_play_and_fill_the_screen(dashboard):
    page = dashboard.open("view=brief").page
    shows(dashboard)
    film_ready(dashboard)
    asked = len(dashboard.requests)
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    shows(dashboard, end="2026-05")
    page.keyboard.press("Space")
    shows(dashboard)
    page.keyboard.press("ArrowLeft")
    shows(dashboard, end="2026-06")
    assert [url for url in dashboard.requests[asked:] if "/assets/" not in url] == []
    dashboard.press("Today")
    shows(dashboard)
    dashboard.press("Full screen")
    expect(page.locator(".top")).to_be_hidden()
    page.wait_for_function(FITS)
    page.keyboard.press("f")
    expect(page.locator(".top")).to_be_visible()


def test_an_episode_plays_and_its_link_reopens(dashboard):
    page = dashboard.open("view=brief&series=us-industrial-production").page
    page.get_by_role("button", name="2008–09 fall").click()
    page.wait_for_selector("body[data-playing]")
    page.keyboard.press("Space")
    page.wait_for_selector("body:not([data-playing])")
    # It may have played for any time, so the steps count from the episode's end, March 2010.
    page.get_by_role("slider").press("End")
    expect(page.locator("#brief-title")).to_contain_text("March 2010")
    page.locator("#main").press("PageUp")
    page.wait_for_url("**asof=2010-02*")
    shows(dashboard, series="us-industrial-production", end="2010-02")
    page.reload()
    shows(dashboard, series="us-industrial-production", end="2010-02")


def test_series_question_date_and_shock_are_all_set_without_leaving(dashboard):
    page = dashboard.open("view=brief").page
    dashboard.choose("Series in the brief", "US non-farm employment")
    page.locator(".brief-choices").get_by_text("Cycle").click()
    expect(page.locator(".ytitle")).to_have_text("Per cent from trend")
    mark = page.get_by_role("button", name="Mark this shock")
    expect(mark).to_be_hidden()
    dashboard.press("Edit").type("As of", "2020-02").press("Done")
    film_ready(dashboard)
    page.locator("#main").press("ArrowRight")
    mark.click()
    expect(page.locator("#brief-source")).to_contain_text("Marked as a shock")
    expect(mark).to_be_hidden()
    assert dashboard.settings["shocks"] == "outlier:2020-03..2020-05,shift:2020-03"
    assert dashboard.download(page.get_by_role("button", name="Slide").click)[0] == "trendlab-brief.pptx"
    expect(dashboard.view("Trend").page.locator("#as-of-date")).to_have_text("Mar 2020")
    dashboard.panel("trend").get_by_label("Size of the picture").select_option("slide")
    _, picture = dashboard.download(dashboard.panel("trend").get_by_role("button", name="PNG").click)
    assert struct.unpack(">II", picture[16:24]) == (1920, 1080)


def test_editing_and_the_offline_file(dashboard, browser, tmp_path):
    page, title = (
        dashboard.open("view=brief&trend1=henderson&trend2=hp:lambda=1600").page,
        "</script><a href=x>Homes</a>",
    )
    expect(dashboard.box("Title")).to_be_hidden()
    dashboard.press("Edit").type("Title", title).type("Units", "<b>Homes</b>").type("Source", "=cmd|x")
    dashboard.type("Months shown", 24).choose("Filter", "HP").switch("Technical annex in the download")
    assert serious_violations(page, "main") == []
    page.keyboard.press("Escape")
    expect(dashboard.box("Title")).to_be_hidden()
    shows(dashboard, shown=24, slot=2, units="<b>Homes</b>")
    expect(page.locator("#brief-subject")).to_have_text(title)
    expect(page.locator(".ytitle")).to_have_text("<b>Homes</b>")
    sentences = page.locator(".brief-story p").all_inner_texts()
    name, content = dashboard.download(page.get_by_role("button", name="Download", exact=True).click)
    (tmp_path / name).write_bytes(content)

    with browser.new_context(offline=True) as context:
        offline, requests = context.new_page(), []
        offline.on("request", lambda request: requests.append(request.url))
        offline.goto((tmp_path / name).as_uri())
        assert requests == [(tmp_path / name).as_uri()]
        assert offline.locator("dd").all_inner_texts() == sentences
        assert offline.title() == offline.locator("h1").inner_text() == title
        assert offline.locator("circle").count() == 24
        assert serious_violations(offline, "main") == []
        printed = offline.pdf(prefer_css_page_size=True)
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", printed)
    np.testing.assert_allclose(np.array(sizes, float), [[595, 842]] * 2, atol=1)


@pytest.mark.parametrize(
    "query",
    ["series=us-drinks-sales&replay-from=2008-01&then=2008-09", "series=us-retail-sales&question=cycle"],
)
def test_it_fits_a_projector(dashboard, query):
    page = dashboard.open(f"view=brief&{query}").page
    for width, height in ((1280, 720), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        dashboard.settle().page.wait_for_function(FITS)
        assert page.locator("#panel-brief .chart").bounding_box()["height"] > height / 2
