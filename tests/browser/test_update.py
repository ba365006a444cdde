import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import filters
from tests.browser.driver import serious_violations
from tests.releases import shop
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
