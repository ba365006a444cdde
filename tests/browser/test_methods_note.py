import io

import lxml.html
import pandas as pd

import trendlab
from tests.panels import panel, written

SPECS = ["henderson", "cascade"]
QUERY = "&".join(f"trend{slot}={spec}" for slot, spec in enumerate(SPECS, 1))


def note(dashboard, title):
    dashboard.menu("Share", "Methods note")
    dashboard.page.get_by_label("Title (optional)").fill(title)
    name, content = dashboard.download(dashboard.page.get_by_role("button", name="Page (.html)").click)
    assert name == "trendlab-methods-note.html"
    return lxml.html.fromstring(content)


def test_share_writes_the_note_of_a_series_with_the_users_title(dashboard):
    dashboard.open(f"{QUERY}&asof=2008-10-01&years=2")
    found = note(dashboard, "Which <trend>?")
    assert found.findtext(".//h1") == dashboard.settings["note-title"] == "Which <trend>?"
    finding = trendlab.Study("example:us-housing-starts", SPECS).table("lags").attrs["finding"]
    assert finding in found.text_content()


def test_many_series_pools_on_demand_and_writes_the_note_of_its_file(dashboard, tmp_path):
    path = written(panel(3, 130), tmp_path / "shops.csv")
    dashboard.open(f"view=many&many-show=scores&{QUERY}")
    dashboard.give_file(path, dashboard.page.get_by_role("button", name="Choose a file").click)
    dashboard.switch("Pool the turns and revisions of all the series")
    lags, expected = dashboard.panel("many-pooled-lags"), trendlab.Study(path, SPECS).table("lags")
    _, content = dashboard.download(lags.get_by_role("button", name="CSV: Lags").click)
    assert pd.read_csv(io.BytesIO(content))["turns"].tolist() == expected["turns"].tolist()
    found = note(dashboard, "Shops")
    assert expected.attrs["finding"] in found.text_content()
    assert found.find(".//pre").text_content().startswith("trendlab report shops.csv -f henderson -f cascade")
