import math

import pytest
from playwright.sync_api import expect

from tests.browser.driver import serious_violations
from tests.browser.test_update import reopened

pytestmark = pytest.mark.slow


def tea(at):
    return round(100 + at / 3 + 4 * math.sin(at / 2), 1)


def shop(path, months, above=""):
    """Its dates are in a spelling that Trendlab does not know."""
    rows = [
        f"P{18 + at // 12}.{at % 12 + 1:02};{at % 5};{tea(at)};{tea(at + 7) + 50}" for at in range(months)
    ]
    path.write_text(
        "\n".join([f"{above}Sales of an invented shop", "", "Period;Code;Tea;Rope", *rows, "", "Source: us"])
    )
    return path


def drag(dashboard, first, last):
    dashboard.page.locator(f"#cell-{first}").hover()
    dashboard.page.mouse.down()
    dashboard.page.locator(f"#cell-{last}").hover()
    dashboard.page.mouse.up()
    dashboard.settle()


def by_mouse(dashboard, top=4):
    for first, last in (
        (f"A{top}", f"A{top + 2}"),
        (f"C{top}", f"D{top + 1}"),
        (f"C{top - 1}", f"D{top - 1}"),
    ):
        drag(dashboard, first, last)
    dashboard.type("Pattern of the dates", "P%y.%m", dashboard.page.get_by_role("dialog"))


def by_keyboard(dashboard):
    dashboard.page.get_by_role("dialog").get_by_role("button", name="Dates").press("Enter")
    moves = ("Down Down Down +Down", "Up Right Right +Right", "Up +Left")
    for keys in moves:
        for key in keys.split():
            dashboard.page.keyboard.press(f"{'Shift+' * key.startswith('+')}Arrow{key.lstrip('+')}")
        dashboard.page.keyboard.press("Enter")
        dashboard.settle()
    dashboard.type("Pattern of the dates", "P%y.%m", dashboard.page.get_by_role("dialog"))


@pytest.mark.parametrize("point", [by_mouse, by_keyboard])
def test_a_refused_file_is_pointed_at_saved_and_updated(dashboard, tmp_path, point):
    page, path, saved = dashboard.page, tmp_path / "shop.csv", tmp_path / "work.json"
    dashboard.open().upload(shop(path, 40), use=False)
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("alert")).to_contain_text("point at the cells")
    point(dashboard)
    for label, cells in {"Dates": "A4:A", "Values": "C4:D", "Names": "C3:D3"}.items():
        expect(dashboard.box(label)).to_have_value(cells)
    expect(dialog).to_contain_text("Monthly, Jan 2018 to Apr 2021: 40 observations")
    assert dashboard.plotted("preview", "Value").tolist() == list(map(tea, range(40)))
    assert serious_violations(page, "[role=dialog]") == []
    dashboard.press("Use this series")
    saved.write_bytes(dashboard.download(lambda: dashboard.menu("Share", "Save workspace"))[1])

    reopened(dashboard.open(), saved).upload(shop(path, 41), use=False)
    expect(page.locator("#changes-title")).to_contain_text("Apr 2021")
    assert page.evaluate("trendlab.workspace().data.values") == list(map(tea, range(41)))
    if point is by_mouse:
        dashboard.upload(shop(path, 42, "Revised\n"), use=False)
        expect(dialog).to_contain_text("moved")
        by_mouse(dashboard, top=5)
        dashboard.press("Update")
        assert page.evaluate("trendlab.workspace().data.values") == list(map(tea, range(42)))


def test_a_file_of_many_series_and_a_second_series(dashboard, tmp_path):
    page, path = dashboard.page, shop(tmp_path / "shop.csv", 60)
    dashboard.open("view=many").give_file(path, page.get_by_role("button", name="Choose a file").click)
    by_mouse(dashboard.press("Point at the cells"))
    dashboard.press("Use all the series")
    expect(dashboard.panel("many")).to_contain_text("2 ")
    assert dashboard.settings["many-read-values"] == "C4:D"

    dashboard.give_file(
        shop(path, 61, "Revised\n"), page.get_by_role("button", name="Update with a new").click
    )
    expect(page.get_by_role("dialog")).to_contain_text("may have moved")
    by_mouse(dashboard.press("Point at the cells", page.get_by_role("dialog")), top=5)
    dashboard.press("Update with these series")
    expect(page.locator("#view")).to_contain_text("Jan 2023")

    dashboard.open().give_file(
        shop(path, 60), lambda: page.evaluate("trendlab.actions['reference-file']('second')")
    )
    by_mouse(dashboard)
    dashboard.press("Use as the second series")
    assert page.evaluate("trendlab.workspace().second.values") == list(map(tea, range(60)))
