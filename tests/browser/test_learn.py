"""A student's way through the lessons."""

import numpy as np
import pytest
from playwright.sync_api import expect

import filters
from tests.browser.driver import serious_violations
from trendlab.data.examples import load_example

HENDERSON = np.array([-325, -468, 0, 1100, 2475, 3600, 4032, 3600, 2475, 1100, 0, -468, -325]) / 16796
# The chart's top and bottom within its panel, and the page's width.
PLACE = """() => {
    const [panel, chart] = ["#panel-picture", ".chart"].map(
        (name) => document.querySelector(name).getBoundingClientRect());
    const edges = [chart.top, chart.bottom].map((edge) => Math.round(edge - panel.top));
    return [...edges, document.documentElement.scrollWidth];
}"""


def finding(dashboard):
    return dashboard.page.locator("#picture-title")


def drag(dashboard, key, until):
    """Presses a key on the slider and waits for the finding. Nothing may move, or fall off a phone."""
    page = dashboard.page
    before = page.evaluate(PLACE)
    page.get_by_role("slider").press(key)
    expect(finding(dashboard)).to_contain_text(until)
    top, bottom, width = dashboard.settle().page.evaluate(PLACE)
    assert [top, bottom, width] == before
    # A phone's browser leaves about 660 pixels.
    assert bottom <= 660 and width <= page.viewport_size["width"]


def test_every_lesson_s_slider_moves_its_numbers(visit, server):
    dashboard = visit(server.url, 390, color_scheme="dark").open("view=learn&lesson-shock-guess=average")

    def plotted(name):
        return dashboard.plotted("picture", name)

    def lesson(name, key, until):
        dashboard.page.get_by_role("button", name=f"Next: {name}").click()
        expect(dashboard.page.locator(".lessons [aria-current=step]")).to_contain_text(name)
        drag(dashboard.settle(), key, until)

    drag(dashboard, "ArrowRight", "15 months")
    expected = filters.estimate(plotted("Data"), "henderson:length=15")
    np.testing.assert_allclose(plotted("Trend"), expected)
    assert len(plotted("Weight")) == 15

    gain = HENDERSON @ np.cos(2 * np.pi * np.arange(-6, 7) / 11)
    lesson("Gain", "ArrowLeft", f"11 months keeps {gain:.0%}")
    np.testing.assert_allclose(
        plotted("Wave coming out") - 100, gain * (plotted("Wave going in") - 100), atol=1e-9
    )

    lesson("Delay", "Home", "3 months late")
    assert plotted("Trend at the time").idxmax() - plotted("Data").idxmax() == 3

    starts = load_example("us-housing-starts").series.to_pandas()[:"2006-03"]
    band = filters.trumpet(starts, "henderson", last=300)
    lesson("Revisions", "ArrowRight", f"stands at {band['estimate']['2006-02-01']:,.0f}")
    np.testing.assert_allclose(plotted("Trumpet"), band["upper"])

    lesson("Ripples", "End", "45-month")
    turns = filters.turning_points(plotted("Pure noise"), "henderson:length=45", last=1)
    assert list(plotted("Peak").index) == list(turns.query("kind == 'peak'")["date"])

    lesson("λ and bands", "End", "λ = 1,000,000")
    gains = plotted("Gain of the wave")
    np.testing.assert_allclose(gains, 1 / (1 + 1e6 * (2 * np.sin(np.pi / gains.index)) ** 4), atol=1e-3)

    lesson("Trade-off", "End", "too large")
    spec = "ats:timeliness=0.98,smoothness=0.01,spectrum=white-noise,target=henderson,terms=23,cutoff=24"
    data = plotted("Data")
    weights = filters.filter_weights(spec, data)
    assert plotted("First estimates").iloc[-1] == pytest.approx(weights.to_numpy() @ data[-len(weights) :])

    lesson("Spring 2020", "End", "By Dec 2020")
    sales = load_example("us-retail-sales").series.to_pandas()[:"2020-12"]
    np.testing.assert_allclose(plotted("Henderson 13"), filters.estimate(sales, "henderson")["2019-04":])

    dashboard.page.get_by_text("Show the formulas").click()
    assert serious_violations(dashboard.page, "main") == []


def test_a_guess_is_marked_and_shown_by_keyboard(dashboard):
    page = dashboard.open("view=learn&lesson=cutoff").page
    reveal = page.locator(".reveal")
    expect(reveal).to_be_empty()
    page.get_by_role("button", name="3,200").press("Enter")
    expect(reveal).to_contain_text("Not quite. The answer: 25,600.")
    dashboard.settle()
    expect(page.get_by_role("button", name="3,200")).to_be_focused()
    for key in ("Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(finding(dashboard)).to_contain_text("λ = 25,600 is a cut-off of 79 months")
    expect(dashboard.box("λ", dashboard.panel("picture"))).to_have_value("25600")
    page.get_by_text("Show the formulas").click()
    dashboard.slide("λ", 1)
    expect(page.locator("#idea-body dt").first).to_be_visible()
    dashboard.press("Ask again")
    expect(reveal).to_be_empty()
    expect(finding(dashboard)).to_contain_text("λ = 1,600")


def test_the_dashboard_shows_the_lesson_and_back_restores_the_work(dashboard):
    dashboard.open("series=us-gdp&trend1=rkhs&log=true&view=learn&lesson-average=23")
    own, taught = dashboard.settings, dashboard.plotted("picture", "Trend")
    dashboard.press("Open this in the dashboard")
    shown = dashboard.plotted("trend", "Henderson 23")
    assert len(shown) > 100
    np.testing.assert_allclose(shown, taught[shown.index], rtol=1e-6)
    assert dashboard.settings["cycle1"] == own["cycle1"]
    dashboard.page.go_back()
    assert dashboard.settle().settings == own
    expect(finding(dashboard)).to_contain_text("23 months")
