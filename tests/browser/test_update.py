import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import filters
from tests.browser.driver import serious_violations
from tests.releases import release, shop
from tests.shared import real_series
from trendlab import Study

SHOCK = "outlier:2020-03..2020-06"


def drop(dashboard, data):
    transfer = dashboard.page.evaluate_handle(
        """(text) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "release.csv"));
            return transfer;
        }""",
        data.rename_axis("date").to_csv(),
    )
    with dashboard.page.expect_response(lambda response: response.url.endswith(("/file", "/many"))):
        dashboard.page.dispatch_event("main", "drop", {"dataTransfer": transfer})
    return dashboard.settle()


def reopened(dashboard, path):
    dashboard.page.get_by_role("button", name="Share").click()
    return dashboard.give_file(path, dashboard.page.get_by_role("menuitem", name="Open workspace").click)


def test_three_releases_of_payrolls_from_one_saved_workspace(dashboard, tmp_path):
    page, path, table = dashboard.page, tmp_path / "payrolls.json", real_series("vintages_payems")
    first, *later = (table[name].dropna().rename("PAYEMS") for name in table.loc[:, "2020-11":"2021-02"])
    Study(first, "henderson", shocks=SHOCK, title="Jobs", source="BLS").save(path)
    kept = {**reopened(dashboard.open(), path).settings, "series": "", "view": "trend"}
    old = first
    for new in later:
        drop(dashboard, new)
        expect(page.locator("#changes-title")).to_contain_text(f"for {old.index[-1]:%b %Y}")
        content = dashboard.download(page.get_by_role("button", name="Every date").click)[1]
        parts = pd.read_csv(io.BytesIO(content), index_col="date")
        before, cut = (filters.estimate(each, "henderson", shocks=[SHOCK]) for each in (old, new[:-1]))
        np.testing.assert_allclose(parts["before"][:-1], before)
        np.testing.assert_allclose(parts["revised_data"][:-1], cut - before, atol=1e-8)
        np.testing.assert_allclose(parts.iloc[:-1, :3].sum(axis=1), parts["after"][:-1], 1e-13)
        assert parts["revised_data"].abs().max() > 1
        old = new
    assert {**dashboard.settings, "series": ""} == kept
    expect(dashboard.panel("changes")).to_contain_text("last time's 90% range")
    assert serious_violations(page, "#panel-changes") == []

    for wrong, words in (
        (first, "older release"),
        (old / 1000, "change of base"),
        (shop(99)["Food"], "'Food'"),
    ):
        expect(drop(dashboard, wrong).page.locator("#file-update")).to_contain_text(words)
        page.keyboard.press("Escape")
    page.reload()
    fresh = Study(old, "henderson", shocks=SHOCK).estimates["henderson"]
    plotted = dashboard.settle().plotted("changes", "After")
    np.testing.assert_allclose(plotted, fresh[plotted.index])
    path.write_bytes(
        dashboard.download(page.get_by_role("button", name="Save the updated workspace").click)[1]
    )
    np.testing.assert_allclose(Study.open(path).estimates["henderson"], fresh)
    upper = next(each for each in dashboard.view("Revisions").traces("trumpet") if "upper" in each["name"])
    assert upper["y"][-1] > fresh.iloc[-1]


def test_a_whole_file_keeps_one_series_own_shock_through_an_update(dashboard, tmp_path):
    page, path, shock = dashboard.page, tmp_path / "shop.json", "shift:2012-01"
    Study(shop(150), "henderson").save(path)
    reopened(dashboard.open(), path).press("Fuel")
    page.get_by_text("Span and preparation").click()
    dashboard.type("Known shocks", shock).view("Many series")
    expect(page.locator(".tile", has_text="Fuel")).to_contain_text("Its own shocks")
    assert "shocks" not in dashboard.settings
    assert dashboard.view("Trend").settings["shocks"] == shock
    dashboard.view("Many series")

    expect(drop(dashboard, shop(149)).page.get_by_role("dialog")).to_contain_text("older release")
    drop(dashboard.press("Keep the workspace as it is"), shop(151))
    expect(page.locator(".tile").first).to_contain_text("in Jul 2012")
    page.go_back()
    expect(page.locator(".tile").first).not_to_contain_text("Jul 2012")
    page.go_forward()
    expect(page.locator(".tile").first).to_contain_text("in Jul 2012")
    page.reload()
    assert serious_violations(dashboard.settle().page, "#view") == []
    page.get_by_role("button", name="Share").click()
    path.write_bytes(dashboard.download(page.get_by_role("menuitem", name="Save workspace").click)[1])
    changes = Study.open(path).changes
    for name, shocks in (("Fuel", [shock]), ("Food", [])):
        for column, size in (("before", 150), ("after", 151)):
            expected = filters.estimate(shop(size)[name], "henderson", shocks=shocks)
            np.testing.assert_allclose(changes.loc[name, column].dropna(), expected)


