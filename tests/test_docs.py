"""The manual's links lead somewhere, and its examples run."""

import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import trendlab
from filters import pipeline
from tests.samples import wavy
from tests.serving import ROOT
from trendlab.views.catalogue import declared_in

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_examples(name):
    names = {"__name__": __name__}
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), names)
    return names


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_python_page_runs():
    names = run_examples("docs/reference/python.md")
    np.testing.assert_allclose(names["vintages"].iloc[:, -1], names["trend"])


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tour.md",
        *(f"docs/how-to/{name}.md" for name in ("statistician", "release-day", "lecturer")),
    ],
)
@pytest.mark.filterwarnings("error::trendlab.TrendlabWarning")
def test_the_tour_and_the_how_tos_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


def test_the_python_page_names_all_that_is_public():
    text = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    members = [name for name in vars(trendlab.Study) if not name.startswith("_")]
    named = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", text))))
    assert {*trendlab.__all__, *members, *declared_in("trendlab.views", "PLOTS")} - {"Remedy"} <= named


# On Windows, Jupyter's messaging library warns of the event loop that it is given, and then makes do.
@pytest.mark.filterwarnings("ignore:Proactor event loop:RuntimeWarning")
def test_the_notebook_runs():
    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120).execute()
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]
    assert "<polyline" in shown[0]["text/html"]
    revised = dict(line.split() for line in shown[1]["text/plain"].splitlines()[:2])
    assert float(revised["hp:cutoff=24"]) > float(revised["henderson"])
    assert shown[2]["application/vnd.plotly.v1+json"]["data"]
    assert "seasonal" in shown[4]["text/plain"]


def test_the_example_of_a_new_method_replays():
    series, method = wavy(), run_examples("docs/architecture.md")["Exponential"].build({"share": "1"})
    np.testing.assert_allclose(pipeline.replay(series, method, last=5).first[-5:], series.values[-5:])
