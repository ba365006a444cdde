"""The main job, end to end: the plotted numbers against the library."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import app
import filters
import trendlab
from tests.browser.driver import TEXTBOOK
from tests.shared import shared_path

HOUSING = app.read("example:us-housing-starts")


def assert_plotted(line, expected, least=5):
    assert len(line) >= least
    np.testing.assert_allclose(line, expected[line.index], rtol=1e-9, atol=1e-9)


def check_four_views(dashboard, series, slot, spec):
    label = dashboard.card(slot).locator("h3").inner_text()
    vintages = filters.replay(series, spec, last=300)

    dashboard.view("Trend")
    assert_plotted(dashboard.plotted("trend", label), vintages.iloc[:, -1], 100)
    first = pd.Series({date: vintages.loc[date, date] for date in vintages.columns})
    assert_plotted(dashboard.plotted("first-final", f"{label}, first"), first, 100)

    dashboard.view("Gain and phase")
    gain, delay = (dashboard.plotted(panel, label) for panel in ("gain", "delay"))
    response = filters.frequency_response(spec, series, lengths=gain.index)
    assert_plotted(gain, response.gain, 200)
    assert_plotted(delay, response.delay, 20)
    assert_plotted(dashboard.plotted("weights", label), filters.filter_weights(spec, series))

    dashboard.view("Revisions")
    band = filters.trumpet(series, spec)
    for side in ("lower", "upper"):
        assert_plotted(dashboard.plotted("trumpet", f"{label}, {side}")[1:], band[side])
    if "revision-details" not in dashboard.settings:
        dashboard.switch("Show revisions by age, and the OECD's scorecard")
    assert_plotted(dashboard.plotted("by-age", label)[:5], filters.revisions(series, spec).mean_absolute)

    dashboard.view("Turning points").choose("Filter", label, dashboard.panel("odds"))
    peaks = dashboard.plotted("odds", "Odds: peak")
    assert_plotted(peaks[-12:], 100 * trendlab.odds(series, spec, last=12).peak)
    dashboard.segment("OECD triangle")
    turns = filters.turning_points(series, spec, last=300)
    traces = [trace for trace in dashboard.traces("history") if trace["name"].startswith(f"{label}, ")]
    # Each line is one track. It is level while the turn keeps its date, and steps when the date moves.
    drawn = set()
    for trace in traces:
        kind, xs, ys = trace["name"].removeprefix(f"{label}, ").split(", ")[0], trace["x"], trace["y"]
        for since, until, date, later in zip(xs, [*xs[1:], None], ys, [*ys[1:], None], strict=True):
            if since:
                shown = series[since : until if later == date else since].index
                drawn |= {(vintage, pd.Timestamp(date), kind) for vintage in shown}
    years = 25 if dashboard.settings.get("question") == "cycle" else 10
    first = max(series.index[-12 * years - 1], vintages.columns[0])
    every = set(zip(turns.vintage, turns.date, turns.kind, strict=True))
    # A track is drawn if its last date is in the years shown, so one may drift in or out of the first year.
    assert drawn and {each for each in every if each[1].year > first.year} <= drawn <= every


def test_upload_add_move_and_check_all_four_views(dashboard):
    path = shared_path("downloads/fred_unrate.csv")
    series = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]
    dashboard.open(TEXTBOOK).upload(path)
    expect(dashboard.page.locator("#series-facts")).to_contain_text("Jan 1948 to Feb 2017")

    dashboard.add_filter("RKHS kernel").slide("Length (bandwidth)", 2, dashboard.card(4))
    expect(dashboard.box("Length (bandwidth)", dashboard.card(4))).to_have_value("17")
    dashboard.slide("Forecast horizon", 3, dashboard.card(4))
    check_four_views(dashboard, series, 4, "rkhs:length=17,forecast=3")

    dashboard.type("λ", 1600).slide("λ", -5, dashboard.card(2))
    penalty = float(dashboard.box("λ").input_value())
    assert penalty == pytest.approx(1600 / 10**0.1, rel=0.02)
    assert float(dashboard.box("Cut-off").input_value()) == pytest.approx(
        np.pi / np.arcsin(penalty**-0.25 / 2), abs=0.01
    )
    check_four_views(dashboard, series, 2, f"hp:lambda={penalty}")

    dashboard.segment("Business cycle").slide("Shortest cycle", 3, dashboard.card(2))
    dashboard.type("Longest cycle", 96, dashboard.card(2))
    check_four_views(dashboard, series, 2, "cf:low=15,high=96")


def test_as_of_steps_back_and_plays_to_the_latest_date(dashboard):
    dashboard.open(TEXTBOOK).slide("As of", -9)
    for label, spec in (("Henderson 13", "henderson"), ("HP λ=3", "hp:cutoff=8.06")):
        line, expected = dashboard.plotted("trend", label), filters.estimate(HOUSING[:-9], spec)
        assert line.index.max() == HOUSING.index[-10]
        np.testing.assert_allclose(line, expected[line.index], rtol=1e-7)
    expect(dashboard.panel("trend").locator("h2")).to_contain_text(f"{HOUSING.index[-10]:%b %Y}")
    dashboard.press("Play or pause")
    expect(dashboard.page.locator("#as-of-date")).to_have_text(f"{HOUSING.index[-1]:%b %Y}")


def test_a_real_drag_ends_on_the_last_position(dashboard):
    thumb = dashboard.open().card(1).get_by_role("slider").first
    box, mouse = thumb.bounding_box(), dashboard.page.mouse
    mouse.move(box["x"] + 5, box["y"] + 5)
    mouse.down()
    mouse.move(box["x"] + 400, box["y"] + 5, steps=25)
    mouse.up()
    assert_plotted(
        dashboard.settle().plotted("trend", "Henderson 49"), filters.estimate(HOUSING, "henderson:length=49")
    )
    expect(dashboard.box("Length (bandwidth)", dashboard.card(1))).to_have_value("49")


def test_a_zoom_outlasts_a_parameter_but_not_a_change_of_years(dashboard):
    graph, mouse = dashboard.open().panel("trend").locator(".js-plotly-plot"), dashboard.page.mouse
    span, box = "(graph) => graph._fullLayout.xaxis.range", graph.bounding_box()
    whole = graph.evaluate(span)
    mouse.move(box["x"] + 300, box["y"] + 200)
    mouse.down()
    mouse.move(box["x"] + 600, box["y"] + 200, steps=4)
    mouse.up()
    dashboard.settle()
    zoomed = graph.evaluate(span)
    assert whole[0] < zoomed[0] < zoomed[1] < whole[1]
    assert len(dashboard.slide("Length (bandwidth)", 1, dashboard.card(1)).plotted("trend", "Henderson 15"))
    assert graph.evaluate(span) == zoomed
    dashboard.segment("25")
    assert graph.evaluate(span)[0] < whole[0]


def test_cards_are_duplicated_hidden_and_removed_up_to_eight(dashboard):
    dashboard.open()
    for _ in range(5):
        dashboard.press("Duplicate", dashboard.card(1))
    expect(dashboard.page.locator("#adding")).to_contain_text("Eight filters is the limit")
    dashboard.press("Hide", dashboard.card(2)).press("Remove", dashboard.card(5))
    names = {trace["name"] for trace in dashboard.traces("trend")}
    assert names == {"Data", "Polynomial 13 QL", *(f"Henderson 13 ({slot})" for slot in "14678")}


def test_bad_input_shows_on_its_card_and_an_emptied_box_returns_to_its_default(dashboard):
    dashboard.open(TEXTBOOK).type("Length (bandwidth)", "14")
    expect(dashboard.card(1).get_by_role("alert")).to_contain_text("odd whole number")
    assert len(dashboard.plotted("trend", "HP λ=3")) > 100
    dashboard.type("Length (bandwidth)", "")
    expect(dashboard.box("Length (bandwidth)")).to_have_value("13")
    dashboard.type("λ", "14,400")
    expect(dashboard.card(2).locator("h3")).to_have_text("HP λ=14,400")


def test_the_address_reopens_the_view_and_back_undoes_a_step(dashboard):
    dashboard.open(TEXTBOOK).type("Length (bandwidth)", "23").view("Gain and phase").type(
        "Future points known", 2
    )
    dashboard.page.wait_for_url("**q=2*")
    dashboard.page.reload()
    expected = filters.filter_weights("henderson:length=23", HOUSING, q=2)
    assert_plotted(dashboard.settle().plotted("weights", "Henderson 23"), expected)
    for _ in range(3):
        dashboard.page.go_back()
    expect(dashboard.box("Length (bandwidth)")).to_have_value("13")
    assert_plotted(
        dashboard.settle().plotted("trend", "Henderson 13"), filters.estimate(HOUSING, "henderson")
    )


def click_at(dashboard, panel, date, height):
    """On a chart whose x axis holds dates."""
    graph = dashboard.panel(panel).locator(".js-plotly-plot")
    graph.scroll_into_view_if_needed()
    position = graph.evaluate(
        """(graph, [date, height]) => {
            const {xaxis, yaxis} = graph._fullLayout;
            return {x: xaxis._offset + xaxis.d2p(date), y: yaxis._offset + yaxis.d2p(height)};
        }""",
        [date, height],
    )
    graph.hover(position=position)
    graph.locator(".hoverlayer :is(.legend, .hovertext)").first.wait_for()
    graph.click(position=position)
    return dashboard.settle()


def test_a_clicked_date_shows_its_revision_path_and_typed_values_redraw_the_fan(dashboard):
    click_at(dashboard.open("view=revisions"), "past", "2022-04-01", 1600)
    expect(dashboard.panel("path").locator(".chart")).to_be_in_viewport(ratio=0.9)
    path = filters.replay(HOUSING, "henderson", last=300).loc["2022-04-01"].dropna().reset_index(drop=True)
    assert_plotted(dashboard.plotted("path", "Henderson 13"), path)
    dashboard.type("Next figure", "1,100 1500")
    supposed = pd.concat([HOUSING, pd.Series([1100.0], [HOUSING.index[-1] + pd.offsets.MonthBegin()])])
    assert_plotted(
        dashboard.plotted("what-if", "Henderson 13, if 1,100"), filters.estimate(supposed, "henderson")
    )


def test_turning_points_of_the_phase_average_trend_are_clicked_in_and_out(dashboard):
    dashboard.open("question=cycle&cycle1=pat&vintages=30&start=1995")
    before = dashboard.plotted("turns-1", "Turning points")
    date = before.index[3]
    after = click_at(dashboard, "turns-1", f"{date:%Y-%m-%d}", before[date]).plotted(
        "turns-1", "Turning points"
    )
    assert after.index.tolist() == before.index.drop(date).tolist()
    label = dashboard.card(1).locator("h3").inner_text()
    assert_plotted(
        dashboard.plotted("turns-1", label), filters.estimate(HOUSING["1995":], dashboard.settings["cycle1"])
    )
    assert len(
        click_at(dashboard, "turns-1", f"{date:%Y-%m-%d}", 0).plotted("turns-1", "Turning points")
    ) == len(before)
    assert dashboard.press("Back to automatic").settings["cycle1"] == "pat"


def test_a_slow_filter_runs_behind_the_quick_ones_and_can_be_cancelled(dashboard):
    spec = "dfa:speed=6,terms=201"
    dashboard.page.goto(f"{dashboard.url}?series=us-petrol&trend1=henderson&trend2={spec}&vintages=1200")
    expect(dashboard.card(2).get_by_role("progressbar")).to_be_visible()
    expect(dashboard.panel("trend").locator(".legend")).to_contain_text("Henderson 53")
    dashboard.press("Cancel", dashboard.card(2))
    expect(dashboard.card(2)).to_contain_text("Cancelled")
    dashboard.page.get_by_text("Span and preparation").click()
    dashboard.type("Vintages replayed", 10).press("Run again", dashboard.card(2))
    expected = filters.estimate(app.read("example:us-petrol"), spec)
    assert_plotted(dashboard.plotted("trend", dashboard.card(2).locator("h3").inner_text()), expected)


def test_compare_scores_and_advice_adds_a_candidate(dashboard):
    dashboard.open(f"{TEXTBOOK}&view=compare&start=1995").switch("Without 2020")
    series, specs = HOUSING["1995":], ["henderson", "hp:cutoff=henderson", "moving-average:length=henderson"]
    error = filters.compare(series, specs, without_2020=True).error["henderson"]
    expect(dashboard.panel("scoreboard").get_by_role("row", name="Henderson 13")).to_contain_text(
        f"{error:.1f}"
    )
    dashboard.segment("Error").press("Add", dashboard.panel("advice"))
    advice = filters.advise(series, priority="error", without_2020=True).drop("henderson")
    assert dashboard.settings["trend4"] == advice.recommended.idxmax()


def test_one_click_adjusts_a_seasonal_series(dashboard):
    dashboard.open("series=us-drinks-sales").press("Adjust it")
    # The test for weekday effects finds some in this series.
    expected = filters.estimate(
        app.read("example:us-drinks-sales"), "henderson", adjust="each", trading_days=True
    )
    assert_plotted(dashboard.plotted("trend", "Henderson 13"), expected)
