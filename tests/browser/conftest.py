import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Dashboard, chromium_path
from tests.serving import Server


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """One on disk for all tests, since compiling the same scripts anew is half the time of opening a page."""
    if chromium_path() is None:
        reason = "Chromium is not on PATH. Install it, or set TRENDLAB_CHROMIUM."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        folder = tmp_path_factory.mktemp("profile")
        with playwright.chromium.launch_persistent_context(
            folder, executable_path=chromium_path()
        ) as context:
            yield context


@pytest.fixture
def browser(profile):
    return profile.browser


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running
        assert "Traceback" not in running.log, running.log


@pytest.fixture
def visit(profile):
    """Opens pages on any server, and checks afterwards that none logged an error or left its host."""
    opened = []

    def page_on(url, width=1440, color_scheme="light", permissions=()):
        """A new tab, with nothing that an earlier one stored."""
        page, origin = profile.new_page(), "{}://{}".format(*urlsplit(url))
        stores = {"origin": origin, "storageTypes": "cookies,local_storage,indexeddb"}
        profile.new_cdp_session(page).send("Storage.clearDataForOrigin", stores)
        page.set_viewport_size({"width": width, "height": 900})
        page.emulate_media(color_scheme=color_scheme)
        profile.clear_permissions()
        if permissions:
            profile.grant_permissions(permissions)
        opened.append(Dashboard(page, url))
        return opened[-1]

    yield page_on
    for dashboard in opened:
        dashboard.page.close()
    assert [error for dashboard in opened for error in dashboard.errors] == []
    assert [url for dashboard in opened for url in dashboard.foreign_requests] == []


@pytest.fixture
def dashboard(visit, server):
    return visit(server.url)
