"""From a raw upload to an adjusted series, by the buttons that the page offers."""

import re

from tests.browser.driver import serious_violations
from tests.filters.working_days import plain_months, with_weekdays


def test_adjusting_asks_for_the_country_and_shows_its_work(dashboard, tmp_path):
    data = with_weekdays(plain_months()).to_pandas().rename("output")
    data["2015-05-01"] *= 0.7
    data.to_csv(tmp_path / "raw.csv")
    page = dashboard.open("view=trend&trend1=henderson").upload(tmp_path / "raw.csv").press("Adjust it").page
    page.get_by_label("Country").select_option(label="Germany")
    dashboard.settle().press("Show the work")
    assert dashboard.settings.items() >= {"adjust": "each", "trading-days": "true", "holidays": "DE"}.items()
    told = re.search(r"A working day adds ([\d.]+)%", dashboard.panel("adjustment").inner_text())
    assert abs(float(told[1]) - 2.52) < 0.2
    assert not serious_violations(page, "#panel-adjustment")

    for shocks in ("outlier:2015-05", None):
        page.get_by_role("checkbox", name="May 2015").click()
        assert dashboard.settle().settings.get("shocks") == shocks

    (tmp_path / "days.csv").write_text("day\n2010-03-15\n2012-07-16\n")
    page.get_by_text("Span and preparation").click()
    dashboard.give_file(tmp_path / "days.csv", page.get_by_role("button", name="Holidays from a file").click)
    assert dashboard.settings["holidays"] == "DE 2010-03-15 2012-07-16"


def test_the_tiles_adjust_as_a_series_own_view_does(dashboard, tmp_path):
    data = with_weekdays(plain_months()).to_pandas()
    data.to_frame("a").assign(b=data + 5, c=data * 2).to_csv(tmp_path / "raw.csv")
    dashboard.open("trend1=henderson").upload(tmp_path / "raw.csv").view("Many series")
    own = dashboard.press("Adjust this series").settings
    assert [value for key, value in own.items() if key.endswith("-adjust")] == ["each"]
    assert [value for key, value in own.items() if key.endswith("-trading-days")] == ["true"]
    shared = dashboard.press("Adjust every series").settings
    assert shared.items() >= {"adjust": "each", "trading-days": "true"}.items()
