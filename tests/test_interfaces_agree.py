"""One study gives the same numbers and notes in Python, on the command line and in the dashboard."""

import io

import numpy as np
import pandas as pd
import pytest

import trendlab
from app.cli import main
from tests.app.studies import Page
from trendlab.study.workspace import Workspace

SPECS = ["henderson:length=auto", "hp:lambda=14,400"]
FLAGS = ["--log", "--start", "2000", "--shock", "shift:2009-01"]
EVALUATION = ["--rule", "run:k=2", "--benchmark", "henderson:length=23", "--score-to", "2015"]


def command(capsys, *arguments, status=0):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    out, error = capsys.readouterr()
    assert stop.value.code == status, error
    return (pd.read_csv(io.StringIO(out), index_col=0) if out else None), error


def page_of(path, **settings):
    space = Workspace.from_file(path.read_bytes()).opened()
    return Page(space.model_copy(update={"settings": space.settings | settings}))


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faces")
    jobs = trendlab.read("example:us-construction-jobs").drop(pd.Timestamp("2012-06-01"))
    jobs.to_csv(folder / "jobs.csv")
    judged = {"rule": "run:k=2", "benchmark": "henderson:length=23", "score_to": "2015"}
    study = trendlab.Study(jobs, SPECS, fill=True, log=True, start="2000", shocks=["shift:2009-01"], **judged)
    study.save(folder / "work.json")
    return study, folder / "jobs.csv", folder / "work.json"


def test_the_same_estimates(files, capsys):
    study, data, workspace = files
    page = page_of(workspace, years="all")
    lines = {trace["name"]: trace for trace in page.charts["first-final"]["data"]}
    for slot, spec in enumerate(SPECS, 1):
        for source in ([data, "--fill", *FLAGS], [workspace]):
            table, _ = command(capsys, "run", *source, "-f", spec, "--first")
            assert table.index.tolist() == study.estimates.index.strftime("%Y-%m-%d").tolist()
            np.testing.assert_allclose(table.estimate, study.estimates[spec], rtol=1e-12)
            np.testing.assert_allclose(table.first_estimate, study.first_estimates[spec], rtol=1e-12)
        label = page.text(f"label-{slot}")
        shown = [trace for trace in page.charts["trend"]["data"] if trace["name"] == label]
        assert sum(len(trace["x"]) for trace in shown) >= len(study.estimates)
        for trace in shown:
            np.testing.assert_allclose(trace["y"], study.estimates[spec][trace["x"]], rtol=1e-10)
        first = lines[f"{label}, first"]
        np.testing.assert_allclose(first["y"], study.first_estimates[spec][first["x"]], rtol=1e-10)


@pytest.mark.slow
def test_the_same_scores(files, capsys):
    _, data, workspace = files
    with pytest.warns(trendlab.TrendlabWarning):
        expected = trendlab.compare(workspace, [])
    filters = [part for spec in SPECS for part in ("-f", spec)]
    for source in ([data, "--fill", *FLAGS, *EVALUATION, *filters], [workspace]):
        table, _ = command(capsys, "compare", *source)
        np.testing.assert_allclose(table.error, expected.error, rtol=1e-12)
    board = page_of(workspace, view="compare").text("scoreboard-body")
    assert all(f"{error:.3g}" in board for error in expected.error)


def test_the_same_notes(files, capsys):
    study, data, workspace = files
    notes = trendlab.Study.open(workspace).notes
    assert notes == study.notes
    assert {note.code for note in notes} == {"filled", "seasonal", "shock", "method-choice"}
    filters = [part for spec in SPECS for part in ("-f", spec)]
    _, told = command(capsys, "compare", data, "--fill", *FLAGS, *filters)
    page = page_of(workspace)
    on_screen = " ".join(
        [page.text("notices"), page.text("series-facts")]
        + [f"{page.text(f'label-{slot}')}: {page.text(f'status-{slot}')}" for slot in (1, 2)]
    )
    for note in notes:
        assert note.text in told
        assert note.text in on_screen
    assert "Use --adjust" in told
    assert "Adjust it" in on_screen
    assert "Pass adjust=" in repr(study)


def test_the_same_refusal(capsys, tmp_path):
    with pytest.raises(trendlab.TrendlabError, match="Leave out log=") as refused:
        trendlab.Study("example:global-temperature", ["hp"], log=True)
    assert (refused.value.code, refused.value.remedy.setting) == ("not-positive", "log")
    _, told = command(capsys, "run", "example:global-temperature", "-f", "hp", "--log", status=2)
    assert told == f"{refused.value.text} Leave out --log.\n"
    page = Page(Workspace(settings={"series": "global-temperature", "trend1": "hp", "log": "true"}))
    assert page.text("notices") == f"{refused.value.text}Turn logs off"


def test_first_estimates_are_each_vintages_own(capsys):
    table, _ = command(
        capsys, "run", "example:us-gdp", "-f", "hp:lambda=400,000,output=cycle", "--log", "--first"
    )
    assert table.first_estimate.iloc[-1] == pytest.approx(1.103, abs=5e-4)
    gdp = trendlab.read("example:us-gdp")
    then = trendlab.estimate(gdp[:"1990-01"], "hp:lambda=400000,output=cycle", log=True)
    assert table.first_estimate["1990-01-01"] == pytest.approx(then.iloc[-1])
    table, _ = command(capsys, "run", "example:us-gdp", "-f", "bk", "--first")
    assert table.first_estimate.isna().all()


def test_flags_change_a_workspaces_settings_and_leave_the_file(files, capsys):
    study, _, workspace = files
    before = workspace.read_bytes()
    table, _ = command(capsys, "run", workspace, "--end", "2010")
    assert table.index[-1] == "2010-12-01"
    whole, _ = command(capsys, "run", workspace)
    np.testing.assert_allclose(whole.estimate, study.estimates[SPECS[0]], rtol=1e-12)
    assert workspace.read_bytes() == before
    assert "--filter" in command(capsys, "run", "example:us-gdp", status=2)[1]
