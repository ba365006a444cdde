"""Reference dates and a second series, from files."""

import numpy as np
import pandas as pd


def test_own_dates_and_a_second_series_from_the_same_file(dashboard, tmp_path):
    walk = 100 + np.random.default_rng(7).normal(size=163).cumsum()
    dates = pd.date_range("1980", periods=160, freq="QS", name="date")
    pd.DataFrame({"orders": walk[3:], "output": walk[:-3]}, dates).to_csv(tmp_path / "both.csv")
    (tmp_path / "turns.csv").write_text("date,turn\n2001-04-01,peak\n2002-01-01,trough\n2019-01-01,peak\n")
    page = dashboard.open("question=cycle&cycle1=hp&view=turns").upload(tmp_path / "both.csv").page
    dashboard.press("Second series from this file")
    page.select_option("#second-choice", index=1)
    dashboard.press("Use as the second series")
    dashboard.give_file(
        tmp_path / "turns.csv", page.get_by_role("button", name="Reference dates from a file").click
    )
    assert page.inner_text("#lead-title") == "Orders leads output by 3 quarters"

    name, content = dashboard.download(lambda: dashboard.menu("Share", "Save workspace"))
    (tmp_path / name).write_bytes(content)
    page.evaluate("sessionStorage.clear()")
    dashboard.open()
    dashboard.give_file(tmp_path / name, lambda: dashboard.menu("Share", "Open workspace"))
    assert page.inner_text("#lead-title") == "Orders leads output by 3 quarters"

    def shaded():
        chart = dashboard.panel("trend").locator(".js-plotly-plot")
        return chart.evaluate("(graph) => graph.layout.shapes.filter(({name}) => name).map(({x1}) => x1)")

    dashboard.view("Trend")
    assert shaded() == ["2002-01-01", "2019-10-01"]
    dashboard.slide("As of", -4)
    assert shaded() == ["2002-01-01"]
