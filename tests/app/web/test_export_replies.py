import base64
import csv
import io
import json
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import app
import filters
import trendlab
from app.web.export_replies import exported, python_for
from app.web.file_replies import file_reply
from tests.app.studies import Page, new_jobs, study, workspace
from tests.samples import wavy
from trendlab.export.chart_numbers import chart_csv
from trendlab.export.workbook import workbook
from trendlab.study.analysis import Analysis
from trendlab.study.evaluation import Evaluation, board_of
from trendlab.study.workspace import Workspace

FIXTURES = Path(__file__).parents[2] / "fixtures"
HOSTILE = ["=cmd|' /C calc'!A0", "<script>alert(1)</script>", '<a href="https://example.org">x</a>']


def sent(content, name="data.csv", **options):
    return {"file": {"name": name, "content": base64.b64encode(content).decode(), "options": options}}


def run(lines):
    names = {}
    with warnings.catch_warnings(category=trendlab.TrendlabWarning, action="ignore"):
        exec(lines, names)
    assert names["figure"].data
    return names["result"]


def test_the_trend_chart_as_csv_has_a_column_a_line():
    table = pd.read_csv(
        io.StringIO(chart_csv(Page(workspace()).charts["trend"])), index_col="Date", parse_dates=True
    )
    assert list(table) == ["Data", "Henderson 13", "HP λ=1,600", "Trailing average 3"]
    expected = filters.estimate(app.read("example:us-housing-starts"), "henderson")
    np.testing.assert_allclose(table["Henderson 13"], expected[table.index], rtol=1e-13)


def test_past_vintages_as_csv_name_the_vintage_of_each_point():
    table = pd.read_csv(io.StringIO(chart_csv(Page(workspace(view="revisions")).charts["past"])))
    point = table.query(
        "Series == 'Henderson 13, past vintages' and Vintage == '2020-05-01' and Date == '2020-04-01'"
    )
    expected = filters.estimate(app.read("example:us-housing-starts", end="2020-05"), "henderson")[
        "2020-04-01"
    ]
    assert point.iloc[:, 2].tolist() == pytest.approx([expected])


@pytest.mark.slow
@pytest.mark.parametrize("view", ["trend", "gain", "revisions", "turns", "compare"])
def test_every_chart_gives_its_numbers(view):
    charts = Page(workspace(view=view, start="2005", gain_details="true", revision_details="true")).charts
    assert charts
    for name, figure in charts.items():
        header, *rows = csv.reader(io.StringIO(chart_csv(figure)))
        assert len(rows) >= 3, name
        assert {len(row) for row in rows} == {len(header)}


def test_the_workbook_holds_the_numbers_on_screen():
    analysis = study(wavy())
    sheets = pd.read_excel(io.BytesIO(workbook(analysis)), sheet_name=None, index_col=0, engine="calamine")
    assert list(sheets) == [
        "About",
        "Estimates",
        "Scores",
        "Turns",
        "Weights",
        *(f"Vintages {slot}" for slot in "123"),
    ]
    series = wavy().to_pandas()
    np.testing.assert_allclose(sheets["Estimates"]["Henderson 13"], filters.estimate(series, "henderson"))
    np.testing.assert_allclose(sheets["Vintages 2"], filters.replay(series, "hp:lambda=1600"))
    weights = sheets["Weights"].loc["Henderson 13"].query("`Future points known` == 0").Weight
    np.testing.assert_allclose(weights, filters.filter_weights("henderson", series))
    assert sheets["Scores"].loc["Error at the time", "Henderson 13"] == pytest.approx(
        board_of(Evaluation.of(analysis))["error"][0]
    )
    turns = filters.turning_points(series, "henderson")
    assert set(sheets["Turns"].loc["Henderson 13"].Date) == set(turns.date)


@pytest.mark.slow
@pytest.mark.parametrize("name", HOSTILE)
def test_users_text_stays_text(name):
    space = workspace(replace(wavy(), name=name))
    space = space.model_copy(update={"data": space.data.model_copy(update={"units": name})})
    book = openpyxl.load_workbook(io.BytesIO(workbook(Analysis(space))))
    cell = book["About"]["B2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)
    figure = Page(space.model_copy(update={"settings": space.settings | {"view": "revisions"}})).charts[
        "past"
    ]
    assert "<" not in figure["layout"]["yaxis"]["title"]["text"]
    assert next(csv.reader(io.StringIO(chart_csv(figure))))[2] == ("'" + name if name[0] == "=" else name)


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"log": "true", "start": "1990", "asof": "2020-05-01", "shocks": "outlier:2020-04"},
        {"series": "brazil-gdp", "published": "rebased", "end": "2022", "asof": "2015-01-01"},
        {"series": "signal", "question": "cycle", "normalise": "true", "cycle3": "hp"},
        {"series": "us-drinks-sales", "adjust": "true"},
    ],
    ids=str,
)
def test_the_python_lines_give_the_plotted_trend(settings):
    result, page = run(python_for(study(**settings))), Page(workspace(**settings))
    for slot, column in enumerate(result, 1):
        traces = [
            trace for trace in page.charts["trend"]["data"] if trace["name"] == page.text(f"label-{slot}")
        ]
        assert traces
        for trace in traces:
            np.testing.assert_allclose(result[column][trace["x"]], np.array(trace["y"], float), rtol=1e-10)


