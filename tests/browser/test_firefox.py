"""The main paths in Firefox. Playwright drives only its own build of it, so these tests use Selenium."""

import io
import os
import shutil
import socket

import numpy as np
import pandas as pd
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import trendlab
from app.pages import views
from tests.samples import wavy

pytestmark = pytest.mark.slow

EXAMPLE = "example:us-industrial-production"
QUERY = "series=us-industrial-production&trend1=henderson&log=false"
SETTLED = """return document.body.dataset.busy === "false" && !document.body.dataset.reading
    && [...document.querySelectorAll(".chart")].every(
        (chart) => chart.querySelector(".main-svg") && !chart.querySelector(".dash-graph--pending"))"""
# WebDriver cannot work a file chooser. It can type a path into the input, once that is in the page.
KEEP_FILE_INPUT = """HTMLInputElement.prototype.click = function () {
    this.id = "chosen-file";
    document.body.append(this);
}"""


class Firefox:
    def __init__(self, driver, url, downloads):
        self.driver, self.url, self.downloads = driver, url, downloads

    def until(self, condition):
        return WebDriverWait(self.driver, 60, poll_frequency=0.1).until(lambda _: condition())

    def find(self, selector, by=By.CSS_SELECTOR):
        return self.until(
            lambda: next(
                (each for each in self.driver.find_elements(by, selector) if each.is_displayed()), None
            )
        )

    def settle(self):
        self.driver.execute_async_script("setTimeout(arguments[0], 200)")
        self.until(lambda: self.driver.execute_script(SETTLED))
        return self

    def open(self, query):
        self.driver.get(f"{self.url}?{query}")
        return self.settle()

    def press(self, text, within=""):
        self.find(f"{within}//button[normalize-space()='{text}' or @aria-label='{text}']", By.XPATH).click()
        return self.settle()

    def slider(self, label):
        return self.find(f'[role="slider"][aria-label="{label}"], [type="range"][aria-label="{label}"]')

    def plotted(self, name):
        """The points of the main chart's traces of this name."""
        traces = self.driver.execute_script(
            """return document.querySelector("#panel-trend .js-plotly-plot").data
                .filter(({name}) => name === arguments[0]).map(({x, y}) => [[...x], [...y]])""",
            name,
        )
        line = pd.Series({x: y for trace in traces for x, y in zip(*trace, strict=True) if y is not None})
        assert len(line) > 100, name
        return line.set_axis(pd.to_datetime(line.index)).astype(float)

    def downloaded(self, name):
        path = self.downloads / name
        self.until(lambda: path.exists() and path.stat().st_size and not any(self.downloads.glob("*.part")))
        return path.read_bytes()


@pytest.fixture(scope="module")
def running(server, tmp_path_factory):
    folder = os.environ.get("TRENDLAB_FIREFOX")
    program, geckodriver = (shutil.which(name, path=folder) for name in ("firefox", "geckodriver"))
    if not program or not geckodriver:
        reason = (
            "Firefox and geckodriver are not on PATH. Install them, or set TRENDLAB_FIREFOX to their folder."
        )
        (pytest.fail if folder else pytest.skip)(reason)
    downloads = tmp_path_factory.mktemp("downloads")
    with socket.socket() as dead_end, pytest.MonkeyPatch.context() as patch:
        # Given the driver's path, Selenium does not start the manager that downloads and sends statistics.
        patch.setenv("SE_OFFLINE", "true")
        patch.setenv("SE_AVOID_STATS", "true")
        dead_end.bind(("127.0.0.1", 0))
        options = webdriver.FirefoxOptions()
        options.binary_location = program
        options.enable_bidi = True
        options.add_argument("--headless")
        options.preferences.update(
            {"browser.download.folderList": 2, "browser.download.dir": str(downloads)}
            | {"browser.download.alwaysOpenPanel": False}
            # Firefox's own calls to other hosts end at a proxy that never listens. Loopback bypasses it.
            | {"network.proxy.type": 1, "network.proxy.failover_direct": False, "network.dns.disabled": True}
            | {"network.proxy.allow_bypass": False}
            | {f"network.proxy.{kind}": "127.0.0.1" for kind in ("http", "ssl")}
            | {f"network.proxy.{kind}_port": dead_end.getsockname()[1] for kind in ("http", "ssl")}
        )
        with webdriver.Firefox(options, webdriver.FirefoxService(geckodriver)) as driver:
            driver.set_window_size(1440, 1000)
            yield Firefox(driver, server.url, downloads)


