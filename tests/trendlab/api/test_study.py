import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import filters
import trendlab
from filters import pipeline
from tests.app.studies import Page, workspace
from tests.samples import wavy
from tests.serving import ROOT
from trendlab.figures.plain import PALETTE

GDP = trendlab.read("example:us-gdp")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "specs"),
    [("example:brazil-gdp", ["henderson", "hp:cutoff=24"]), (GDP["1990":], ["hp", "pat", "bk"])],
    ids=["trend", "cycle"],
)
def test_every_plot_is_a_plain_figure(data, specs):
    study = trendlab.Study(data, specs, log=True)
    assert {"trend", "gain", "delay", "weights", "trumpet", "vintages", "turns"} < set(study.plots)
    for name in study.plots:
        figure = study.plot(name)
        assert isinstance(figure, go.Figure)
        assert figure.layout.title.text
        assert "var(--" not in figure.to_json()


def test_a_plot_is_the_dashboards_chart():
    figure = trendlab.Study("example:us-housing-starts", "henderson").plot("trumpet", level=0.8)
    page = Page(workspace(view="revisions", level="0.8", trend2="", trend3=""))
    for ours, theirs in zip(figure.data, page.charts["trumpet"]["data"], strict=True):
        np.testing.assert_allclose(np.array(ours.y, float), np.array(theirs["y"], float))
    assert page.text("trumpet-title") in figure.layout.title.text.replace("<br>", " ")


def test_the_palette_is_the_style_sheets():
    sheet = (ROOT / "assets" / "base.css").read_text(encoding="utf-8").split("dark")[0:2]
    assert PALETTE.items() <= dict(reversed(re.findall(r"--([\w-]+): (.*);", "".join(sheet)))).items()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: trendlab.Study(GDP, ["henderson", "cf"]), "one question"),
        (lambda: trendlab.Study(GDP, ["hp"] * 9), "at most 8"),
        (lambda: trendlab.Study(GDP, "hp", log="no"), "True or False"),
        (lambda: trendlab.Study(GDP, "hp", rule="run:k=0"), "k must be"),
        (lambda: trendlab.Study(GDP, "hp", shocks="2020"), "not a shock"),
        (lambda: trendlab.Study(GDP[:3], ["hp", "henderson"]), "at least"),
        (lambda: trendlab.Study(GDP, "hp").plot("trumpit"), "Write trumpet"),
        (lambda: trendlab.Study(GDP, "hp").plot("trumpet", level=2), "one of 0.5"),
        (lambda: trendlab.Study(GDP, "hp").save("absent/work.json"), "folder does not exist"),
        (lambda: trendlab.Study.open(__file__), "not a workspace"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(trendlab.TrendlabError, match=message):
        call()


def test_first_estimates_reach_back_beyond_one_matrix(monkeypatch):
    whole = trendlab.Study(GDP, "hp").first_estimates
    monkeypatch.setattr(pipeline, "MOST_CELLS", 40 * len(GDP))
    pd.testing.assert_frame_equal(trendlab.Study(GDP, "hp").first_estimates, whole)
    assert whole.hp.isna().sum() == 3


def test_a_saved_study_keeps_its_releases_and_settings(tmp_path):
    study = trendlab.Study(trendlab.read("example:brazil-gdp", published=True), ["cf", "hp"], log=True)
    study.save(tmp_path / "work.json")
    again = trendlab.Study.open(tmp_path / "work.json")
    np.testing.assert_allclose(again.first_estimates, study.first_estimates)
    assert json.loads((tmp_path / "work.json").read_text("utf-8"))["data"]["units"] == "Index, 1995 = 100"
    assert list(tmp_path.iterdir()) == [tmp_path / "work.json"]


def test_a_workspace_of_format_1_is_a_study():
    path = Path(__file__).parents[2] / "fixtures" / "workspace-1.json"
    stored = json.loads(path.read_text("utf-8"))["data"]
    series = pd.Series(stored["values"], pd.to_datetime(stored["dates"]))["2000-06":]
    estimates = trendlab.Study.open(path).estimates
    assert list(estimates) == ["henderson:length=auto", "hp:lambda=14400,forecast=2"]
    expected = filters.estimate(series, "henderson:length=auto", log=True, shocks=["shift:2003-04"])
    np.testing.assert_allclose(estimates.iloc[:, 0], expected)


def test_in_a_notebook_users_text_stays_text():
    series = GDP.rename("<script>x</script>")
    series.attrs["units"] = "%{y} <b>"
    study = trendlab.Study(series, ["hp"], shocks=["outlier:1900"])
    shown = study._repr_html_()
    assert "<script" not in shown and "<polyline" in shown and "24,378" in shown
    assert "lies outside the series" in shown
    assert study.plot("vintages").layout.yaxis.title.text == "%&#123;y} &lt;b&gt;"


@pytest.mark.parametrize("name", ["trumpet", "odds", "revisions", "turning_points"])
def test_each_result_is_the_function_s(name):
    data = wavy().to_pandas()
    study = trendlab.Study(data, ["henderson", "rkhs"], log=True, last=60)
    for spec, found in (("henderson", getattr(study, name)()), ("rkhs", getattr(study, name)("rkhs"))):
        pd.testing.assert_frame_equal(found, getattr(trendlab, name)(data, spec, log=True, last=60))
    with pytest.raises(trendlab.TrendlabError, match="Choose from henderson, rkhs"):
        getattr(study, name)("hp")


def test_a_study_is_data():
    data, specs = wavy().to_pandas().to_period(), ["henderson", "rkhs"]
    study = trendlab.Study(data, specs, log=True, baseline=1)
    pd.testing.assert_frame_equal(trendlab.compare(study, []), study.compare())
    pd.testing.assert_frame_equal(study.compare(), trendlab.compare(data, specs, log=True, baseline=1))
    pd.testing.assert_series_equal(trendlab.estimate(study, "hp"), trendlab.estimate(data, "hp", log=True))


def test_results_are_computed_once_and_cannot_be_spoiled(monkeypatch):
    study = trendlab.Study(wavy().to_pandas(), ["henderson", "rkhs"])

    def everything():
        return [
            study.estimates,
            study.first_estimates,
            study.compare(),
            study.trumpet(),
            study.table("by-age"),
        ]

    first = everything()
    expected = [each.copy() for each in first]
    for each in first:
        each.iloc[-1, 1] = -1.0
    monkeypatch.setattr("filters.pipeline.replay", None)
    for found, wanted in zip(everything(), expected, strict=True):
        pd.testing.assert_frame_equal(found, wanted)
    # Other results that rest on the same replays need none of their own.
    assert len(study.table("scorecard")) == 2


def test_the_summary_says_what_the_results_do():
    study = trendlab.Study("example:us-housing-starts", ["henderson", "rkhs"], title="<b>Starts</b>")
    text = " ".join(study.summary().split())
    assert study.latest["headline"].iloc[0] in text
    assert study.table("scoreboard").attrs["finding"] in text
    assert "<b>" not in study.summary()._repr_html_()