@pytest.mark.slow
def test_the_python_lines_of_the_other_views():
    analysis = study(view="compare", benchmark="2", without_2020="true", baseline="3")
    np.testing.assert_allclose(run(python_for(analysis)).error, board_of(Evaluation.of(analysis))["error"])
    gain = next(iter(run(python_for(study(view="gain", q="2"))).values())).gain
    np.testing.assert_allclose(gain, Page(workspace(view="gain", q="2")).charts["gain"]["data"][0]["y"])
    upper = next(iter(run(python_for(study(view="revisions", level="0.8"))).values())).upper
    np.testing.assert_allclose(
        upper, Page(workspace(view="revisions", level="0.8")).charts["trumpet"]["data"][2]["y"][1:]
    )
    turns = next(iter(run(python_for(study(view="turns", rule_k="1"))).values()))
    assert len(turns) > len(
        filters.turning_points(app.read("example:us-housing-starts"), "henderson", last=300)
    )


def test_the_python_lines_read_an_upload_as_the_dialog_did(tmp_path, monkeypatch):
    # Windows allows no double quote in a file's name.
    name = "it's mine.csv" if sys.platform == "win32" else 'it\'s "mine".csv'
    table = pd.DataFrame({"a": wavy().values, "b'); raise #": wavy(seed=1).values}, wavy().index)
    table.iloc[50] = np.nan
    table.to_csv(tmp_path / name)
    chosen = file_reply(
        sent((tmp_path / name).read_bytes(), name, series="M b'); raise #", fill="true"), new_jobs()
    )["chosen"]
    analysis = Analysis(Workspace(settings={"series": chosen["key"], "trend1": "hp"}, data=chosen["data"]))
    monkeypatch.chdir(tmp_path)
    np.testing.assert_allclose(run(python_for(analysis)).iloc[:, 0], analysis.runs[0].vintages.latest)
    assert analysis.series.values[0] == pytest.approx(wavy(seed=1).values[0])


def saved(space):
    download = exported({"kind": "workspace", "workspace": space.model_dump()}, new_jobs())["download"]
    return base64.b64decode(download["content"])


def test_a_saved_example_opens_with_its_saved_figures_even_if_the_example_changes():
    content = saved(workspace("us-gdp"))
    assert file_reply(sent(content), new_jobs())["open"] == {
        "settings": workspace("us-gdp").settings,
        "data": None,
    }
    older = json.loads(content)
    older["data"]["values"][-1] = 1.0
    opened = file_reply(sent(json.dumps(older).encode()), new_jobs())["open"]
    assert Analysis(Workspace(**opened)).series.values[-1] == 1.0


def test_a_workspace_of_format_1_opens_whole():
    content = (FIXTURES / "workspace-1.json").read_bytes()
    stored, opened = (
        json.loads(content),
        Analysis(Workspace(**file_reply(sent(content), new_jobs())["open"])),
    )
    assert {**opened.settings, "series": ""} == {**stored["settings"], "series": ""}
    assert opened.prepared.dataset.filled == ("2001-03-01",)
    assert [(card.hidden, card.problem) for card in opened.cards] == [
        (False, None),
        (False, None),
        (True, None),
    ]
    series = pd.Series(stored["data"]["values"], pd.to_datetime(stored["data"]["dates"]))["2000-06":]
    for each, spec in zip(opened.runs, ["henderson:length=auto", "hp:lambda=14400,forecast=2"], strict=True):
        np.testing.assert_allclose(
            each.vintages.latest, filters.estimate(series, spec, log=True, shocks=["shift:2003-04"])
        )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"date,value", "not a workspace file"),
        (b"[1]", "damaged"),
        (b'{"format": "trendlab-workspace", "version": 3}', "newer Trendlab"),
        (b'{"settings": {"a": 1}}', "damaged at settings.a"),
        (
            b'{"settings":{},"data":{"name":"","frequency":"M","dates":["2020-13-01"],"values":[1]}}',
            "damaged",
        ),
    ],
)
def test_a_bad_workspace_gets_a_message(content, message):
    assert message in file_reply(sent(content) | {"workspace": True}, new_jobs())["problem"]


def test_a_server_that_lost_the_file_asks_for_it_again():
    jobs, content = new_jobs(), wavy().to_pandas().to_csv().encode()
    by_key = {"file": {"name": "data.csv", "key": file_reply(sent(content), jobs)["key"]}}
    assert file_reply(by_key, jobs)["chosen"]["data"]["values"] == pytest.approx(wavy().values)
    assert file_reply(by_key, new_jobs()) == {"needed": True}
