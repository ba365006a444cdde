"""What a user waits for, in Chromium, beside a bare Dash app."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.timing.job import POINTS, VINTAGES, Row, duration
from tests.browser.driver import chromium_path
from tests.serving import Server

_FILTERS = "trend1=henderson&trend2=hp:cutoff=henderson&trend3=moving-average:length=henderson"
_QUERY = f"?series=signal&signal-months={POINTS}&vintages={VINTAGES}&{_FILTERS}"
_BARE = (sys.executable, "-m", "benchmarks.timing.bare")
_STARTS, _STEPS, _PAUSE_MS = 5, 11, 200
# The odds are those of one filter: the one whose λ moves.
_VIEWS = {
    "Trend": "trend",
    "Gain and phase": "gain",
    "Revisions": "revisions",
    "Turning points": "turns&odds-filter=2",
}
_LINE = ".js-plotly-plot .scatterlayer .js-line"
# From a key press on a slider to the frame after the last chart with any part in sight has been plotted
# anew. A task of top priority, posted as a frame begins, runs as soon as it has been painted.
_STEP = """async (thumb, key) => {
    const paints = [];
    const painted = () => requestAnimationFrame(() =>
        scheduler.postTask(() => paints.push(performance.now()), {priority: "user-blocking"}));
    // The odds may arrive after the history, and are left out.
    const graphs = [...document.querySelectorAll(".js-plotly-plot:not(.slow *)")]
        .filter((graph) => graph.getBoundingClientRect().top < innerHeight);
    const pause = (ms) => new Promise((done) => setTimeout(done, ms));
    for (const graph of graphs) graph.on("plotly_afterplot", painted);
    performance.clearResourceTimings();
    await pause(Math.random() * 17);
    const started = performance.now();
    thumb.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true, cancelable: true}));
    const waiting = () => !paints.length && performance.now() - started < 3000;
    do await pause(250); while (waiting() || document.body.dataset.busy === "true");
    await pause(100);
    for (const graph of graphs) graph.removeListener("plotly_afterplot", painted);
    // A step that changes no chart paints nothing, and is left out.
    if (!paints.length) return [NaN, NaN, NaN];
    const [call] = performance.getEntriesByType("resource").filter((each) => each.initiatorType === "fetch");
    // A step that was drawn ahead waits for no request.
    const painting = Math.max(...paints);
    const waited = call?.responseEnd < painting;
    const marks = [waited ? call.startTime : started, waited ? call.responseEnd : started, painting];
    return marks.map((mark) => (mark - started) / 1000);
}"""
# The longest time between two dates on screen. Play aims at 0.18 s, and half a second counts as a stall.
_STALL = 0.5
_PLAY = """async () => {
    const times = [performance.now()];
    new MutationObserver(() => times.push(performance.now()))
        .observe(document.getElementById("as-of-date"), {characterData: true, subtree: true});
    document.querySelector("#as-of [data-action=play]").click();
    do await new Promise((done) => setTimeout(done, 250)); while (document.body.dataset.playing);
    return Math.max(...times.slice(1).map((time, at) => time - times[at])) / 1000;
}"""


def rows() -> Iterator[Row]:
    with sync_playwright() as playwright, Server(_BARE) as bare, Server() as server:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        plain = _opened(browser, bare.url)
        for title, view in _VIEWS.items():
            with _opened(browser, f"{server.url}{_QUERY}&view={view}") as page:
                page.wait_for_selector("body[data-busy=false]")
                yield _in_turn(f"Parameter change: {title}", page, plain, "λ", "ArrowRight", 2)
                yield _in_turn(f'A step of "As of": {title}', page, plain, "As of", "ArrowLeft", 1)
                yield _playing(f"Longest pause in play: {title}", page)


def start_rows() -> Iterator[Row]:
    with sync_playwright() as playwright:
        yield _start(playwright.chromium.launch(executable_path=chromium_path()))


def _opened(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(address, wait_until="commit")
    page.wait_for_function("(line) => document.querySelector(line)", arg=_LINE)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return page


def _step(page: Page, slider: str | None, key: str) -> list[float]:
    """Seconds until the request left, its reply came, and every chart in sight was painted."""
    thumb = page.get_by_role("slider", name=slider, exact=True).first
    thumb.focus()
    page.wait_for_timeout(_PAUSE_MS)
    return list(thumb.evaluate(_STEP, key))


def _in_turn(job: str, page: Page, plain: Page, slider: str, key: str, most: float) -> Row:
    """So that a slow spell of the machine falls on both."""
    steps = []
    for _ in range(_STEPS):
        own = _step(page, slider, key)
        steps.append((own, _step(plain, None, "ArrowRight")))
    ours, theirs = np.nanmedian(steps, axis=0)
    for name, (sent, answered, painted) in ((job, ours), ("Bare app", theirs)):
        parts = map(duration, (sent, answered - sent, painted - answered))
        print("{}: {} to send, {} to reply, {} to paint".format(name, *parts), file=sys.stderr)
    return _beside(job, ours[2], theirs[2], most)


def _playing(job: str, page: Page) -> Row:
    """From where the steps left "As of" to the latest date."""
    pause = float(page.evaluate(_PLAY))
    return Row(job, duration(pause), "", "", duration(_STALL), pause <= _STALL)


def _start(browser: Browser) -> Row:
    def once(server: Server, query: str) -> float:
        started = time.perf_counter()
        with server:
            listening = time.perf_counter() - started
            page = _opened(browser, server.url + query)
            painted = time.perf_counter() - started
            page.close()
        print(
            f"{server.command[2]}: listening at {listening:.2f} s, painted at {painted:.2f} s",
            file=sys.stderr,
        )
        return painted

    pairs = [(once(Server(), _QUERY), once(Server(_BARE), "")) for _ in range(_STARTS)]
    ours, theirs = np.median(pairs, axis=0)
    return _beside("Start to first painted chart", ours, theirs, 2)


def _beside(job: str, ours: float, theirs: float, most: float) -> Row:
    against, ratio = f"{duration(theirs)}, bare Dash app", ours / theirs
    return Row(job, duration(ours), against, f"{ratio:.2f}× the time", f"{most:g}×", ratio <= most)
