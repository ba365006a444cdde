"""Renews the pictures in `docs/images/`. Run `python -m benchmarks.screenshots`."""

from __future__ import annotations

from pathlib import Path

from playwright.sync_api import FloatRect, Page, sync_playwright

from tests.browser.driver import Dashboard, chromium_path
from tests.serving import Server

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "images"
QUERIES = {
    "trend": "asof=2022-09-01&years=2",
    "gain": "view=gain",
    "revisions": "view=revisions",
    "turns": "view=turns",
    "compare": "view=compare&series=us-industrial-production",
    "brief": "view=brief",
    "learn": "view=learn&lesson=gain",
    "many": "view=many",
}
#: The README's three charts are cut to these panels, so that they can be read at a third of a page's width.
PANELS = {"gain": ("gain", "delay"), "revisions": ("trumpet",), "turns": ("history",)}


def _area(page: Page, panels: tuple[str, ...]) -> FloatRect:
    first, last = (page.locator(f"#panel-{name}").bounding_box() for name in (panels[0], panels[-1]))
    return {**first, "width": last["x"] + last["width"] - first["x"]}


if __name__ == "__main__":
    with Server() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        for name, query in QUERIES.items():
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            Dashboard(page, server.url).open(query)
            page.screenshot(
                path=FOLDER / f"{name}.png", clip=_area(page, PANELS[name]) if name in PANELS else None
            )
            page.close()