def drop_files(dashboard, *contents):
    transfer = dashboard.page.evaluate_handle(
        """(contents) => {
            const transfer = new DataTransfer();
            for (const bytes of contents) transfer.items.add(new File([new Uint8Array(bytes)], "other.csv"));
            return transfer;
        }""",
        [list(each) for each in contents],
    )
    dashboard.page.dispatch_event("main", "drop", {"dataTransfer": transfer})
    return dashboard.settle()


def test_a_wrong_file_replaces_nothing_and_back_undoes_an_update_after_a_reload(dashboard):
    page = dashboard.open().view("Many series").page
    drop_files(dashboard, shop(150).rename_axis("date").to_csv().encode())
    unrelated = (shop(90, ("A", "B")) ** 2).iloc[::-1].set_axis(shop(90).index).rename_axis("date").to_csv()
    for content, choices in ((unrelated.encode(), 1), (b"\x89PNG\r\n\x1a\n" + bytes(200), 0)):
        expect(drop_files(dashboard, content).page.get_by_role("dialog")).to_contain_text("cannot update")
        expect(page.get_by_role("button", name="Use it instead, afresh")).to_have_count(choices)
        dashboard.press("Keep the workspace as it is")
    expect(drop_files(dashboard, b"1", b"2").page.get_by_text("2 files were dropped")).to_be_visible()
    drop(dashboard, shop(151)[-1:])
    expect(page.locator(".tile").first).to_contain_text("Jul 2012")
    page.reload()
    dashboard.settle()
    page.go_back()
    expect(page.locator(".tile", has_text="Fuel")).to_contain_text("Jun 2012")


def test_a_series_taken_afresh_beside_a_whole_file_takes_its_own_releases(dashboard, tmp_path):
    page = dashboard.page
    Study(shop(150), "henderson").save(tmp_path / "shop.json")
    reopened(dashboard.open(), tmp_path / "shop.json").press("Fuel")
    drop(dashboard, release(120, 9, "Orders")).press("Use it instead, afresh").press("Use this series")
    for newer, month in (
        (release(121, 9, "Orders"), "Dec 2009"),
        (release(122, 9, "Orders")[-1:], "Jan 2010"),
    ):
        drop(dashboard, newer)
        expect(page.locator("#changes-title")).to_contain_text(f"for {month}")
    expect(dashboard.view("Many series").page.locator(".tile")).to_have_count(3)


def test_an_open_series_that_gains_a_gap_is_new_on_its_tile_and_in_its_brief(dashboard, tmp_path):
    page, shock, new = dashboard.page, "shift:2005-04", shop(151)
    new.iloc[100, 1] = np.nan
    Study(shop(150), "henderson", own={"Fuel": {"shocks": shock}}).save(tmp_path / "shop.json")
    drop(reopened(dashboard.open(), tmp_path / "shop.json").press("Fuel"), new)
    expect(page.get_by_text("now has a gap")).to_be_visible()
    dashboard.view("Many series").page.get_by_text("Fill gaps", exact=True).click()
    expect(page.locator(".tile", has_text="Fuel")).to_contain_text("Jul 2012")
    expect(dashboard.view("Brief").page.locator("#view")).to_contain_text("July 2012")
    assert dashboard.settings["shocks"] == shock