@pytest.fixture
def firefox(running):
    """Checks afterwards that no script failed."""
    errors, script = [], running.driver.script
    thrown = script.add_javascript_error_handler(lambda entry: errors.append(entry.text))
    logged = script.add_console_message_handler(
        lambda entry: entry.level == "error" and errors.append(entry.text)
    )
    yield running
    script.remove_javascript_error_handler(thrown)
    script.remove_console_message_handler(logged)
    assert errors == []


def assert_is_estimate(line, data, spec):
    expected = trendlab.estimate(data, spec)
    assert line.index[-1] == expected.index[-1]
    np.testing.assert_allclose(line, expected[line.index], rtol=1e-6)


def test_every_view_draws_within_the_window(firefox):
    firefox.open(QUERY)
    shown = set()
    for view in views().values():
        firefox.find(view.title, By.LINK_TEXT).click()
        shown.add(firefox.settle().find("#view").text)
        assert firefox.find('a[aria-current="page"]').text == view.title
        assert firefox.driver.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    assert len(shown - {""}) == len(views())


def test_a_slider_follows_the_keys_and_the_mouse(firefox):
    firefox.open(QUERY).slider("Length (bandwidth)").send_keys(Keys.ARROW_RIGHT)
    assert_is_estimate(firefox.settle().plotted("Henderson 15"), EXAMPLE, "henderson:length=15")

    ActionChains(firefox.driver).drag_and_drop_by_offset(
        firefox.slider("Length (bandwidth)"), 40, 0
    ).perform()
    length = int(firefox.settle().find('input[aria-label="Length (bandwidth)"]').get_property("value"))
    assert length > 15
    assert_is_estimate(firefox.plotted(f"Henderson {length}"), EXAMPLE, f"henderson:length={length}")


def test_as_of_shows_the_estimate_from_the_data_of_the_time(firefox):
    firefox.open(f"{QUERY}&asof=2009-03-01").press("One month earlier")
    firefox.slider("As of").send_keys(Keys.ARROW_LEFT)
    assert firefox.settle().find("#as-of-date").text == "Jan 2009"
    assert_is_estimate(firefox.plotted("Henderson 13"), trendlab.read(EXAMPLE)[:"2009-01"], "henderson")


def test_an_uploaded_series_is_drawn_and_downloaded(firefox, tmp_path):
    series = wavy().to_pandas().round(3).rename("Aufträge")
    series.to_csv(tmp_path / "orders.csv")
    firefox.open(QUERY).press("Upload or paste your own").driver.execute_script(KEEP_FILE_INPUT)
    firefox.find("//*[@role='dialog']//button[contains(., 'file')]", By.XPATH).click()
    firefox.find("#chosen-file").send_keys(str(tmp_path / "orders.csv"))
    assert_is_estimate(firefox.press("Use this series").plotted("Henderson 13"), series, "henderson")

    for kind in ("CSV", "PNG"):
        firefox.press(kind, within="//*[@id='panel-trend']")
    table = pd.read_csv(io.BytesIO(firefox.downloaded("trendlab-trend.csv")), index_col=0, parse_dates=True)
    np.testing.assert_allclose(table["Data"], series[table.index])
    assert_is_estimate(table["Henderson 13"].dropna(), series, "henderson")
    assert firefox.downloaded("trendlab-trend.png").startswith(b"\x89PNG")
