"""Files in and out, in a real browser."""

import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import filters
from tests.samples import wavy
from tests.serving import Server

SERIES = wavy().to_pandas().round(3)


def test_a_workspace_reopens_with_identical_numbers_after_a_restart(visit, tmp_path):
    SERIES.rename("Orders").to_csv(tmp_path / "orders.csv")
    with Server() as server:
        first = visit(server.url).open().upload(tmp_path / "orders.csv")
        first.type("Length (bandwidth)", "auto", first.card(1)).slide(
            "Forecast horizon", 2, first.card(2)
        ).view("Revisions")
        first.switch("Show revisions by age, and the OECD's scorecard")
        before = {panel: first.traces(panel) for panel in ("trumpet", "what-if", "past", "by-age")}
        name, content = first.download(lambda: first.menu("Share", "Save workspace"))
        first.page.goto("about:blank")
        server.stop()
        server.start()
        (tmp_path / name).write_bytes(content)
        second = visit(server.url).open()
        second.give_file(tmp_path / name, lambda: second.menu("Share", "Open workspace"))
        assert {panel: second.traces(panel) for panel in before} == before
        expect(second.box("Series")).to_have_value("Orders")
        second.page.reload()
        assert second.settle().traces("trumpet") == before["trumpet"]
        second.page.goto("about:blank")


def test_work_is_kept_while_the_server_is_away(dashboard):
    page = dashboard.open().page
    page.route("**/_trendlab/draw", lambda route: route.fulfill(status=503))
    dashboard.card(1).get_by_role("slider").first.press("ArrowRight")
    expect(page.locator("#toast")).to_contain_text("The server is not answering")
    page.unroute("**/_trendlab/draw")
    assert len(dashboard.settle().plotted("trend", "Henderson 15")) > 100
    # The browser itself logs each failed request.
    dashboard.errors[:] = [error for error in dashboard.errors if "503" not in error]


def test_an_ambiguous_file_with_a_gap_and_hostile_names(dashboard, tmp_path):
    hostile = "<img src=x onerror=alert(1)><a href='//example.org'>b</a>"
    values = (SERIES[:40] * 20).round().astype(int)
    rows = [f"{date:%Y-%m}\t{value:,}\t{2 * value:,}" for date, value in values.items()]
    rows[14] = rows[14].rsplit("\t", 1)[0] + "\t"
    (tmp_path / "two.csv").write_text("\n".join([f"date\tfirst\t{hostile}", *rows]))
    dialog = dashboard.open().upload(tmp_path / "two.csv", use=False).page.get_by_role("dialog")
    expect(dialog.get_by_role("button", name="Use this series")).to_have_count(0)
    dashboard.press("Comma", dialog)
    dialog.get_by_label("type to search").first.fill("img")
    dashboard.page.get_by_role("option", name="img").click()
    expect(dialog.get_by_role("alert")).to_contain_text("gap at Mar 2001")
    dialog.get_by_text("Fill gaps with straight lines").click()
    dashboard.settle().press("Use this series")
    assert dashboard.plotted("trend", "Filled gap").to_dict() == {
        pd.Timestamp("2001-03-01"): pytest.approx(values.iloc[[13, 15]].mean() / 500)
    }
    expect(dashboard.box("Series")).to_have_value(hostile)
    assert dashboard.page.locator("img, a[href*=example]").count() == 0


def test_pasted_numbers_ask_for_their_dates(dashboard):
    dashboard.open().press("Upload or paste your own")
    dashboard.page.locator(".paste").evaluate(
        """(box, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }""",
        "\n".join(map(str, SERIES)),
    )
    dashboard.type("First period", "1980-04").choose("Frequency", "Quarterly").press("Use this series")
    data = dashboard.plotted("trend", "Data")
    assert (data.index[-1], data.iloc[-1]) == (pd.Timestamp("2020-01-01"), SERIES.iloc[-1])


def test_a_file_too_large_and_the_same_file_twice_both_get_an_answer(dashboard, tmp_path):
    path = tmp_path / "data.csv"
    with path.open("wb") as file:
        file.truncate(51 * 2**20)
    dashboard.open().upload(path, use=False)
    expect(dashboard.page.locator("#toast")).to_contain_text("the limit is 50 MB")
    dashboard.page.keyboard.press("Escape")
    for factor in (1, 2):
        (SERIES * factor).to_csv(path)
        assert dashboard.upload(path).plotted("trend", "Data").iloc[-1] == SERIES.iloc[-1] * factor


def test_downloads(dashboard):
    panel = dashboard.open("series=signal").panel("trend")
    files = dict(
        dashboard.download(panel.get_by_role("button", name=kind).click) for kind in ("PNG", "SVG", "CSV")
    )
    assert files["trendlab-trend.png"].startswith(b"\x89PNG")
    assert "Generated" in files["trendlab-trend.svg"].decode()
    assert panel.locator("h2").inner_text()[:30] in files["trendlab-trend.svg"].decode()
    table = pd.read_csv(io.BytesIO(files["trendlab-trend.csv"]), index_col=0, parse_dates=True)
    np.testing.assert_allclose(table["Henderson 13"][6:], filters.estimate(table.Data, "henderson")[6:])
    _, book = dashboard.download(lambda: dashboard.menu("Share", "Excel workbook"))
    assert pd.read_excel(io.BytesIO(book), "Estimates", engine="calamine")["Henderson 13"].iloc[
        -1
    ] == pytest.approx(table["Henderson 13"].iloc[-1])
    dashboard.menu("Share", "Python for this view")
    expect(dashboard.page.get_by_role("dialog")).to_contain_text("trendlab.Study(series, specs")
