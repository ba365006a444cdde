import numpy as np
import pytest

from trendlab.export.drawing import Axis, drawing_of
from trendlab.export.office import Scale, plain_bars, series_of
from trendlab.figures.style import Chart, axis, band, colour, figure, label_at, line, shaded, small_multiples


def test_panes_share_their_axes_and_keep_their_names():
    cells = [(f"A &{at}", [line("Line", [1, 2], [at, 10 * at], colour(at))]) for at in (1, 2, 3)]
    drawing = drawing_of(small_multiples("", cells, axis("Age"), axis("Size"), 2))
    assert drawing.columns == 2 and [pane.title for pane in drawing.panes] == ["A &1", "A &2", "A &3"]
    assert {(pane.y.start, pane.y.stop, pane.y.title) for pane in drawing.panes} == {(0, 30, "Size")}


def test_a_log_axis_takes_its_range_and_labels_in_powers_and_its_shapes_in_values():
    across = axis(type="log", range=[2, 0])
    extra = {"shapes": [shaded(10, 100)], "annotations": [label_at("Band", 1, 0.5)]}
    (pane,) = drawing_of(
        Chart("", figure([line("L", [1, 100], [0, 1], colour(1))], across, axis(), **extra))
    ).panes
    strip, _, label = pane.marks
    np.testing.assert_allclose(pane.x.shares([*strip.x, *label.x]), [0.5, 0, 0.5], atol=1e-12)


def test_dates_as_text_or_milliseconds_and_a_band_between_two_lines():
    traces = [
        *band("B", ["1970-01-02", "1970-01-03"], [1, 2], [3, 4], colour(1)),
        line("L", [864e5], [1], ""),
    ]
    (pane,) = drawing_of(Chart("", figure(traces, axis(type="date"), axis()))).panes
    area = next(mark for mark in pane.marks if mark.kind == "area")
    assert (area.x.tolist(), area.y.tolist(), pane.marks[-1].x.tolist()) == ([1, 2, 2, 1], [3, 4, 2, 1], [1])


def test_bars_from_zero_stay_bars_and_others_become_thick_lines():
    def pane(**more):
        bars = {
            "type": "bar",
            "orientation": "h",
            "x": [3, 5],
            "y": ["a", "b"],
            "marker": {"color": "#000000"},
        }
        return drawing_of(Chart("", figure([bars | more], axis(), axis()))).panes[0]

    assert plain_bars(pane()) == [("a", 3, "#000000"), ("b", 5, "#000000")]
    floating = pane(base=[1, 2])
    thick, names = series_of(floating, Scale.of(floating.x, 8), Scale.of(floating.y, 8), 400, 100)
    assert not plain_bars(floating) and thick.size == 40 and list(names.texts) == ["a", "b"]
    np.testing.assert_allclose(thick.x, [1, 4, np.nan, 2, 7, np.nan])


@pytest.mark.parametrize(("start", "expected"), [("1950-01-01", 36_526), ("1880-01-01", 2000)])
def test_dates_before_1900_go_to_office_as_years(start, expected):
    first, last = np.array([start, "2000-01-01"], "datetime64[D]").astype(float)
    assert Scale.of(Axis("date", first, last), 8).numbers(last) == pytest.approx(expected, abs=0.01)
