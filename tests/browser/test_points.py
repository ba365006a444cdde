"""Clicks on a point that pick a cycle or set a parameter."""

import pytest

import trendlab

_WHERE = """(graph, at) => {
    const box = graph.getBoundingClientRect();
    const [{xaxis, yaxis}, {x, y}] = [graph._fullLayout, graph._fullData[0]];
    const index = x.findIndex((each) => Math.abs(each - at) < 1e-9);
    return [box.x + xaxis._offset + xaxis.d2p(at), box.y + yaxis._offset + yaxis.d2p(y[index])];
}"""


def click(dashboard, panel, x):
    place = dashboard.panel(panel).locator(".js-plotly-plot").evaluate(_WHERE, x)
    dashboard.page.mouse.move(*place)
    dashboard.page.wait_for_selector(f"#panel-{panel} .hoverlayer > *", state="attached")
    before = dashboard.page.url
    dashboard.page.mouse.click(*place)
    dashboard.page.wait_for_function("(before) => location.href !== before", arg=before)
    return dashboard.settle()


@pytest.mark.slow
def test_a_click_on_the_gain_reads_that_cycle_and_one_on_a_sweep_sets_the_parameter(dashboard):
    dashboard.open("series=us-housing-starts&trend1=henderson&view=gain&axis=frequency&advice-paused=true")
    assert click(dashboard, "gain", 1 / 6).settings["wave"] == "6"
    dashboard.type("One cycle", 9.5)
    exact = trendlab.frequency_response("henderson", "example:us-housing-starts", q=0, lengths=[9.5])
    assert f"{exact['gain'].item():.4f}" in dashboard.panel("wave").inner_text()
    dashboard.press("Sweep Length (bandwidth)")
    assert click(dashboard, "sweep", 23).settings["trend1"] == "henderson:length=23"
    assert dashboard.box("Length (bandwidth)").input_value() == "23"
    assert "sweep" not in dashboard.press("Close the sweep").settings
