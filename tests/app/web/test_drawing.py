"""What a drawing holds, and what it leaves for a second one."""

from app.pages import current_view
from app.web.drawing import drawing
from app.web.request import Request
from tests.app.studies import new_jobs, workspace
from trendlab.study.analysis import Analysis
from trendlab.study.workspace import OPENING, Workspace


def test_charts_out_of_sight_wait_only_where_the_view_is_already_built():
    jobs, space = new_jobs(), workspace(view="turns", vintages="20").model_dump()

    def drawn(**more):
        reply = drawing(Request(workspace=space, **more), jobs)
        return reply, [key["id"] for key, props in reply["updates"] if "figure" in props]

    first, charts = drawn(sight=["history"])
    assert (charts, first["behind"]) == (["history", "odds"], [])
    mounted = {region["id"]: region["signature"] for region in first["regions"]}
    second, charts = drawn(sight=["history"], mounted=mounted)
    assert (charts, second["behind"], second["regions"]) == (["history"], ["odds"], [])
    assert drawn(mounted=mounted)[1] == ["history", "odds"]


def test_the_views_open_with_few_panels():
    def panels(view):
        settings = OPENING | {"view": view, "vintages": "20"}
        return [panel.id for panel in current_view(settings).draw(Analysis(Workspace(settings=settings)))]

    assert panels("trend") == ["trend", "first-final"]
    assert panels("revisions") == ["trumpet", "what-if", "past", "more"]
    assert panels("turns") == ["history", "odds", "outside", "more"]
