"""Every view, light and dark, wide and narrow."""

import pytest
from playwright.sync_api import expect

from app.pages import views
from tests.browser.driver import serious_violations
from tests.samples import wavy


@pytest.mark.parametrize(("scheme", "width"), [("light", 1440), ("dark", 1440), ("light", 390)])
def test_no_serious_violation_and_no_sideways_scrolling(visit, server, scheme, width, tmp_path):
    dashboard = visit(server.url, width, color_scheme=scheme).open("start=2005&trend4=fst:length=2")
    found = {}
    for view in views().values():
        dashboard.view(view.title)
        dashboard.page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
        found[view.key] = serious_violations(dashboard.page)
        assert dashboard.page.evaluate("document.documentElement.scrollWidth") <= width, view.key
    if width > 390:
        wavy().to_pandas().to_csv(tmp_path / "data.csv")
        found["upload"] = serious_violations(
            dashboard.view("Trend").upload(tmp_path / "data.csv", use=False).page
        )
    assert {key: items for key, items in found.items() if items} == {}


def test_a_filter_is_added_and_changed_by_keyboard_alone(dashboard):
    page = dashboard.open().page

    def tab_to(locator):
        for _ in range(60):
            page.keyboard.press("Tab")
            if locator.evaluate("(element) => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reached {locator}")

    tab_to(page.locator("#series-facts .term").first)
    expect(page.get_by_role("tooltip")).to_contain_text("noise divided by that of the trend")
    tab_to(page.get_by_role("button", name="Add a filter"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_be_visible()
    tab_to(page.locator(".filter-entry").first)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_be_hidden()
    tab_to(dashboard.settle().card(4).get_by_role("slider").first)
    page.keyboard.press("ArrowRight")
    expect(dashboard.card(4).locator("h3")).to_have_text("Henderson 15")


def test_the_theme_switch_recolours_the_charts(dashboard):
    paper = "(graph) => graph.layout.paper_bgcolor"
    graph = dashboard.open().panel("trend").locator(".js-plotly-plot")
    light = graph.evaluate(paper)
    dashboard.press("Light or dark")
    assert (light, graph.evaluate(paper)) == ("#ffffff", "#1a222d")
