"""A chart that is redrawn in place must be the one that Plotly would draw from nothing."""

import pytest

SIGNAL = "series=signal&signal-months=240&vintages=80&trend1=henderson&trend2=hp:lambda=200&trend3=cascade"
MARK = "() => document.querySelectorAll('.js-plotly-plot').forEach((graph) => graph.marked = graph._fullData)"
# Plotly makes `_fullData` anew whenever it lays a figure out.
IN_PLACE = "(graph) => graph.marked === graph._fullData"
PICTURES = """async (graph) => {
    const picture = (plot) => [...plot.querySelectorAll(".main-svg :is(path, text, rect, g[transform])")]
        .filter((node) => !node.closest("defs, .hoverlayer, .draglayer"))
        .map((node) => [
            ...["d", "transform", "x", "y", "width"].map((name) => node.getAttribute(name)),
            ...["stroke", "strokeWidth", "strokeDasharray", "fill", "opacity"].map((key) => node.style[key]),
            node.matches("text") && node.textContent,
        ].join(" ").replace("scale(1,1)", ""));
    const fresh = document.body.appendChild(document.createElement("div"));
    const {data, layout} = trendlab.themed(trendlab.shown(JSON.parse(graph.parentNode.id))).figure;
    const {width, height} = graph._fullLayout;
    await Plotly.newPlot(fresh, data, {...layout, width, height}, {displayModeBar: false});
    const both = [graph, fresh].map((plot) => [picture(plot), plot.data.map(({name, x, y}) => [name, x, y])]);
    fresh.remove();
    return both;
}"""


def graph(dashboard, panel):
    return dashboard.panel(panel).locator(".js-plotly-plot")


def assert_true_picture(dashboard, panel):
    shown, fresh = graph(dashboard, panel).evaluate(PICTURES)
    assert len(shown[0]) > 20
    # Ticks that outlast a redrawing keep their places in the document.
    assert not set(shown[0]) ^ set(fresh[0]), panel
    assert shown[1] == fresh[1], panel


@pytest.mark.parametrize(
    ("view", "panels"),
    [
        ("gain&gain-details=true", ["gain", "delay", "weights", "implied", "convergence"]),
        ("revisions&revision-details=true", ["trumpet", "what-if", "past", "path", "by-age"]),
        ("turns&odds-filter=2&odds-details=true", ["history", "odds-record", "odds"]),
    ],
)
def test_a_parameter_redraws_charts_in_place(dashboard, view, panels):
    dashboard.open(f"{SIGNAL}&view={view}").page.evaluate(MARK)
    before = dashboard.traces(panels[0])
    dashboard.slide("λ", 3)
    assert dashboard.traces(panels[0]) != before
    assert graph(dashboard, panels[0]).evaluate(IN_PLACE)
    for panel in panels:
        assert_true_picture(dashboard, panel)


def test_the_history_is_true_after_its_scale_has_changed(dashboard):
    dashboard.open(
        "series=signal&signal-months=600&vintages=200&trend1=henderson&trend2=hp:lambda=3.47&view=turns"
    )
    ticks = "(graph) => graph._fullLayout.xaxis.tickvals.length"
    before = graph(dashboard, "history").evaluate(ticks)
    assert graph(dashboard.slide("λ", 1), "history").evaluate(ticks) != before
    assert_true_picture(dashboard, "history")


def test_as_of_hover_and_zoom_follow_a_chart_redrawn_in_place(dashboard):
    page, trend = dashboard.open(SIGNAL).page, graph(dashboard, "trend")
    page.evaluate(MARK)
    dashboard.slide("As of", -9).slide("λ", 2)
    assert trend.evaluate(IN_PLACE)
    for panel in ("trend", "first-final"):
        assert_true_picture(dashboard, panel)

    box = trend.bounding_box()
    x, y = box["x"] + 300, box["y"] + 200
    page.mouse.move(x, y)
    name = dashboard.card(2).locator("#label-2").inner_text()
    trend.locator(".hoverlayer").get_by_text(name).wait_for()

    def span():
        return trend.evaluate("(graph) => graph._fullLayout.xaxis.range")

    whole, before = span(), dashboard.traces("trend")
    page.mouse.down()
    page.mouse.move(x + 300, y, steps=3)
    page.mouse.up()
    dashboard.settle()
    zoomed = span()
    assert zoomed != whole
    assert dashboard.traces("trend") == before
    dashboard.slide("λ", 1)
    assert span() == zoomed
    # The legend's entry grows, which takes a full drawing.
    dashboard.type("λ", 1_000_000)
    assert span() == zoomed
    dashboard.slide("As of", -1)
    assert span() == zoomed


def test_the_margin_fits_the_labels_throughout_a_replay(dashboard):
    trend = graph(dashboard.open(), "trend")
    margins = [
        graph(dashboard.slide("As of", -3), "trend").evaluate("(graph) => graph._fullLayout._size.l")
        for _ in range(4)
    ]
    assert len(set(margins)) == 1

    dashboard.settle()
    trend.evaluate(
        """(graph) => {
            const id = JSON.parse(graph.parentNode.id);
            const {data, layout} = trendlab.shown(id).figure;
            const larger = data.map((trace) => ({...trace, y: trace.y.map((y) => y && 1000 * y)}));
            trendlab.show(id, {figure: {data: larger, layout}});
        }"""
    )
    dashboard.settle()
    assert trend.evaluate("(graph) => graph._fullLayout._size.l") > margins[0] + 15
