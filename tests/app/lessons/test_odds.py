import pytest

from app.lessons.odds import draw, setup
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import Workspace


@pytest.mark.slow
def test_the_false_turns_drawn_are_those_that_the_title_counts():
    chart = draw(lambda level: Analysis(Workspace(settings=setup(level))), 30)
    (dots,) = (trace for trace in chart.figure["data"] if trace["name"] == "False turn")
    assert 0 < len(dots["x"]) < 20 and chart.title.endswith(f", {len(dots['x'])} in all")
