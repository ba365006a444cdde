"""Settings stay where they were set, and a box stays as the user has it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import TYPING_PAUSE_MS
from tests.browser.test_update import drop, reopened
from tests.releases import shop
from trendlab import Study

pytestmark = pytest.mark.slow
SHIFT = "shift:2010-04"
ONE_FILTER = "v=1&series=us-unemployment&trend1=henderson&vintages=40"


def prepare(dashboard):
    if not dashboard.box("Known shocks").is_visible():
        dashboard.page.get_by_text("Span and preparation").click()
    return dashboard


def tile(dashboard, name):
    return dashboard.page.locator(".tile", has_text=name)


def pack(dashboard):
    item = dashboard.press("Download").page.get_by_role("menuitem", name="A page for each series")
    return re.sub(r'id="[^"]*"|url\(#[^)]*\)', "", dashboard.download(item.click)[1].decode())


def test_a_pack_takes_no_date_or_filter_from_a_brief(dashboard, tmp_path):
    Study(shop(150), ["henderson", "hp"], last=40).save(tmp_path / "shop.json")
    before = pack(reopened(dashboard.open(ONE_FILTER), tmp_path / "shop.json"))
    dashboard.press("Fuel").view("Brief").page.evaluate("trendlab.update({asof: '2011-03', briefed: '2'})")
    expect(dashboard.settle().page.locator("#view")).to_contain_text("March 2011")
    assert pack(dashboard.view("Many series")) == before


def test_a_file_dropped_on_trend_keeps_one_series_settings_to_it_until_they_are_applied_to_all(dashboard):
    drop(dashboard.open(ONE_FILTER), shop(150)).press("Use this series")
    prepare(dashboard).type("Known shocks", SHIFT).page.evaluate("trendlab.update({title: 'Groceries'})")
    dashboard.settle().type("Length (bandwidth)", 9).view("Many series")
    expect(tile(dashboard, "Groceries")).to_contain_text("Its own shocks and title")
    expect(tile(dashboard, "Fuel")).to_contain_text("Henderson 9")
    assert "shocks" not in dashboard.settings
    assert "shocks" not in dashboard.press("Fuel").settings
    assert (
        dashboard.choose("Series", "Food").settings.items() >= {"shocks": SHIFT, "title": "Groceries"}.items()
    )
    prepare(dashboard).press("Apply to all in the file").view("Many series")
    assert dashboard.press("Fuel").settings["shocks"] == SHIFT
    assert "title" not in dashboard.settings


def test_series_keep_their_own_settings_when_their_file_is_chosen_again(dashboard, tmp_path):
    own = {"Fuel": {"shocks": SHIFT, "title": "Petrol"}}
    Study(shop(150), "henderson", own=own, last=40).save(tmp_path / "shop.json")
    shop(151).rename_axis("date").to_csv(tmp_path / "july.csv")
    page = reopened(dashboard.open(ONE_FILTER), tmp_path / "shop.json").page
    for button in ("Choose another file", "Choose a file"):
        dashboard.give_file(tmp_path / "july.csv", page.get_by_role("button", name=button).click)
        expect(tile(dashboard, "Petrol")).to_contain_text("Its own shocks and title")
        expect(tile(dashboard, "Petrol")).to_contain_text("Jul 2012")
        page.evaluate("sessionStorage.clear()")
        page.reload()
        dashboard.settle()


def test_what_was_typed_comes_back_with_the_level_and_with_the_series(dashboard):
    typed = {"title": "Jobless", "units": "Share", "start": "2001", "shocks": SHIFT}
    prepare(dashboard.open(ONE_FILTER + "".join(f"&{key}={text}" for key, text in typed.items())))
    assert "title" not in dashboard.choose("Level or growth", "Growth, one year").settings
    assert typed.items() <= dashboard.choose("Level or growth", "Level").settings.items()

    # The box has not yet reported when the other series is chosen.
    dashboard.choose("Level or growth", "Growth, one year").box("To").fill("2019")
    dashboard.choose("Series", "US industrial production")
    assert not {*typed, "end", "growth"} & dashboard.settings.keys()
    expect(dashboard.box("To")).to_have_value("")
    assert dashboard.plotted("trend", "Henderson 13").size > 20

    prepare(dashboard.choose("Series", "US unemployment rate")).choose("Level or growth", "Level")
    assert {**typed, "end": "2019"}.items() <= dashboard.settings.items()
    assert "log" not in dashboard.settings


def test_a_copied_link_says_nothing_of_series_that_are_off_screen(visit, server):
    dashboard = visit(server.url, permissions=["clipboard-read", "clipboard-write"])
    dashboard.open(f"{ONE_FILTER}&title=Embargoed").choose("Series", "US industrial production")
    link = dashboard.menu("Share", "Copy link").page.evaluate("navigator.clipboard.readText()")
    assert "Embargoed" in dashboard.page.url
    assert "series=us-industrial-production" in link and "Embargoed" not in link


def test_a_box_follows_back_and_is_otherwise_left_alone(dashboard):
    page = dashboard.open("v=1&series=us-unemployment&trend1=hp:lambda=3&vintages=40").page
    smoothing, cutoff = (
        dashboard.card(1).locator(f'input[aria-label^="{name}"]') for name in ("λ", "Cut-off")
    )
    for _ in range(2):
        smoothing.fill("1600")
        expect(page).to_have_url(re.compile("lambda=1600"))
        dashboard.settle().page.go_back()
        expect(smoothing).to_have_value("3")
        page.wait_for_timeout(TYPING_PAUSE_MS)

    smoothing.fill("1600")
    cutoff.select_text()
    expect(page).to_have_url(re.compile("lambda=1600"))
    dashboard.settle().page.keyboard.type("24")
    expect(page).to_have_url(re.compile(r"trend1=hp:cutoff=24(&|$)"))
    expect(cutoff).to_have_value("24")

    # A box that was only passed through catches up when it is left.
    smoothing.fill("1600")
    cutoff.select_text()
    expect(page).to_have_url(re.compile("lambda=1600"))
    dashboard.settle()
    cutoff.blur()
    expect(cutoff).to_have_value("39.7")
