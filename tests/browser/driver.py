"""Drives the dashboard as a person would, and reads back what is plotted."""

import html
import os
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

expect.set_options(timeout=20_000)
# Longer than the pause after which a box reports what was typed.
TYPING_PAUSE_MS = 550
# For tests that need a λ to move, or a filter that is never revised.
TEXTBOOK = "trend1=henderson&trend2=hp:cutoff=henderson&trend3=moving-average:length=henderson"


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("TRENDLAB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def serious_violations(page, within=None):
    """What axe-core rates serious or critical, on the whole page or `within` a selector."""
    found = Axe().run(page, within).response["violations"]
    return [
        (item["id"], item["nodes"][0]["html"][:200])
        for item in found
        if item["impact"] in ("serious", "critical")
    ]


class Dashboard:
    """Records console errors and requests to other hosts; the `dashboard` fixture fails on any."""

    def __init__(self, page, url):
        self.page, self.url = page, url
        self.errors, self.requests = [], []
        page.set_default_timeout(30_000)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", lambda request: self.requests.append(request.url))

    @property
    def foreign_requests(self):
        own = urlsplit(self.url).netloc
        return [url for url in self.requests if url.startswith("http") and urlsplit(url).netloc != own]

    @property
    def settings(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def open(self, query=""):
        self.page.goto(f"{self.url}?{query}")
        return self.settle()

    def settle(self):
        """Until nothing is on its way and every chart shows its figure."""
        self.page.wait_for_timeout(100)
        self.page.wait_for_function(
            """() => document.body.dataset.busy === "false" && !document.body.dataset.reading
                && [...document.querySelectorAll(".chart")].every(
                    (chart) => chart.querySelector(".main-svg")
                        && !chart.querySelector(".dash-graph--pending"))"""
        )
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 80)))")
        return self

    def view(self, title):
        self.page.get_by_role("link", name=title, exact=True).click()
        return self.settle()

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def menu(self, button, item):
        self.page.get_by_role("button", name=button).click()
        self.page.get_by_role("menuitem", name=item).first.click()
        return self.settle()

    def add_filter(self, title):
        self.press("Add a filter")
        self.page.locator(".filter-entry", has=self.page.get_by_text(title, exact=True)).click()
        return self.settle()

    def card(self, slot):
        return self.page.locator(f"#card-{slot}")

    def panel(self, name):
        return self.page.locator(f"#panel-{name}")

    def box(self, label, within=None):
        return (within or self.page).locator(f'input[aria-label="{label}"]')

    def type(self, label, text, within=None):
        self.box(label, within).fill(str(text))
        self.page.wait_for_timeout(TYPING_PAUSE_MS)
        self.box(label, within).blur()
        return self.settle()

    def slide(self, label, steps, within=None):
        thumb = (within or self.page).get_by_role("slider", name=label, exact=True)
        for _ in range(abs(steps)):
            thumb.press("ArrowRight" if steps > 0 else "ArrowLeft")
            self.page.wait_for_timeout(30)
        return self.settle()

    def choose(self, label, option, within=None):
        self.box(label, within).click()
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def segment(self, text, within=None):
        (within or self.page).locator(".choice").get_by_text(text, exact=True).click()
        return self.settle()

    def switch(self, label, within=None):
        self.box(label, within).press("Space")
        return self.settle()

    def give_file(self, path, click):
        """`click` opens the browser's file chooser."""
        with self.page.expect_file_chooser() as chooser:
            click()
        chooser.value.set_files(path)
        self.page.wait_for_timeout(200)
        return self.settle()

    def upload(self, path, use=True):
        self.press("Upload or paste your own")
        self.give_file(path, self.page.get_by_role("button", name="file").last.click)
        return self.press("Use this series") if use else self

    def download(self, click):
        with self.page.expect_download() as started:
            click()
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def traces(self, panel):
        script = "(graph) => graph.data.map(({name, x, y}) => ({name, x, y}))"
        return self.panel(panel).locator(".js-plotly-plot").evaluate(script)

    def plotted(self, panel, name):
        """All the points of the traces of this name, by x; dates become timestamps."""
        points = {
            x: y
            for trace in self.traces(panel)
            if html.unescape(trace["name"] or "") == name
            for x, y in zip(trace["x"], trace["y"], strict=True)
            if x is not None and y is not None
        }
        assert points, f"No '{name}' among {[trace['name'] for trace in self.traces(panel)]}"
        line = pd.Series(points, dtype=np.float64)
        return line.set_axis(pd.to_datetime(line.index)) if isinstance(line.index[0], str) else line
