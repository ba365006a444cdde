import pytest
from playwright.sync_api import expect

from tests.browser.driver import serious_violations

SMALL = "trend1=henderson&vintages=60"


def width_of(dashboard, panel):
    return dashboard.panel(panel).locator(".main-svg").first.bounding_box()["width"]


def wait_for_width(dashboard, least, most):
    dashboard.page.wait_for_function(
        """([least, most]) => {
            const {width} = document.querySelector(".main-svg").getBoundingClientRect();
            return least < width && width < most;
        }""",
        arg=[least, most],
    )


def test_the_side_panel_folds_away_and_the_chart_takes_its_room(dashboard):
    before = width_of(dashboard.open(SMALL), "trend")
    expect(dashboard.press("Side panel").card(1)).to_be_hidden()
    wait_for_width(dashboard, before + 300, 1440)
    expect(dashboard.press("Side panel").card(1)).to_be_visible()
    wait_for_width(dashboard, before - 2, before + 2)


def test_a_chart_fills_the_screen_in_large_type_with_its_controls(dashboard):
    page, panel = dashboard.open(SMALL).page, dashboard.panel("trend")
    label = panel.locator(".legendtext").first
    small, before = label.bounding_box()["height"], width_of(dashboard, "trend")
    dashboard.press("Fill the screen", panel)
    wait_for_width(dashboard, 1350, 1440)
    dashboard.segment("5", panel).page.wait_for_url("**years=5*")
    assert label.bounding_box()["height"] > 1.4 * small
    expect(page.locator(".chart:visible")).to_have_count(1)
    expect(panel.locator(".chart")).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_role("slider", name="As of")).to_be_in_viewport()
    page.keyboard.press("Escape")
    expect(dashboard.card(1)).to_be_visible()
    wait_for_width(dashboard, before - 2, before + 2)


@pytest.mark.parametrize(("width", "height"), [(390, 844), (1366, 650)])
def test_every_filter_can_be_reached_and_a_band_pass_one_switches_the_question(dashboard, width, height):
    page = dashboard.page
    page.set_viewport_size({"width": width, "height": height})
    dashboard.open(f"v=1&{SMALL}")
    if width < 900:
        dashboard.press("Series and filters")
    entries = dashboard.press("Add a filter").page.locator(".filter-entry")
    expect(entries.first).to_be_in_viewport(ratio=0.99)
    covered = entries.evaluate_all(
        """(entries) => entries.filter((entry) => {
            entry.scrollIntoView({block: "nearest"});
            const {x, y, width, height} = entry.getBoundingClientRect();
            return !entry.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }).map((entry) => entry.textContent)"""
    )
    assert covered == []
    assert serious_violations(page, "[role=dialog]") == []
    search, offered = page.get_by_label("Search the filters"), page.locator(".filter-entry:visible b")
    search.fill("savitzky golay")
    expect(offered).to_have_text(["Local polynomial"])
    search.fill("no such thing")
    expect(page.get_by_text("No filter matches")).to_be_visible()
    search.fill("band-pass Fitz")
    search.press("Enter")
    expect(dashboard.card(1).locator("h3")).to_have_text("CF 12–120")
    assert {"question": "cycle", "cycle1": "cf", "trend1": "henderson"}.items() <= dashboard.settings.items()
